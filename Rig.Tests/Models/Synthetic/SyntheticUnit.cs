using MathNet.Numerics.Distributions;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Tests.Models.Synthetic;

/// <summary>
/// A random otolith unit and its recording. It shares no code with the virtual rig or the product's kinematics, so a
/// mistake there cannot cancel itself here.
/// </summary>
internal sealed record SyntheticUnit(int Seed, Vec3 Vector, double F0Sps, double KSps, double N)
{
    private const double CountDeg = 360.0 / 1024;

    public TiltPath Path { get; init; } = TiltPath.TwoSweeps();

    public IntervalLaw Intervals { get; init; } = IntervalLaws.Exwald(0.03);

    /// <summary>The rate is held over steps this long.</summary>
    public double StepS { get; init; } = 0.004;

    public double LeadS { get; init; }

    public double MissedShare { get; init; }

    public double FalseShare { get; init; }

    /// <summary>All the false spikes come after this time.</summary>
    public double FalseFromS { get; init; }

    /// <summary>
    /// The standard deviation of a random gain on the rate, which wanders with a time constant of 20 s.
    /// </summary>
    public double Wander { get; init; }

    /// <summary>The share by which the rate overshoots a change, fading with a time constant of 6 s.</summary>
    public double Adaptation { get; init; }

    /// <summary>A factor on the rate, by time.</summary>
    public Func<double, double> Gain { get; init; } = _ => 1;

    public double LostAtS { get; init; } = double.PositiveInfinity;

    /// <summary>The rate of random triggers once the unit is lost.</summary>
    public double NoiseSps { get; init; }

    public double StampS { get; init; } = 1e-6;

    public double PositionHz { get; init; } = 250;

    /// <summary>The vector uniform on the sphere, f0 in 3–30, K in 50–100 and n in 0.9–1.6.</summary>
    public static SyntheticUnit Draw(int seed)
    {
        var random = Stream(seed, 0);
        var vector = new Vec3(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1))
            .Normalized();
        return new SyntheticUnit(
            seed, vector, 3 + 27 * random.NextDouble(), 50 + 50 * random.NextDouble(), 0.9 + 0.7 * random.NextDouble());
    }

    public UnitRecording Record() => new(SpikeTrain.FromTimes(SpikeTimesS()), Track(), []);

    public double RateSps(double timeS)
    {
        const double HalfS = 0.001;
        var shear = Shear(timeS)
            + (LeadS == 0 ? 0 : LeadS * (Shear(timeS + HalfS) - Shear(Math.Max(0, timeS - HalfS))) / (2 * HalfS));
        return Math.Max(0, Gain(timeS) * (F0Sps + KSps * Math.Pow((1 + Math.Clamp(shear, -1, 1)) / 2, N)));
    }

    /// <summary>The path as a noisy 10-bit encoder reads it.</summary>
    public IEnumerable<(double TimeS, Pose Pose)> Positions()
    {
        var random = Stream(Seed, 1);
        for (var i = 0; i <= Path.DurationS * PositionHz; i++)
        {
            var (pitch, roll) = Path.At(i / PositionHz);
            yield return (i / PositionHz, new Pose(Read(pitch), Read(roll)));
        }

        double Read(double deg) => CountDeg * Math.Round(deg / CountDeg + Normal.Sample(random, 0, 0.5));
    }

    public List<double> SpikeTimesS()
    {
        var random = Stream(Seed, 2);
        var timesS = Fire(random);
        var falseCount = (int)(FalseShare * timesS.Count);
        timesS.RemoveAll(_ => random.NextDouble() < MissedShare);
        timesS.AddRange(Enumerable.Range(0, falseCount).Select(_ =>
            double.Lerp(FalseFromS, Math.Min(Path.DurationS, LostAtS), random.NextDouble())));
        for (var timeS = LostAtS; NoiseSps > 0 && (timeS += Exponential.Sample(random, NoiseSps)) < Path.DurationS;)
        {
            timesS.Add(timeS);
        }

        return [.. timesS.Select(timeS => StampS * Math.Round(timeS / StampS)).Order()];
    }

    private static MathNet.Numerics.Random.MersenneTwister Stream(int seed, int purpose) =>
        new(3 * seed + purpose, threadSafe: false);

    public MotionTrack Track()
    {
        var builder = new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 1);
        foreach (var (timeS, pose) in Positions())
        {
            builder.Add(timeS, pose);
        }

        return builder.Finish();
    }

    private List<double> Fire(Random random)
    {
        const double WanderS = 20;
        const double AdaptationS = 6;
        var adaptedSps = RateSps(0);
        var (timesS, draw) = (new List<double>(), Intervals(random));
        var (left, wander) = (random.NextDouble(), Normal.Sample(random, 0, Wander));
        for (var step = 0; (step + 1) * StepS <= Math.Min(Path.DurationS, LostAtS); step++)
        {
            wander += Wander == 0
                ? 0
                : Normal.Sample(random, -wander * StepS / WanderS, Wander * Math.Sqrt(2 * StepS / WanderS));
            var rateSps = Math.Exp(wander) * RateSps((step + 0.5) * StepS);
            adaptedSps += (rateSps - adaptedSps) * StepS / AdaptationS;
            rateSps = Math.Max(rateSps + Adaptation * (rateSps - adaptedSps), 0);
            for (; left < rateSps * StepS; left += draw(rateSps))
            {
                timesS.Add(step * StepS + left / rateSps);
            }

            left -= rateSps * StepS;
        }

        return timesS;
    }

    private double Shear(double timeS)
    {
        var (pitchDeg, rollDeg) = Path.At(timeS);
        var (p, r) = (pitchDeg * Math.PI / 180, rollDeg * Math.PI / 180);
        return Vector.X * Math.Sin(p) + (Vector.Y * Math.Sin(r) - Vector.Z * Math.Cos(r)) * Math.Cos(p);
    }
}
