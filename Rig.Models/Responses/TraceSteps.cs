using Rig.Models.Geometry;
using Rig.Models.Intervals;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>Finds the sines and the holds in the measured motion of a recording that came with no protocol.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class TraceSteps
{
    /// <summary>An axis that swings by less than this share of the main one is only following it.</summary>
    private const double CrosstalkShare = 0.05;

    /// <summary>The recording's own steps or, if it has none, those that its motion shows.</summary>
    public static IReadOnlyList<StepSpan> Of(UnitRecording recording)
    {
        if (recording.Steps.Count > 0)
        {
            return recording.Steps;
        }

        var sines = TraceSines.Of(recording.Motion);
        var steps = sines.Select(sine => (sine.Stretch.StartS, Step: StepOf(sine)))
            .Concat(Holds(recording.Motion, sines).Select(hold => (hold.StartS, Step: hold)));
        return [.. steps.OrderBy(each => each.StartS).Select((each, i) => each.Step with { Number = i + 1 })];
    }

    /// <summary>Rig commanded no motion, so another rig or an external table made any that the trace shows.</summary>
    internal static bool IsUnplanned(UnitRecording recording) =>
        recording.Steps.All(step => step.Kind == StepKind.Hold || step is { Number: 0, Kind: StepKind.Move });

    /// <summary>Like <see cref="Of"/>, but also searches the trace of a run in which Rig commanded no motion.</summary>
    internal static IReadOnlyList<StepSpan> OfMotion(UnitRecording recording) =>
        Of(IsUnplanned(recording) ? recording with { Steps = [] } : recording);

    /// <summary>
    /// The first and last cycles of a sine step are not measured, so the step is a cycle longer than the stretch at
    /// each end.
    /// </summary>
    private static StepSpan StepOf(FoundSine sine)
    {
        var (stretch, periodS, centre) = (sine.Stretch, 1 / sine.Stretch.Hz, sine.Fit.Centre);
        var name = sine.IsSensed && !sine.Axis.Turns() ? "translation" : sine.Axis.Name();
        var label = $"{name}, {stretch.StartS:0.0} to {stretch.EndS:0.0} s";
        var amplitude = sine.IsSensed ? Pose.Level.With(sine.Axis, sine.Amplitude) : DialAmplitudes(sine);
        return new StepSpan(0, StepKind.Sine, label, true, stretch.StartS - periodS, stretch.EndS + periodS, centre,
            centre, new SineShape(amplitude, stretch.Hz, stretch.Cycles));
    }

    private static Pose DialAmplitudes(FoundSine sine) => Pose.Of(axis =>
    {
        var (swing, main) = (sine.Fit[axis].Swing, sine.Fit[sine.Axis].Swing);
        var least = axis == Axis.Sled || sine.Axis == Axis.Sled
            ? Stillness.TraceTolerance[axis]
            : CrosstalkShare * main.Magnitude;
        var sign = (swing / main).Real < 0 ? -1 : 1;
        return axis == sine.Axis || swing.Magnitude > least ? sign * swing.Magnitude : 0;
    });

    private static IEnumerable<StepSpan> Holds(MotionTrack motion, List<FoundSine> sines)
    {
        // Quick motion can leave the dials within a degree of where they were, and a sensor's need not show on them.
        var moving = sines.Select(sine => (sine.Stretch.StartS, sine.Stretch.EndS))
            .Concat(RestlessMotion.Find(motion, motion.StartS, motion.EndS, longestLullS: 1));
        return Stillness.FindHolds(motion, moving).Select(hold => new StepSpan(
            0, StepKind.Hold, $"still, {hold.FromS:0.0} to {hold.ToS:0.0} s", true, hold.FromS, hold.ToS, hold.Pose,
            hold.Pose));
    }
}
