using Rig.Engine.Rigs;
using Rig.Models.Geometry;
using Rig.Simulation.Devices;

namespace Rig.Engine.Protocols;

/// <summary>Whether motion that is within the limits can also be followed, measured and analysed.</summary>
internal static class Fidelity
{
    private const double AnalysedHz = 20;

    /// <summary>A smaller sine is mostly the encoder's rounding and noise.</summary>
    private const double LeastCounts = 0.75;

    /// <summary>The power of an encoder's noise and rounding, at 250 samples a second, in counts² per Hz.</summary>
    private const double NoiseCountsSquaredPerHz = (0.25 + 1 / 12.0) / 125;

    /// <summary>What sag, rounding and noise take of the following error within seconds, and at their worst.</summary>
    private const double SoonTakenDeg = 1, WorstTakenDeg = 1.4;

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
            Math.Max(rig.Safety.FollowingError[axis], SafetySettings.UsualErrorDeg) - SoonTakenDeg);
    }

    /// <summary>What may spoil the recording, though it can be made.</summary>
    public static IEnumerable<string> Warnings(Plan plan, RigFile rig) =>
        from planned in plan.Steps.DistinctBy(planned => planned.Step.Line)
        from warning in WarningsOf(planned, rig)
        select $"Step {planned.Number}: {warning}";

    private static IEnumerable<string> WarningsOf(PlannedStep planned, RigFile rig)
    {
        var step = planned.Step;
        if (Trailing(planned, LagS(rig), axis => rig.Safety.FollowingError[axis] - WorstTakenDeg) is { } risk)
        {
            yield return $"it may fault, since {risk}";
        }

        if (step is not PlayStep && step.TopHz > AnalysedHz)
        {
            yield return $"Rig analyses motion up to {AnalysedHz} Hz, and this reaches {step.TopHz:G3} Hz.";
        }

        foreach (var axis in rig.Limits.Axes)
        {
            if (rig.UnitsPerCount(axis) is { } count && Unresolved(planned, axis, count) is { } warning)
            {
                yield return $"{warning} Make the motion larger, or use a finer encoder.";
            }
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

    private static string? Unresolved(PlannedStep planned, Axis axis, double count)
    {
        if (planned.Step is NoiseStep { Shape: var noise })
        {
            var lost = Enumerable.Range(noise.Cycles.First, noise.Cycles.Last - noise.Cycles.First + 1)
                .Select(cycles => cycles / noise.Seconds)
                .Where(hz => Math.Pow(noise.SineAmplitude(axis, hz) / count, 2) * noise.Seconds / 2
                    is > 0 and < 10 * NoiseCountsSquaredPerHz);
            return lost.Select(hz =>
                    $"above {hz:G2} Hz the encoder's noise is over a tenth of the {axis.Name()}'s power, which lowers "
                    + "coherence and gain.")
                .FirstOrDefault();
        }

        var counts = (planned.Envelope.Max - planned.Envelope.Min)[axis] / 2 / count;
        return planned.Step is SineStep or PlayStep && counts is > 1e-6 and < LeastCounts
            ? $"the {axis.Name()} swings by only ±{counts:G2} of the encoder's counts, too little to measure well."
            : null;
    }
}
