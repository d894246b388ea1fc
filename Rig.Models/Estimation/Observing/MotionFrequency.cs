using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation.Observing;

/// <summary>The frequency about which a stimulus has its power. It is exact for a steady sine.</summary>
internal static class MotionFrequency
{
    /// <summary>The track keeps nothing faster.</summary>
    public const double FastestHz = 20;

    /// <summary>Where the track has no quick motion, its smoothing leaves too little of anything faster.</summary>
    public const double FastestSmoothedHz = 3;

    private const double LeastHz = 0.001;

    private static readonly (double Sin, double Cos)[] Turns =
        [.. Enumerable.Range(0, 100).Select(hundredths => double.SinCosPi(hundredths / 50.0))];

    /// <summary>The fastest that a trace follows. With under five samples a cycle, gains come out high.</summary>
    public static double FollowedHz(MotionTrack track) => Math.Min(FastestHz, Math.Round(0.2 / track.LeastSampleS));

    /// <summary>
    /// The highest whole frequency at which some second of the motion has a fair share of the power that any has above
    /// 2 Hz. A fit says nothing reliable beyond it.
    /// </summary>
    public static double PlayedHz(MotionTrack track, Sense sense)
    {
        const int Points = 100, MostSeconds = 120, LowestHz = 2;
        const double LeastShare = 0.01;
        var quickS = Enumerable.Range(0, (int)(track.EndS - track.StartS)).Select(second => track.StartS + second)
            .Where(fromS => track.HasQuickMotion(fromS + 0.5, fromS + 0.5)).ToList();
        var (powers, values) = (new double[(int)FastestHz + 1], new Vec3[Points]);
        foreach (var fromS in quickS.Where((_, i) => i % (quickS.Count / MostSeconds + 1) == 0))
        {
            for (var i = 0; i < Points; i++)
            {
                var sample = track.InDetailAt(fromS + (double)i / Points);
                values[i] = (1 - Turns[i].Cos) * (sense == Sense.Turn ? sample.TurnDegPerS : sample.FeltG);
            }

            for (var hz = LowestHz; hz < powers.Length; hz++)
            {
                var (real, imaginary) = (default(Vec3), default(Vec3));
                for (var i = 0; i < Points; i++)
                {
                    var (sin, cos) = Turns[hz * i % Points];
                    (real, imaginary) = (real + cos * values[i], imaginary + sin * values[i]);
                }

                powers[hz] = double.MaxNumber(powers[hz], real.Dot(real) + imaginary.Dot(imaginary));
            }
        }

        var least = LeastShare * powers.Max();
        return Array.FindLastIndex(powers, power => power > least);
    }

    /// <summary>
    /// Whether the track has lost much of the turning in its trace: that is too quick, or was sampled too seldom.
    /// </summary>
    public static bool IsLost(MotionTrack track, Observations turns)
    {
        const int Samples = 400;
        const double KeptPower = 0.7;
        const double NoiseDegPerS = 10;
        double raw = 0, smoothed = 0;
        for (var i = 0; i < turns.Count; i += turns.Count / Samples + 1)
        {
            var middleS = turns[i].StartS + (turns[i].Pieces / 2 + 0.5) * turns[i].DurationS / turns[i].Pieces;
            var rawDegPerS =
                track.AngularVelocityDegPerS(middleS - MotionTrack.StepS, middleS + MotionTrack.StepS).Length;
            if (double.IsFinite(rawDegPerS))
            {
                // Quick motion is kept whole. It counts too, or the moment before it is noticed would decide alone.
                var power = Math.Pow(FilterBank.TurnDegPerS * turns.Middle(i).Now.Length, 2);
                raw += turns[i].IsQuick ? power : rawDegPerS * rawDegPerS - NoiseDegPerS * NoiseDegPerS;
                smoothed += power;
            }
        }

        return smoothed < KeptPower * raw;
    }

    /// <summary>
    /// In a trace that is sampled slowly, small quick motion looks like the encoder's noise. But a fibre follows it.
    /// </summary>
    public static bool FollowsJitter(MotionTrack track, Observations intervals)
    {
        const double SlowSampleS = 0.04, ReachS = 0.03, LeastZ = 5;
        if (track.LeastSampleS < SlowSampleS)
        {
            return false;
        }

        var all = Enumerable.Range(0, intervals.Count).Select(i => intervals[i]).ToList();
        var meanLog = all.Average(each => Math.Log(each.ObservedSps));

        // The slope of a dial and its bend, so that a response of any phase shows.
        return AxisSet.Every.Any(axis => Follows(axis, (early, _, late) => late - early)
            || Follows(axis, (early, middle, late) => late - 2 * middle + early));

        bool Follows(Axis axis, Func<double, double, double, double> shape)
        {
            var products = all.Select(each => (Math.Log(each.ObservedSps) - meanLog)
                * shape(Dial(each, -ReachS), Dial(each, 0), Dial(each, ReachS))).Where(double.IsFinite).ToList();
            return Math.Abs(products.Sum()) > LeastZ * Math.Sqrt(products.Sum(product => product * product));

            double Dial(Observation each, double laterS) =>
                track.At(each.StartS + each.DurationS / 2 + laterS).Pose[axis];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Hz(Observations data)
    {
        var (sum, squares, passed) = (default(Vec3), 0.0, Vector256<float>.Zero);
        for (var i = 0; i < data.Count; i++)
        {
            ref readonly var stimulus = ref data.Middle(i);
            sum += stimulus.Now;
            squares += stimulus.Now.Dot(stimulus.Now);
            passed += stimulus.X * stimulus.X + stimulus.Y * stimulus.Y + stimulus.Z * stimulus.Z;
        }

        // A high-pass filter leaves half the power at its corner, so the one nearest to that says the most.
        var power = Math.Max(squares - sum.Dot(sum) / data.Count, 1e-30);
        var filter = Enumerable.Range(0, FilterBank.Filters).MinBy(each => Math.Abs(passed[each] / power - 0.5));
        var share = Math.Clamp(passed[filter] / power, 0.01, 0.99);
        return Math.Clamp(
            Math.Sqrt(share / (1 - share)) / (2 * Math.PI * FilterBank.TimeConstantsS[filter]), LeastHz, FastestHz);
    }
}
