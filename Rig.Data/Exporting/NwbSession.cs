using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Models.Recordings;

namespace Rig.Data.Exporting;

/// <summary>A row of the units table, with its times on the file's clock.</summary>
internal sealed record NwbUnit(string Name, RunManifest Manifest, UnitEstimate Estimate, Notebook Notebook)
{
    public List<double> SpikeTimesS { get; } = [];

    public List<(double StartS, double EndS)> Observed { get; } = [];

    public void Observe(double fromS, double toS)
    {
        if (Observed is [.., var last] && last.EndS > fromS)
        {
            // A queued run takes over at the last spike of the one before.
            Observed[^1] = (last.StartS, Math.Max(last.EndS, toS));
            return;
        }

        Observed.Add((fromS, toS));
    }
}

/// <summary>A row of the epochs table, with its times on the file's clock.</summary>
internal sealed record NwbEpoch(StepSpan Step, string Unit, string Protocol);

/// <summary>
/// What goes into one NWB file: a run, a fibre or an experiment, on one clock that starts with the first run or
/// the rest before it.
/// </summary>
internal sealed class NwbSession
{
    private NwbSession(string folder, DateTimeOffset startTime) => (Folder, StartTime) = (folder, startTime);

    public string Folder { get; }

    public DateTimeOffset StartTime { get; }

    public List<NwbUnit> Units { get; } = [];

    public List<NwbEpoch> Epochs { get; } = [];

    /// <summary>In order of time.</summary>
    public List<RunPart> Runs { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The first run's, for what all the runs share.</summary>
    public RunManifest Manifest =>
        Runs[0].Manifest with { StartTime = StartTime, Simulated = Runs.Exists(run => run.Manifest.Simulated) };

    /// <summary>The session is one run folder, not a fibre's or an experiment's.</summary>
    public bool IsLoose => Runs is [var only] && only.Folder == Folder;

    public static NwbSession Read(string folder)
    {
        var fibres = StoredFibre.Find(folder);
        var starts = fibres.SelectMany(fibre => fibre.Runs.Select(RunReader.ReadManifest)
            .Select(run => run.StartTime.AddSeconds(fibre.IsLoose ? 0 : -run.RestBeforeS))).ToList();
        var session = starts.Count > 0
            ? new NwbSession(folder, starts.Min())
            : throw new BadInputException($"{folder}: it holds no runs, so there is nothing to export.");
        foreach (var fibre in fibres)
        {
            session.Add(fibre);
        }

        session.Warnings.AddRange(ExperimentFiles.IsExperiment(folder) ? Notebook.WarningsOfDay(folder) : []);
        session.Runs.Sort((a, b) => a.StartS.CompareTo(b.StartS));
        session.Epochs.Sort((a, b) => (a.Step.StartS, a.Step.Number).CompareTo((b.Step.StartS, b.Step.Number)));
        return session.Runs.DistinctBy(run => run.MountDeg).Count() == 1
            ? session
            : throw new BadInputException(
                $"{folder}: its runs do not share one head mount, as an NWB file needs. Export each fibre or run by "
                + "itself.");
    }

    /// <summary>Every position once, in order, with the motion between the runs.</summary>
    public IEnumerable<TimedPose> Positions()
    {
        var lastS = double.NegativeInfinity;
        foreach (var run in Runs)
        {
            var before = PreludeFiles.ReadPoses(run.Folder, run.Manifest, warnings: []);
            foreach (var sample in before.Concat(RunReader.Poses(run.Folder)))
            {
                // Queued runs share a few samples, and units that were imported together share all of them.
                var sessionS = Math.Round(run.StartS + sample.TimeS, 6);
                if (sessionS > lastS && sessionS >= 0)
                {
                    lastS = sessionS;
                    yield return sample with { TimeS = sessionS };
                }
            }
        }
    }

    private void Add(StoredFibre fibre)
    {
        var pooled = fibre.Load();
        var parts = pooled.Parts ?? [RunPart.Of(pooled, Prelude.None, 0)];
        var agreeing = fibre.Runs.Count > 1 ? RunAgreement.Of(fibre).Load() : pooled;
        var estimate = RunEstimate.Of(agreeing);
        if (estimate.Estimate.LostAtS is { } lostS)
        {
            lostS = OnFileClock(lostS, agreeing.Parts ?? parts);
            estimate = estimate with { Estimate = estimate.Estimate with { LostAtS = lostS } };
        }

        var unit = new NwbUnit(pooled.Name, pooled.Manifest, estimate, fibre.Notebook);
        var spikes = pooled.Recording.Spikes;
        unit.SpikeTimesS.AddRange(Enumerable.Range(0, spikes.Count).Select(i => OnFileClock(spikes.TimeS(i), parts)));
        foreach (var (fromS, toS) in parts.SelectMany(part => part.Observed))
        {
            unit.Observe(OnFileClock(fromS, parts), OnFileClock(toS, parts));
        }

        foreach (var part in parts)
        {
            Epochs.AddRange(part.Steps.Select(step =>
                new NwbEpoch(RunPart.Shifted(step, ShiftS(part)), unit.Name, part.Manifest.Protocol)));
            Runs.Add(part with { StartS = part.StartS + ShiftS(part) });
        }

        // NWB's inspector fails on a unit with no interval at all, such as a fibre that was never run.
        if (unit.Observed.Count == 0)
        {
            unit.Observed.Add((0, 0));
        }

        Units.Add(unit);
        Warnings.AddRange(
            pooled.Warnings.Select(warning => fibre.IsLoose ? warning : FibreText.About(fibre.Name, warning)));
    }

    /// <summary>The pooled clock shortens long waits between runs, and the file's clock does not.</summary>
    private double OnFileClock(double pooledS, IReadOnlyList<RunPart> parts)
    {
        var index = parts.Count - 1;
        while (index > 0 && pooledS < parts[index].StartS - Prelude.LongestS)
        {
            index--;
        }

        return pooledS + ShiftS(parts[index]);
    }

    private double ShiftS(RunPart part) => (part.Manifest.StartTime - StartTime).TotalSeconds - part.StartS;
}
