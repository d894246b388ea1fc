using Rig.Models.Recordings;

namespace Rig.Data.RunFolders;

/// <summary>One of the runs that were pooled, and where it lies on their common clock.</summary>
internal sealed record RunPart(string Folder, RunManifest Manifest, double StartS, double DurationS)
{
    public double EndS => StartS + DurationS;

    /// <summary>The rest before the run and the run's steps, on the common clock but with their own numbers.</summary>
    public IReadOnlyList<StepSpan> Steps { get; private init; } = [];

    /// <summary>The spans of the common clock in which the rest and the run lost no spike.</summary>
    public IReadOnlyList<(double StartS, double EndS)> Observed { get; private init; } = [];

    /// <summary>The head mount as a value, to compare with another run's.</summary>
    public (double Pitch, double Roll, double Yaw) MountDeg =>
        (Manifest.Mount.PitchDeg, Manifest.Mount.RollDeg, Manifest.Mount.YawDeg);

    public static RunPart Of(LoadedRun run, Prelude prelude, double startS)
    {
        var (spikes, motion, steps) = run.Recording;
        var lastS = Math.Max(motion.EndS, spikes.Count > 0 ? spikes.TimeS(spikes.Count - 1) : 0);
        var observed = prelude.Steps.Select(rest => (rest.StartS, rest.EndS))
            .Concat(ObservedIntervals.Of(spikes, run.Gaps, motion.EndS));
        return new RunPart(run.Folder, run.Manifest, startS, Math.Max(run.Manifest.DurationS ?? 0, lastS))
        {
            Steps = [.. prelude.Steps.Concat(steps).Select(step => Shifted(step, startS))],
            Observed = [.. observed.Select(span => (startS + span.StartS, startS + span.EndS))],
        };
    }

    public static StepSpan Shifted(StepSpan step, double byS) =>
        step with { StartS = byS + step.StartS, EndS = byS + step.EndS };
}
