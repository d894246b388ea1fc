using Rig.Engine.Rigs;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Responses;
using Rig.Simulation.Devices;

namespace Rig.Engine.Protocols;

/// <summary>Whether motion that is within the limits can also be followed, measured and analysed.</summary>
internal static class Fidelity
{
    /// <summary>The power of an encoder's noise and rounding, at 250 samples a second, in counts² per Hz.</summary>
    private const double NoiseCountsSquaredPerHz = (0.25 + 1 / 12.0) / 125;

    /// <summary>How much of the following error is used up by sag, rounding and noise: usually, and at worst.</summary>
    private const double UsualNoiseDeg = 1, WorstNoiseDeg = 1.4;

    private static readonly double UsualLagS = new ServoSettings().LagS;

    /// <summary>Why the table or its link could not follow the step; null if they could.</summary>
    public static string? Obstacle(PlannedStep planned, RigFile rig)
    {
        if (rig.Table?.Pace is var (fastestHz, why) && planned.Step.TopHz > fastestHz)
        {
            return $"the motion reaches {planned.Step.TopHz:G3} Hz, and this table follows up to {fastestHz:G3} Hz, as "
                + $"{why}. Use a lower frequency, or have another controller move the table as an external one.";
        }

        // A rig file may ask for a long lag or a tight tolerance on purpose, to rehearse the fault.
        return Trailing(planned, Math.Min(LagS(rig), UsualLagS), axis =>
            Math.Max(rig.Safety.FollowingError[axis], SafetySettings.UsualErrorDeg) - UsualNoiseDeg);
    }

    /// <summary>What may spoil the recording, though it can be made.</summary>
    public static IEnumerable<string> Warnings(Plan plan, RigFile rig) =>
        from planned in plan.Steps.DistinctBy(planned => planned.Step.Line)
        from warning in WarningsOf(planned, rig)
        select $"Step {planned.Number}: {warning}";

    private static IEnumerable<string> WarningsOf(PlannedStep planned, RigFile rig)
    {
        var step = planned.Step;
        if (Trailing(planned, LagS(rig), axis => rig.Safety.FollowingError[axis] - WorstNoiseDeg) is { } risk)
        {
            yield return $"it may fault, since {risk}";
        }

        var axes = rig.Limits.Axes.Select(axis => (Axis: axis, Count: rig.UnitsPerCount(axis) ?? 0));
        if (axes.Select(each => Unresolved(step, each.Axis, each.Count)).OfType<string>().FirstOrDefault() is { } why)
        {
            yield return why;
        }

        foreach (var warning in (step as PlayStep)?.Warnings ?? [])
        {
            yield return warning;
        }
    }

    private static double LagS(RigFile rig) =>
        rig.Table is null ? rig.Virtual.Servo.LagS : rig.CanMoveTable ? UsualLagS : 0;

    private static string? Trailing(PlannedStep planned, double lagS, Func<Axis, double> spareDeg) =>
        AxisSet.Every.Turning
            .Select(axis => (Axis: axis, Speed: planned.Envelope.PeakSpeed[axis]))
            .Where(each => lagS * each.Speed > 0 && lagS * each.Speed > spareDeg(each.Axis))
            .Select(each => $"at {each.Speed:G3} deg/s, a table that lags by {lagS:G3} s trails its "
                + $"{each.Axis.Name()} by {lagS * each.Speed:G2}°, which is too near its following_error. Lower the "
                + "speed, or raise that.")
            .FirstOrDefault();

    /// <param name="count">The size of one of the encoder's counts; 0 if it is not known.</param>
    private static string? Unresolved(Step step, Axis axis, double count) => step switch
    {
        SineStep { Shape: var sine } when sine.Amplitude[axis] != 0 =>
            SineLimits.Problem(sine.Hz, sine.Amplitude[axis], sine.Cycles, count) is { } problem
                ? $"the {axis.Name()} sine {problem}."
                : null,
        NoiseStep when SineLimits.IsTooQuick(step.TopHz) =>
            $"Rig analyses motion up to {SineLimits.MaxHz} Hz, and this noise reaches {step.TopHz:G3} Hz.",
        NoiseStep { Shape: var noise } when count > 0 && NoisyFromHz(noise, axis, count) is { } hz =>
            $"above {hz:G2} Hz the encoder's noise is over a tenth of the {axis.Name()}'s power, which spoils "
            + "coherence and gain. Make the motion larger, or use a finer encoder.",
        _ => null,
    };

    private static double? NoisyFromHz(NoiseShape noise, Axis axis, double count) =>
        Enumerable.Range(noise.Cycles.First, noise.Cycles.Last - noise.Cycles.First + 1)
            .Select(cycles => (double?)(cycles / noise.Seconds))
            .FirstOrDefault(hz => Math.Pow(noise.SineAmplitude(axis, hz!.Value) / count, 2) * noise.Seconds / 2
                is > 0 and < 10 * NoiseCountsSquaredPerHz);
}
