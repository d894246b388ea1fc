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

    private const string AngleFrame =
        "Columns: pitch, roll, unwrapped. (0, 0) is the level table. Pitch is the outer gimbal, positive nose down; roll is the inner one, positive left ear down. "
        + $"With x to the nose, y to the left ear and z up, gravity is (sin P, sin R cos P, -cos R cos P) for a head aligned with the table; {NwbLayout.Mount} gives its true seat.";

    private const string SledFrame = "0 is where the sled starts. It carries the gimbal along the pitch axle, positive toward the left ear of a level, aligned head.";

    /// <summary>The file appears whole or not at all, and never in the place of another.</summary>
    public static void Write(LoadedRun run, UnitEstimate estimate, SubjectFacts subject, string path)
    {
        var file = Build(run, estimate, subject);
        var draft = Path.Combine(Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName, $"rig-export-{Guid.NewGuid():N}.tmp");
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.ReadWrite))
            {
                // The compact layout corrupts datasets of just under 64 KiB.
                file.Write(stream, new H5WriteOptions(PreferCompactDatasetLayout: false));
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: false);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private static H5File Build(LoadedRun run, UnitEstimate estimate, SubjectFacts subject)
    {
        var file = new H5File
        {
            Attributes = new() { ["nwb_version"] = "2.7.0" },
            ["file_create_date"] = new H5Dataset(new[] { Iso(DateTimeOffset.Now) }),
            ["acquisition"] = Acquisition(run),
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
            ["source_script"] = new H5Dataset($"Recorded by Rig {Storable(run.Manifest.Version)}") { Attributes = new() { ["file_name"] = "rig" } },
            ["subject"] = Typed(new H5Group(), Core, "Subject").WithTexts(
                ("subject_id", subject.Id ?? "unknown"),
                ("species", subject.Species),
                ("sex", subject.Sex ?? "U"),
                ("age", subject.Age),
                ("description", simulated ? "Simulated: there was no animal." : null)),
        };
        return general.WithTexts(("notes", run.Manifest.Note), ("stimulus", TextOf(FileNames.Protocol)), ("data_collection", TextOf(FileNames.Manifest)));

        string? TextOf(string name) => Path.Combine(run.Folder, name) is var path && File.Exists(path) ? TextFile.ReadUnchecked(path, MaxTextBytes) : null;
    }

    private static H5Group Acquisition(LoadedRun run)
    {
        var (timesS, anglesDeg, sledM) = (new List<double>(), new List<double>(), new List<double>());
        foreach (var row in RunReader.Positions(run.Folder))
        {
            timesS.Add(row.TimeS);
            anglesDeg.AddRange([row.Pose.PitchDeg, row.Pose.RollDeg]);
            if (run.Manifest.HasSled)
            {
                sledM.Add(row.Pose.SledM);
            }
        }

        var group = new H5Group { [NwbLayout.Mount] = NwbTables.Mount(run.Manifest.Mount) };
        if (timesS.Count > 0)
        {
            group[NwbLayout.Angles] = SpatialSeries("Measured pitch and roll of the table.", AngleFrame, "degrees", Rows([.. anglesDeg], 2), [.. timesS]);
        }

        if (sledM.Count > 0)
        {
            group[NwbLayout.Sled] = SpatialSeries("Measured travel of the sled.", SledFrame, "meters", new H5Dataset(sledM.ToArray()), [.. timesS]);
        }

        return group;
    }

    private static string Iso(DateTimeOffset time) => $"{time:yyyy-MM-ddTHH:mm:ss.ffffffzzz}";
}
