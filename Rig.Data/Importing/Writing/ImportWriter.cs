using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Files;
using Rig.Data.Importing.Readers;
using Rig.Data.RunFolders;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Writing;

/// <summary>A run folder that an import made.</summary>
internal sealed record ImportedRun(string Folder, ImportedUnit Unit, long Spikes);

/// <summary>Makes an ordinary run folder of another rig's files, or an experiment if they hold several units.</summary>
internal sealed class ImportWriter
{
    private const string Protocol = "import";
    private const string NoTrace =
        "The spikes were imported with no --position, so only their intervals can be analysed.";

    /// <summary>A recording that starts within this of 0 keeps its own times.</summary>
    private const double LatestStartS = 600;

    private readonly ImportedRecording _recording;
    private readonly RunManifest _manifest;
    private readonly ImportedTables _tables;

    private ImportWriter(ImportedRecording recording, string? subject, string? side)
    {
        var (spikes, position) = (recording.SpikeNotes, recording.Position);
        var firstS = recording.Units.Min(unit => unit.Recording.Spikes.TimeS(0));
        var startS = position is null ? firstS : Math.Clamp(firstS,
            Math.Min(position.Data.StartS, position.Data.EndS + 1 - MotionTrack.MaxSpanS), position.Data.StartS);
        var originS = startS is >= 0 and < LatestStartS ? 0 : Math.Floor(startS);
        var identity = Identify(spikes.Path);
        var source = new RunSource(identity, position is null ? null : position.Notes.Path == spikes.Path
            ? identity
            : Identify(position.Notes.Path))
        {
            TimeOriginS = originS,
            HasYaw = position?.Data.Has(Axis.Yaw) ?? false,
            MaxGapS = position?.Data.MaxGapS ?? PositionRow.MaxGapS,
            Notes = [.. recording.Notes.SelectMany(notes => notes.Facts)],
        };
        _recording = recording;
        _tables = new ImportedTables(position?.Data, originS);
        _manifest = new RunManifest
        {
            Status = RunStatus.Completed,
            Simulated = recording.Simulated,
            StartTime = recording.Notes.Select(notes => notes.StartTime).FirstOrDefault(time => time is not null)
                ?? (File.Exists(spikes.Path)
                    ? File.GetLastWriteTime(spikes.Path)
                    : Directory.GetLastWriteTime(spikes.Path)),
            Version = typeof(ImportWriter).Assembly.GetName().Version!.ToString(3),
            Protocol = Protocol,
            Subject = subject,
            Side = side,
            Mount = position?.Data.Mount ?? HeadMount.Aligned,
            HasSled = position?.Data.Has(Axis.Sled) ?? false,
            Source = source,
        };
    }

    /// <summary>The folder must be new. It appears whole or not at all.</summary>
    public static List<ImportedRun> Write(ImportedRecording recording, string folder, string? subject = null,
        string? side = null)
    {
        RunFolder.CheckIsNew(folder);
        var target = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        var draft = $"{target}.{Environment.ProcessId}.tmp";
        try
        {
            var runs = new ImportWriter(recording, subject, side).WriteAll(draft);
            Directory.Move(draft, target);
            return runs.ConvertAll(run => run with
            {
                Folder = run.Folder == draft
                ? folder
                : Path.Combine(folder, Path.GetRelativePath(draft, run.Folder))
            });
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            throw new IOException(
                $"{folder}: cannot write the import. {error.Message} The source is unchanged; give another --out.");
        }
        finally
        {
            if (Directory.Exists(draft))
            {
                Directory.Delete(draft, recursive: true);
            }
        }
    }

    /// <summary>A Phy folder goes by its spike times. A pipe cannot be read twice, and so has no hash.</summary>
    private static FileIdentity Identify(string path)
    {
        var name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        var (file, shown) = Directory.Exists(path) ? (Path.Combine(path, "spike_times.npy"), $"{name}/spike_times.npy")
            : (path, name);
        var target = File.ResolveLinkTarget(file, returnFinalTarget: true) as FileInfo ?? new FileInfo(file);
        return new(shown, target is { Exists: true, Length: > 0 }
            ? InputFile.Read(file, long.MaxValue, stream => Convert.ToHexStringLower(SHA256.HashData(stream)))
            : "");
    }

    private List<ImportedRun> WriteAll(string folder)
    {
        if (_recording.Units is [var only])
        {
            return [WriteRun(only, folder)];
        }

        var manifest = new ExperimentManifest(_manifest.StartTime, _manifest.Simulated)
        {
            Subject = _manifest.Subject,
            Side = _manifest.Side
        };
        using var experiment = ExperimentFolder.Open(folder, manifest);
        return [.. _recording.Units.Select(unit =>
            WriteRun(unit, ExperimentFolder.NextRunFolder(experiment.AddFibre(_manifest.StartTime, unit.Name).Folder,
                Protocol)))];
    }

    private ImportedRun WriteRun(ImportedUnit unit, string folder)
    {
        Directory.CreateDirectory(folder);
        var position = _tables.WritePosition(folder);
        var (spikes, endS) = _tables.WriteSpikes(folder, unit.Recording);
        var ending = Encoding.UTF8.GetBytes(Json.Format(new JsonObject
        {
            ["time_s"] = endS,
            ["type"] = "end",
            ["status"] = _manifest.Status.Name(),
            ["cause"] = null,
            ["message"] = null,
        }, indented: false) + "\n");
        AtomicFile.Write(Path.Combine(folder, FileNames.Events), Encoding.UTF8.GetString(ending));

        var left = unit.Recording.Spikes.Count - spikes.Rows;
        List<string> warnings = [.. unit.Warnings];
        warnings.AddRange(left > 0
            ? [$"The import left out {ImportNotes.Count(left, "spike")} that a run cannot hold: beyond its 48 hours, "
                + "or within a microsecond of another."]
            : []);
        var noFitReason = unit.Recording.NoFitReason ?? (_recording.Position is null ? NoTrace : null);
        var manifest = _manifest with
        {
            Unit = unit.Name,
            DurationS = endS,
            Files = [position, spikes, new(FileNames.Events, 1, Convert.ToHexStringLower(SHA256.HashData(ending)))],
            Source = _manifest.Source! with { Warnings = warnings, NoFitReason = noFitReason },
        };
        AtomicFile.Write(Path.Combine(folder, FileNames.Manifest),
            Json.Format(ManifestJson.Write(manifest), indented: true) + "\n");
        return new ImportedRun(folder, unit with { Warnings = warnings }, spikes.Rows);
    }
}
