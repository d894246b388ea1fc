using PureHDF;
using Rig.Data.Files;
using Rig.Data.Importing.Nwb;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using static Rig.Data.Exporting.NwbObjects;

namespace Rig.Data.Exporting;

/// <summary>Writes a run as one NWB 2.7 file.</summary>
internal static class NwbExport
{
    private const int MaxTextBytes = 1 << 24;

    /// <summary>The file appears whole or not at all, and never in the place of another.</summary>
    public static void Write(LoadedRun run, UnitEstimate estimate, SubjectFacts subject, string path)
    {
        var position = new NwbPositionWriter(run);
        var file = Build(run, estimate, subject, position.Group);
        var draft = Path.Combine(Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName, $"rig-export-{Guid.NewGuid():N}.tmp");
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.ReadWrite))
            {
                // The compact layout corrupts datasets of just under 64 KiB.
                using var writer = file.BeginWrite(stream, new H5WriteOptions(PreferCompactDatasetLayout: false));
                position.Fill(writer);
            }

            using (var written = new FileStream(draft, FileMode.Open, FileAccess.ReadWrite))
            {
                written.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: false);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private static H5File Build(LoadedRun run, UnitEstimate estimate, SubjectFacts subject, H5Group acquisition)
    {
        var file = new H5File
        {
            Attributes = new() { ["nwb_version"] = "2.7.0" },
            ["file_create_date"] = new H5Dataset(new[] { Iso(DateTimeOffset.Now) }),
            ["acquisition"] = acquisition,
            ["analysis"] = new H5Group(),
            ["general"] = General(run, subject),
            ["processing"] = new H5Group(),
            ["stimulus"] = new H5Group { ["presentation"] = new H5Group(), ["templates"] = new H5Group() },
            ["units"] = NwbTables.Units(run, estimate),
        };
        if (run.Recording.Steps.Count > 0)
        {
            file["intervals"] = new H5Group { ["epochs"] = NwbTables.Epochs(run.Recording.Steps) };
        }

        var manifest = run.Manifest;
        return Typed(file, Core, "NWBFile").WithTexts(
            ("identifier", Guid.NewGuid().ToString()),
            ("session_description", $"{(manifest.Simulated ? "SIMULATED DATA, not from an animal. " : "")}One vestibular unit under the protocol {manifest.Protocol}. Run status: {manifest.Status.Name()}."),
            ("session_start_time", Iso(manifest.StartTime)),
            ("timestamps_reference_time", Iso(manifest.StartTime)));
    }

    private static H5Group General(LoadedRun run, SubjectFacts subject)
    {
        var simulated = run.Manifest.Simulated;
        string[] keywords = ["vestibular", "single unit", "polarization vector"];
        var general = new H5Group
        {
            ["keywords"] = new H5Dataset(simulated ? [NwbLayout.SimulatedKeyword, .. keywords] : keywords),
            ["source_script"] = new H5Dataset($"{(run.Manifest.Source is null ? "Recorded" : "Imported")} by Rig {Storable(run.Manifest.Version)}") { Attributes = new() { ["file_name"] = "rig" } },
            ["subject"] = Typed(new H5Group(), Core, "Subject").WithTexts(
                ("subject_id", subject.SafeId ?? "unknown"),
                ("species", subject.Species),
                ("sex", subject.Sex ?? "U"),
                ("age", subject.Age),
                ("description", Description(subject, simulated))),
        };
        if (subject.Experimenters.Count > 0)
        {
            general["experimenter"] = new H5Dataset(subject.Experimenters.Select(Storable).ToArray());
        }

        return general.WithTexts(
            ("institution", subject.Institution),
            ("experiment_description", "The firing of vestibular units, recorded while the head was tilted or turned."),
            ("notes", run.Manifest.Note),
            ("stimulus", TextOf(FileNames.Protocol)),
            ("data_collection", TextOf(FileNames.Manifest)));

        string? TextOf(string name) => Path.Combine(run.Folder, name) is var path && File.Exists(path) ? TextFile.ReadUnchecked(path, MaxTextBytes) : null;
    }

    private static string Description(SubjectFacts subject, bool simulated) =>
        (simulated ? "Simulated: there was no animal." : "The animal whose vestibular units were recorded.")
        + (subject.SafeId == subject.Id ? "" : $" The lab's name for it is {subject.Id}.");

    private static string Iso(DateTimeOffset time) => $"{time:yyyy-MM-ddTHH:mm:ss.ffffffzzz}";
}
