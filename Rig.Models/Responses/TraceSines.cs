using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <param name="Axis">As the <see cref="TraceChannel"/> that showed the sine has it.</param>
internal sealed record FoundSine(Axis Axis, bool IsSensed, SineStretch Stretch, MeasuredSine Fit)
{
    public double Amplitude => Fit.Size(Axis).Amplitude;

    public Sense Sense => Axis.Turns() ? Sense.Turn : Sense.Force;

    /// <summary>In deg/s or g.</summary>
    public double Peak =>
        Amplitude * (Axis.Turns() ? RadPerS : RadPerS * RadPerS / Kinematics.GravityMPerS2);

    private double RadPerS => 2 * Math.PI * Stretch.Hz;
}

/// <summary>Finds the sines of a trace, once each, and not the cycles that irregular motion has by chance.</summary>
internal static class TraceSines
{
    /// <summary>A slower sine on a dial is found from the track's steps, which nothing has filtered.</summary>
    private const double DetailFromHz = 3;

    /// <summary>
    /// Noise and natural movement often look like a sine for a few cycles. So a brief sine counts only if the head is
    /// calm on both sides of it, and a longer one if on either side.
    /// </summary>
    private const int CyclesForOneCalmSide = 5, CyclesBeyondChance = 12;

    /// <summary>
    /// The head is calm if it turns back at most this often, as two moves would, within this many cycles.
    /// </summary>
    private const int MostCalmReversals = 2, CalmCycles = 6;

    private const double ShortestCalmS = 1.5;

    /// <summary>While the filter of quick motion opens, the start of a sine may pass for a sine of its own.</summary>
    private const double ShortestSineS = 0.28;

    /// <summary>Motion below this share of the sine's does not disturb the calm.</summary>
    private const double CalmShare = 0.2;

    /// <summary>A sine shows on each channel that it moves, and is taken from the channel that shows it best.</summary>
    public static List<FoundSine> Of(MotionTrack motion)
    {
        var found =
            from channel in TraceChannel.Of(motion)
            from stretch in new SineFinder(channel).Find()
            where stretch.EndS - stretch.StartS > ShortestSineS
            where channel.IsSensor || !channel.IsDetailed || stretch.Hz > DetailFromHz
            let fit = MeasuredSine.Fit(motion, stretch.Hz, stretch.CycleStartsS)
            where fit is not null
            let sine = new FoundSine(channel.Axis, channel.IsSensor, stretch, fit)
            where IsStimulus(sine) && MovesNothingElse(sine)
            orderby Rank(sine), channel.IsDetailed descending, sine.Amplitude * stretch.Cycles descending
            select sine;
        var kept = new List<FoundSine>();
        foreach (var sine in found)
        {
            var (hz, startS, endS) = (sine.Stretch.Hz, sine.Stretch.StartS, sine.Stretch.EndS);
            if (!kept.Exists(other =>
                Math.Min(other.Stretch.EndS, endS) - Math.Max(other.Stretch.StartS, startS) > 1 / hz))
            {
                kept.Add(sine);
            }
        }

        // A chance sine can make its neighbour look calm, so this repeats until none is dropped.
        while (kept.FindAll(sine => StandsOut(sine, kept, motion)) is var standing && standing.Count < kept.Count)
        {
            kept = standing;
        }

        return kept;

        // An accelerometer feels a tilt too, so it ranks last.
        static int Rank(FoundSine sine) => sine.IsSensed ? (sine.Axis.Turns() ? 0 : 3) : sine.Axis.Turns() ? 2 : 1;
    }

    /// <summary>A precise dial also shows ripples and hum that are too small to feel.</summary>
    private static bool IsStimulus(FoundSine sine) =>
        sine.Stretch.Hz < DetailFromHz || sine.Peak > sine.Sense.LeastStimulus();

    /// <summary>While another axis wanders, the cycles are not alike, and folding them would mix poses.</summary>
    private static bool MovesNothingElse(FoundSine sine)
    {
        const double WanderDeg = 3;
        return sine.IsSensed
            ? sine.Fit.SensedResidual(sine.Sense) < sine.Peak / 2
            : AxisSet.Gimbal.All(axis => axis == sine.Axis || sine.Fit[axis].Residual < WanderDeg);
    }

    private static bool StandsOut(FoundSine sine, List<FoundSine> all, MotionTrack motion)
    {
        var ((fromS, toS), hz, cycles) = (sine.Stretch.WithRamps, sine.Stretch.Hz, sine.Stretch.Cycles);
        var reachS = Math.Max(CalmCycles / hz, ShortestCalmS);
        bool IsCalm(double startS) => RestlessMotion
            .ReversalsS(motion, sine.Sense, startS, startS + reachS, CalmShare * sine.Peak, hz)
            .Where(timeS => !all.Exists(other =>
                timeS >= other.Stretch.WithRamps.FromS && timeS <= other.Stretch.WithRamps.ToS))
            .Take(MostCalmReversals + 1)
            .Count() <= MostCalmReversals;

        // A few cycles in the middle of a longer sine are the trace's noise.
        bool Surrounds(FoundSine other) =>
            other.Stretch.WithRamps.FromS < fromS && other.Stretch.WithRamps.ToS > toS && other.Stretch.Hz < hz / 2;
        return cycles >= CyclesBeyondChance || (cycles >= CyclesForOneCalmSide
            ? IsCalm(fromS - reachS) || IsCalm(toS)
            : !all.Exists(Surrounds) && IsCalm(fromS - reachS) && IsCalm(toS));
    }
}
