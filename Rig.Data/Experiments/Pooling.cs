using Rig.Data.Common;
using Rig.Data.Files;
using Rig.Data.RunFolders;
using Rig.Models.Recordings;

namespace Rig.Data.Experiments;

/// <summary>Joins a fibre's runs into one recording, whose clock starts with the first run.</summary>
internal sealed class Pooling
{
    private readonly List<RecordedGap> _gaps = [];
    private readonly List<RecordedNotice> _notices = [];
    private readonly List<RecordedNote> _notes = [];
    private readonly List<string> _warnings = [];
    private readonly List<RunPart> _parts = [];
    private RunJoiner? _joiner;
    private string? _noFitReason;
    private double? _unheardFromS;
    private bool _hasWindowByHand;

    public static LoadedRun Pool(StoredFibre fibre)
    {
        var pooling = new Pooling();
        foreach (var folder in fibre.Runs)
        {
            var name = FolderPath.Name(folder);
            try
            {
                var isOneOfSeveral = (fibre.Whole ?? fibre).Runs.Count > 1;
                pooling.Add(RunReader.Load(folder), fibre.OtherRunBefore(folder), isOneOfSeveral ? $"{name}: " : "");
            }
            catch (BadInputException error) when (!fibre.IsLoose)
            {
                pooling._warnings.Add($"{name} was left out. {error.Message}");
            }
        }

        return pooling.Finish(fibre);
    }

    private void Add(LoadedRun run, string? otherRunBefore, string prefix)
    {
        var manifest = run.Manifest;
        var startS = StartOf(run);
        List<string> warnings = [.. run.Warnings];
        var prelude = PreludeFiles.Read(run.Folder, manifest, warnings)
            .RestingAfter((_parts.LastOrDefault()?.EndS ?? double.NegativeInfinity) - startS);
        var part = RunPart.Of(run, prelude, startS);
        if (Objection(part) is { } objection)
        {
            _warnings.Add($"{prefix}the run was left out, because {objection}.");
            return;
        }

        _joiner ??= new RunJoiner(manifest.Mount, manifest.Source?.MaxGapS ?? PositionRow.MaxGapS);
        _joiner.Add(startS, prelude with { Poses = [.. MotionOf(otherRunBefore, manifest), .. prelude.Poses] });
        _joiner.Add(startS, RunReader.Poses(run.Folder), run.Recording.Spikes, run.Recording.Steps);
        _joiner.Add(startS, run.Recording.Waveforms);
        _gaps.AddRange(run.Gaps.Select(gap => gap with { StartS = startS + gap.StartS, EndS = startS + gap.EndS }));
        _notices.AddRange(run.Notices.Select(notice => notice with { TimeS = startS + notice.TimeS }));
        _notes.AddRange(run.Notes.Select(note => note with { TimeS = startS + note.TimeS }));
        _warnings.AddRange(warnings.Select(warning => prefix + warning));
        _unheardFromS = startS + run.Recording.UnheardFromS;
        _noFitReason ??= run.Recording.NoFitReason;
        _hasWindowByHand |= run.HasWindowByHand;
        _parts.Add(part);
    }

    /// <summary>The motion of an earlier run, as far as the fibre remembers it, on the clock of the next run.</summary>
    private static List<TimedPose> MotionOf(string? earlierRun, RunManifest next)
    {
        if (earlierRun is null || RunReader.ManifestOrNull(earlierRun) is not { Source: null } earlier)
        {
            return [];
        }

        var shiftS = (earlier.StartTime - next.StartTime).TotalSeconds;
        try
        {
            var poses = RunReader.Poses(earlierRun).Select(pose => pose with { TimeS = pose.TimeS + shiftS });
            return [.. poses.Where(pose => pose.TimeS is >= -Prelude.LongestS and < 0)];
        }
        catch (Exception error) when (DiskErrors.Is(error) || error is BadInputException)
        {
            // The earlier run's own row says that it cannot be read.
            return [];
        }
    }

    private string? Objection(RunPart part)
    {
        if (_parts is not [var first, ..])
        {
            return null;
        }

        // A run that counted twice would narrow the cone, with no more data behind it.
        if (_parts.Find(earlier => AreCopies(earlier.Manifest, part.Manifest)) is { } original)
        {
            return $"it is a copy of {FolderPath.Name(original.Folder)}";
        }

        return first.MountDeg != part.MountDeg ? "the head was mounted otherwise than in the first"
            : part.EndS > MotionTrack.MaxSpanS - RunJoiner.LongestWaitS ? "together they would span more than 48 hours"
            : null;
    }

    private static bool AreCopies(RunManifest a, RunManifest b) =>
        a.StartTime == b.StartTime && a.DurationS == b.DurationS && a.Files.SequenceEqual(b.Files);

    /// <summary>Runs whose times overlap, as those made in virtual time do, are put far apart.</summary>
    private double StartOf(LoadedRun run)
    {
        if (_parts is not [.., var last])
        {
            return 0;
        }

        var startS = RunJoiner.StartAfter(last, run.Manifest.StartTime);
        var firstSpikeS = run.Recording.Spikes.Count > 0 ? run.Recording.Spikes.TimeS(0) : double.PositiveInfinity;
        return startS + firstSpikeS > _joiner!.LastSpikeS ? startS : last.EndS + RunJoiner.LongestWaitS;
    }

    private LoadedRun Finish(StoredFibre fibre)
    {
        var runs = _parts.ConvertAll(part => part.Manifest);
        var basis = runs.LastOrDefault() ?? new RunManifest { Status = RunStatus.Completed };
        var manifest = basis with
        {
            Simulated = fibre.Manifest.Simulated || runs.Exists(run => run.Simulated),
            StartTime = runs.FirstOrDefault()?.StartTime ?? fibre.Manifest.StartTime,
            Protocol = string.Join(", ", runs.Select(run => run.Protocol)),
            Subject = fibre.Manifest.Subject,
            Unit = fibre.Name,
            Side = fibre.Manifest.Side,
            Species = fibre.Manifest.Species,
            Note = fibre.Notebook.Text,
            Condition = fibre.Condition,
            DurationS = _parts.LastOrDefault()?.EndS ?? 0,
            SystematicDeg = runs.Exists(run => run.SystematicDeg is null) ? null : runs.Max(run => run.SystematicDeg),
            Axes = runs.Aggregate(basis.Axes, (axes, run) => axes | run.Axes),
            Files = [],
        };
        var joined = _joiner ?? new RunJoiner(manifest.Mount);
        var recording = new UnitRecording(joined.Spikes.Snapshot(), joined.Motion.Finish(), joined.Steps)
        {
            NoFitReason = _parts.Count > 0 ? _noFitReason
                : fibre.Runs.Count > 0 ? "None of the fibre's runs can be read."
                : "The fibre has no runs.",
            Waveforms = joined.Waveforms,
            UnheardFromS = _unheardFromS,
        };
        return new LoadedRun(fibre.Folder, manifest, recording, _gaps, [.. _warnings, .. fibre.Notebook.Warnings])
        {
            Notices = _notices,
            Notes = _notes,
            HasWindowByHand = _hasWindowByHand,
            Parts = _parts,
        };
    }
}
