using System.Runtime.CompilerServices;
using Rig.Data.Common;
using Rig.Data.Files;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.RunFolders;

/// <summary>Reads a run folder, whether it is closed, still being written, or was cut off.</summary>
internal static class RunReader
{
    /// <summary>The warnings of a live run that still bear on its numbers afterwards.</summary>
    private static readonly string[] LastingCauses = ["sync_on_electrode", "phase_uncertain", "clipping"];

    public static LoadedRun Load(string folder)
    {
        var manifest = ReadManifest(folder);
        try
        {
            using var positionLines = new WholeLines(Path.Combine(folder, FileNames.Position));
            using var spikeLines = new WholeLines(Path.Combine(folder, FileNames.Spikes));
            using var eventLines = new WholeLines(Path.Combine(folder, FileNames.Events));
            var reading = Task.Run(() => ReadMotion(positionLines, manifest));
            var spikes = ReadSpikes(spikeLines);
            var events = new EventReader(eventLines);
            var motion = reading.GetAwaiter().GetResult();
            events.CutOffAt(motion.EndS);
            List<string> warnings =
            [
                .. manifest.Source?.Warnings ?? [], .. StatusWarnings(manifest), .. GapWarnings(events.Gaps),
                .. LastingWarnings(events.Notices),
                .. spikeLines.Warnings(manifest), .. positionLines.Warnings(manifest), .. eventLines.Warnings(manifest),
            ];
            var waveforms = WaveformFile.Read(folder, manifest, warnings);
            var recording = new UnitRecording(spikes, motion, events.Steps)
            {
                NoFitReason = manifest.Source?.NoFitReason,
                Waveforms = waveforms,

                // Spikes trail a voltage trace, so a run that was cut off lacks its last ones.
                UnheardFromS = manifest.Status == RunStatus.Running && waveforms is [.., var last]
                    ? Math.Min(last.EndS, motion.EndS)
                    : RecordedGap.UnheardFromS(events.Gaps, motion.EndS),
            };
            return new LoadedRun(folder, manifest, recording, events.Gaps, warnings)
            {
                Notices = events.Notices,
                Notes = events.Notes,
                HasWindowByHand = events.HasWindowByHand,
            };
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            throw new BadInputException($"{folder}: cannot read the run. {error.Message}");
        }
    }

    public static IEnumerable<string> LastingWarnings(IEnumerable<RecordedNotice> notices) => notices
        .Where(notice => LastingCauses.Contains(notice.Cause))
        .DistinctBy(notice => notice.Cause)
        .Select(notice => Spelling.Printable(notice.Message));

    /// <summary>The rows of <c>position.csv</c> as they were recorded, streamed.</summary>
    public static IEnumerable<PositionRow> Positions(string folder)
    {
        using var lines = new WholeLines(Path.Combine(folder, FileNames.Position));
        var counts = AxisSet.Every.Select(axis => $"{axis.Name()}_count");
        var table = new RunTable(lines, 3, [.. PoseColumns.ToRead, .. PoseColumns.Sensors, .. counts]);
        while (NextPose(table, lines) is var (timeS, pose, sensed))
        {
            yield return new PositionRow(
                (long)Math.Round(timeS * PositionRow.MicrosecondsPerSecond),
                pose,
                (int)table[11],
                (int)table[12],
                (int)table[13],
                (int)table[14])
            {
                Sensed = sensed,
            };
        }
    }

    public static IEnumerable<TimedPose> Poses(string folder) =>
        Positions(folder).Select(row => new TimedPose(row.TimeS, row.Pose, row.Sensed));

    public static RunManifest ReadManifest(string folder)
    {
        var path = Path.Combine(folder, FileNames.Manifest);
        if (File.Exists(path))
        {
            return ManifestJson.Read(path, TextFile.Read(path, maxBytes: 1 << 24));
        }

        var problem = Path.Exists(folder)
            ? $"this is not a run folder, as it holds no {FileNames.Manifest}"
            : "no such run folder";
        throw new BadInputException($"{folder}: {problem}. Name a folder that `rig run` wrote.");
    }

    /// <summary>For a caller that leaves it to the loading of the run to say what is wrong with it.</summary>
    public static RunManifest? ManifestOrNull(string folder)
    {
        try
        {
            return ReadManifest(folder);
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static MotionTrack ReadMotion(WholeLines lines, RunManifest manifest)
    {
        var table = new RunTable(lines, 3, [.. PoseColumns.ToRead, .. PoseColumns.Sensors]);
        var builder = new MotionTrackBuilder(manifest.Mount, manifest.Source?.MaxGapS ?? PositionRow.MaxGapS);
        while (NextPose(table, lines) is var (timeS, pose, sensed))
        {
            builder.Add(timeS, pose, sensed);
        }

        return builder.Finish();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TimedPose? NextPose(RunTable table, WholeLines lines)
    {
        while (table.MoveNext())
        {
            var (pose, sensed) = (PoseColumns.Read(table), PoseColumns.ReadSensed(table, PoseColumns.ToRead.Length));
            if (!double.IsNaN(pose.Size + (sensed?.FeltG?.Length ?? 0) + (sensed?.TurnDegPerS?.Length ?? 0)))
            {
                return new TimedPose(table[0], pose, sensed);
            }

            lines.MarkDamaged();
        }

        return null;
    }

    private static SpikeTrain ReadSpikes(WholeLines lines)
    {
        var table = new RunTable(lines, 2, "time_s", "isi_ms");
        var builder = new SpikeTrainBuilder();
        while (table.MoveNext())
        {
            builder.Add(table[0], afterGap: table.FollowsDamage || double.IsNaN(table[1]));
        }

        return builder.Snapshot();
    }

    private static IEnumerable<string> StatusWarnings(RunManifest manifest)
    {
        if (manifest.Status == RunStatus.Running)
        {
            yield return "The run is incomplete: its status is still 'running', so it was cut off or is still being "
                + "recorded. It was read up to its last whole line.";
        }
        else if (manifest.Status != RunStatus.Completed)
        {
            var ended = manifest.Status == RunStatus.Aborted ? "was aborted" : "faulted";
            yield return $"The run {ended} before its end. {Spelling.Printable(manifest.Reason ?? "")}".TrimEnd();
        }
    }

    private static IEnumerable<string> GapWarnings(List<RecordedGap> gaps)
    {
        if (gaps.Count > 0)
        {
            var spikeGaps = gaps.FindAll(gap => gap.Stream == "spikes");
            var counted = spikeGaps.Sum(gap => (double)(gap.Lost ?? 0));
            var uncountedS = spikeGaps.Where(gap => gap.Lost is null).Sum(gap => gap.EndS - gap.StartS);
            var lost = uncountedS == 0 ? $"{counted} spike(s) were lost"
                : counted == 0 ? $"any spikes of {uncountedS:0.###} s may have been lost"
                : $"{counted} spike(s) were lost, and perhaps those of {uncountedS:0.###} s more";
            yield return $"The recording has {gaps.Count} gap(s), in which {lost}. No interval spans a gap.";
        }
    }
}
