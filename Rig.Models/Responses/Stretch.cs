using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>A span of motion that is no sine: noise, a played trace, or any other movement to and fro.</summary>
/// <param name="Step">Null where Rig did not move the table.</param>
internal sealed record Stretch(StepSpan? Step, double StartS, double EndS)
{
    /// <summary>An animal that stops for less than this is still in one bout of movement.</summary>
    private const double LongestLullS = 5;

    private const double ShortestFoundS = 5;

    /// <summary>The stretch was planned, and not found in the trace.</summary>
    public bool IsPlanned => Step is { Kind: StepKind.Noise or StepKind.Play };

    public string Label => Step?.Label ?? $"{(IsPlanned ? Step!.Kind.ToString().ToLowerInvariant() : "motion")}, "
        + $"{StartS:0.0} to {EndS:0.0} s";

    /// <summary>The words with which a warning about this stretch starts.</summary>
    public string Name => IsPlanned ? $"Step {Step!.Number}" : $"The motion from {StartS:0.0} to {EndS:0.0} s";

    /// <param name="steps">As <see cref="TraceSteps.OfMotion"/> gives them.</param>
    public static IEnumerable<Stretch> In(UnitRecording recording, IReadOnlyList<StepSpan> steps) =>
        TraceSteps.IsUnplanned(recording)
            ? BetweenSines(recording.Motion, steps)
            : steps.SelectMany(step => In(recording.Motion, step));

    /// <summary>The part of a noise or play step that runs at full size, so far.</summary>
    public static Stretch Of(StepSpan step, MotionTrack motion)
    {
        var startS = step.StartS + (step.Noise?.EaseS ?? 0);
        var plannedEndS = step is { Noise: { } noise, Interrupted: false }
            ? startS + noise.Seconds * noise.Times
            : step.EndS;
        return new Stretch(step, startS, Math.Min(plannedEndS, Math.Min(step.EndS, motion.EndS)));
    }

    private static IEnumerable<Stretch> In(MotionTrack motion, StepSpan step) => step.Kind switch
    {
        StepKind.Noise or StepKind.Play => [Of(step, motion)],
        StepKind.Custom => Found(motion, step, step.StartS, step.EndS),
        _ => [],
    };

    private static IEnumerable<Stretch> BetweenSines(MotionTrack motion, IReadOnlyList<StepSpan> steps)
    {
        var sines = steps.Where(step => step.Sine is not null).ToList();
        return sines.Select(sine => sine.EndS).Prepend(motion.StartS)
            .Zip(sines.Select(sine => sine.StartS).Append(motion.EndS))
            .SelectMany(gap => Found(motion, null, gap.First, gap.Second));
    }

    private static IEnumerable<Stretch> Found(MotionTrack motion, StepSpan? step, double fromS, double toS) =>
        RestlessMotion.Find(motion, fromS, toS, LongestLullS)
            .Where(span => span.ToS - span.FromS >= ShortestFoundS)
            .Select(span => new Stretch(step, span.FromS, span.ToS));
}
