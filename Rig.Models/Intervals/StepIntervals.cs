using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Intervals;

#pragma warning disable CS1591 // Hidden types need no documentation.

/// <summary>
/// The intervals of one still step of a run. The rate depends on the pose, so steps are never pooled.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record StepIntervals(StepSpan Step, double[] IntervalsMs, IReadOnlyList<string> Warnings)
{
    private const double LevelWithinDeg = 3;
    private const double UnremarkableLossS = 0.5;

    /// <summary>Each step labelled <c>rest</c> or, if there is none, each hold.</summary>
    public static IReadOnlyList<StepIntervals> Of(UnitRecording recording)
    {
        Func<StepSpan, bool> isWanted = recording.Steps.Any(IsRest) ? IsRest : step => step.Kind == StepKind.Hold;
        return [.. recording.Steps.Where(isWanted).Select(step => Of(recording, step))];
    }

    /// <summary>
    /// The step that best shows the unit at rest: the one with most intervals, and a level one if any is long enough to
    /// fit.
    /// </summary>
    public static StepIntervals? Resting(UnitRecording recording) =>
        Of(recording).MaxBy(step =>
            (step.IntervalsMs.Length >= ExwaldFit.MinIntervals && IsLevel(step.Step.To), step.IntervalsMs.Length));

    /// <summary>
    /// Whether the measured pose stayed put through a step. In a hold, something else may move an external table.
    /// </summary>
    public static bool IsStill(MotionTrack motion, StepSpan step) =>
        Stillness.LongestSpan(motion, step).LostS <= UnremarkableLossS;

    public IntervalAnalysis Analyse(bool rankLaws = false)
    {
        var analysis = IntervalAnalysis.Of(IntervalsMs, rankLaws);
        return analysis with { Warnings = [.. Warnings, .. analysis.Warnings] };
    }

    private static bool IsRest(StepSpan step) =>
        string.Equals(step.Label?.Trim(), "rest", StringComparison.OrdinalIgnoreCase);

    private static bool IsLevel(Pose pose) =>
        Kinematics.Gravity(pose, HeadMount.Aligned).AngleToDeg(new Vec3(0, 0, -1)) < LevelWithinDeg;

    private static StepIntervals Of(UnitRecording recording, StepSpan step)
    {
        if (step.Kind != StepKind.Hold)
        {
            const string Moves = "This step is labelled rest but moves the table, so its intervals would pool poses. "
                + "Put the label on a hold.";
            return new(step, [], [Moves]);
        }

        var warnings = new List<string>();
        var (fromS, toS, lostS) = Stillness.LongestSpan(recording.Motion, step);
        if (lostS > UnremarkableLossS)
        {
            warnings.Add("The table moved during this hold. "
                + $"Only its longest still stretch is used, which leaves out {lostS:F1} s.");
            toS = toS - fromS < UnremarkableLossS ? fromS : toS;
        }

        if (step.Interrupted || double.IsInfinity(step.EndS))
        {
            warnings.Add("This hold was paused or cut short.");
        }

        var spikes = recording.Spikes;
        var intervalsMs = spikes.IntervalsMs(fromS, toS);
        var acrossGaps =
            spikes.IndexAtOrAfter(Math.BitIncrement(toS)) - spikes.IndexAtOrAfter(fromS) - 1 - intervalsMs.Length;
        if (acrossGaps > 0)
        {
            warnings.Add($"Intervals that span a gap in the recording were left out: {acrossGaps}.");
        }

        return new(step, intervalsMs, warnings);
    }
}
