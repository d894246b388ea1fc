using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Importing.Readers;
using Rig.Data.RunFolders;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Writing;

/// <summary>A run folder that an import made.</summary>
internal sealed record ImportedRun(string Folder, ImportedUnit Unit, long Spikes);

/// <summary>What only the user can say of a recording.</summary>
internal sealed record RunLabels(
    string? Subject = null, string? Side = null, string? Species = null, string? Condition = null);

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

    private ImportWriter(ImportedRecording recording, RunLabels labels)
    {
        var (_, spikes, position) = recording;
        var originS = OriginS(recording);
        var spikesFile = ImportedFiles.Identify(spikes.Path);
        var positionFile = position is null ? null
            : position.Notes.Path == spikes.Path ? spikesFile
            : ImportedFiles.Identify(position.Notes.Path);
        var source = new RunSource(spikesFile, positionFile)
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
                ?? File.GetLastWriteTime(spikes.Path),
            Version = typeof(ImportWriter).Assembly.GetName().Version!.ToString(3),
            Protocol = Protocol,
            Subject = labels.Subject,
            Side = labels.Side,
            Species = labels.Species,
            Condition = labels.Condition,
            Mount = position?.Data.Mount ?? HeadMount.Aligned,
            Axes = position is null ? AxisSet.Gimbal : AxisSet.Where(position.Data.Has),
            Source = source,
        };
    }

    public static List<ImportedRun> Write(ImportedRecording recording, string folder, RunLabels? labels = null) =>
        DraftFolder.Publish(folder, draft => new ImportWriter(recording, labels ?? new()).WriteAll(draft));

    /// <summary>The time that becomes 0. Spikes from before the trace are kept, as far as a run has room.</summary>
    private static double OriginS(ImportedRecording recording)
    {
        var startS = recording.Units.Min(unit => unit.Recording.Spikes.TimeS(0));
        if (recording.Position?.Data is { } poses)
        {
            var earliestS = Math.Min(poses.StartS, poses.EndS + 1 - MotionTrack.MaxSpanS);
            startS = Math.Clamp(startS, earliestS, poses.StartS);
        }

        return startS is >= 0 and < LatestStartS ? 0 : Math.Floor(startS);
    }

    private List<ImportedRun> WriteAll(string folder)
    {
        if (_recording.Units is [var only])
        {
            return [WriteRun(only, folder)];
        }

        using var experiment = ImportedFiles.OpenExperiment(folder, _manifest);
        var runs = new List<ImportedRun>();
        foreach (var unit in _recording.Units)
        {
            var fibre = experiment.AddFibre(_manifest.StartTime, unit.Name);
            runs.Add(WriteRun(unit, ExperimentFolder.NextRunFolder(fibre.Folder, Protocol)));
        }

        return runs;
    }

    private ImportedRun WriteRun(ImportedUnit unit, string folder)
    {
        Directory.CreateDirectory(folder);
        var position = _tables.WritePosition(folder);
        var (spikes, endS) = _tables.WriteSpikes(folder, unit.Recording);
        var originS = _manifest.Source!.TimeOriginS;
        var events = WriteEnding(folder, endS, unit.Recording.UnheardFromS - originS);
        var slices = unit.Recording.Waveforms
            .Select(slice => slice with { StartS = slice.StartS - originS, EndS = slice.EndS - originS })
            .Where(slice => slice.EndS is > 0 and < MotionTrack.MaxSpanS);
        var left = unit.Recording.Spikes.Count - spikes.Rows;
        List<string> warnings = [.. unit.Warnings];
        if (left > 0)
        {
            warnings.Add($"The import left out {ImportNotes.Count(left, "spike")} that a run cannot hold: "
                + "beyond its 48 hours, or within a microsecond of another.");
        }

        var noFitReason = unit.Recording.NoFitReason ?? (_recording.Position is null ? NoTrace : null);
        var manifest = _manifest with
        {
            Unit = unit.Name,
            DurationS = endS,
            Files = [position, spikes, events, .. ImportedFiles.WriteWaveforms(folder, slices)],
            Source = _manifest.Source with { Warnings = warnings, NoFitReason = noFitReason },
        };
        ManifestJson.Save(folder, manifest);
        return new ImportedRun(folder, unit with { Warnings = warnings }, spikes.Rows);
    }

    /// <summary>An import's only events are its end, and a gap if the unit was not observed up to there.</summary>
    private DataFileSummary WriteEnding(string folder, double endS, double? unheardFromS)
    {
        var ending = new JsonObject
        {
            ["time_s"] = endS,
            ["type"] = "end",
            ["status"] = _manifest.Status.Name(),
            ["cause"] = null,
            ["message"] = null,
        };
        JsonObject[] events = unheardFromS < endS
            ? [ImportedFiles.SpikeGap(Math.Max(0, unheardFromS.Value), endS, "unheard"), ending]
            : [ending];
        var lines = events.Select(line => Json.Format(line, indented: false) + "\n");
        return ImportedFiles.WriteText(folder, FileNames.Events, string.Concat(lines), headerLines: 0);
    }
}
