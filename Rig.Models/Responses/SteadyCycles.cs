using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>Finds the whole cycles of a sine step that ran at full amplitude and were recorded without a gap.</summary>
internal static class SteadyCycles
{
    private const double FullAmplitude = 0.97;
    private const double MaxDistortion = 0.15;

    /// <summary>The cycles' starting times, which are all at one phase of the motion.</summary>
    /// <param name="untilS">Nothing later is used.</param>
    public static double[] Find(UnitRecording recording, StepSpan step, SineShape sine, double untilS)
    {
        var periodS = 1 / sine.Hz;
        var endS = Math.Min(Math.Min(step.EndS, untilS), recording.Motion.EndS);
        var startsS = step.Interrupted
            ? FromMotion(recording.Motion, sine, step.StartS + periodS, endS)
            : Enumerable.Range(1, sine.Cycles)
                .Select(cycle => step.StartS + cycle * periodS)
                .TakeWhile(startS => startS + periodS <= endS);
        return [.. startsS.Where(startS =>
            MeasuredSine.IsKnown(recording.Motion, startS, startS + periodS)
                && !recording.Spikes.Gaps(startS, startS + periodS).Any())];
    }

    /// <summary>The axis that shows the sine's timing best.</summary>
    public static Axis MainAxis(SineShape sine) => sine.Amplitude.SledM != 0
        ? Axis.Sled
        : ((Axis[])[Axis.Roll, Axis.Pitch, Axis.Yaw]).MaxBy(axis => Math.Abs(sine.Amplitude[axis]));

    /// <summary>
    /// After a pause the plan no longer says when a cycle starts, so each is found in the measured motion.
    /// </summary>
    private static IEnumerable<double> FromMotion(MotionTrack motion, SineShape sine, double fromS, double endS)
    {
        var (axis, periodS) = (MainAxis(sine), 1 / sine.Hz);
        var cycles = new List<(double StartS, double Amplitude)>();
        for (var nearS = fromS; nearS + periodS <= endS; nearS += periodS / 2)
        {
            var startS = Crossing(Crossing(nearS));
            if (startS + periodS <= endS
                && (cycles.Count == 0 || startS > cycles[^1].StartS + 0.9 * periodS)
                && MeasuredSine.Fit(motion, sine.Hz, [startS])?[axis] is { } fit
                && fit.Residual < MaxDistortion * fit.Swing.Magnitude)
            {
                cycles.Add((startS, fit.Swing.Magnitude));
            }
        }

        var full = cycles.Count > 0 ? FullAmplitude * cycles.Max(cycle => cycle.Amplitude) : 0;
        return cycles.Where(cycle => cycle.Amplitude >= full).Select(cycle => cycle.StartS);

        // The nearest time at which the motion passes its centre in the direction that it set off in.
        double Crossing(double nearS) => MeasuredSine.Fit(motion, sine.Hz, [nearS])?[axis] is { } fit
            ? nearS - Math.Atan2(fit.Cos * sine.Amplitude[axis], fit.Sin * sine.Amplitude[axis])
                / (2 * Math.PI) * periodS
            : nearS;
    }
}
