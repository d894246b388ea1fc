using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>One dial, or one component of a sensor, at even times. It is NaN where the motion is unknown.</summary>
/// <param name="Axis">The dial or, for a sensor, the one that would give the same motion to a level head.</param>
/// <param name="FirstS">The time of the first value.</param>
/// <param name="Noise">The standard deviation of each value.</param>
/// <param name="SmallestSwing">Less than this, from peak to peak, is no motion.</param>
internal sealed record TraceChannel(
    Axis Axis, bool IsSensor, double FirstS, double StepS, double[] Values, double Noise, double SmallestSwing)
{
    /// <summary>Quick motion is filtered, and keeps about this much of the noise's band.</summary>
    private const double KeptNoiseHz = 10;

    /// <summary>Quick motion is read at the points at which the track keeps it.</summary>
    public bool IsDetailed => StepS < MotionTrack.StepS;

    /// <summary>Values this far apart have independent noise.</summary>
    public double NoiseLastsS => IsDetailed ? 0.5 / KeptNoiseHz : StepS;

    /// <summary>A microsecond late, so that rounding cannot put a cycle that starts here before the track.</summary>
    public double StartS => TimeS(-0.5) + 1e-6;

    /// <summary>Each dial at the track's steps, and in detail wherever there is quick motion or a sensor.</summary>
    public static IEnumerable<TraceChannel> Of(MotionTrack motion) => AxisSet.Every
        .Select(axis => ByStep(motion, axis))
        .Concat(QuickSpans(motion).SelectMany(span => InDetail(motion, span.FromS, span.ToS)));

    public double TimeS(double index) => FirstS + index * StepS;

    /// <summary>NaN unless all of the cycle is known.</summary>
    public FittedSine Cycle(double hz, double startS)
    {
        var (first, end) = (IndexAt(startS), IndexAt(startS + 1 / hz));
        var phases = new (double, double)[end - first];
        for (var i = 0; i < phases.Length; i++)
        {
            phases[i] = double.SinCosPi(2 * hz * (TimeS(first + i) - startS));
        }

        return FittedSine.Of(phases, i => first >= 0 && end <= Values.Length ? Values[first + i] : double.NaN);
    }

    private static TraceChannel ByStep(MotionTrack motion, Axis axis)
    {
        var values = new double[motion.Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = motion.Samples[i] is { IsKnown: true } sample && IsRead(axis, motion.NoiseAt(motion.TimeS(i)))
                ? sample.Pose[axis]
                : double.NaN;
        }

        // A video's frames are slower than the steps, so neighbouring steps share their noise and would hide it.
        var lag = motion.NoiseAt(motion.EndS).SampleS > 1.25 * MotionTrack.StepS ? 2 : 1;
        var smallest = axis.Turns() ? 0.1 : 1e-3;
        return new(axis, false, motion.TimeS(0), MotionTrack.StepS, values, NoiseOf(values, lag), smallest);
    }

    /// <summary>Where a sensor gave the motion, the dial was only worked out from the sensor.</summary>
    private static bool IsRead(Axis axis, TraceNoise noise) =>
        noise.Sensor(axis.Turns() ? Sense.Turn : Sense.Force) is null;

    /// <summary>Estimates the noise from fourth differences, which leave little of any slow motion.</summary>
    private static double NoiseOf(double[] at, int lag)
    {
        const double MedianOfUnitNoise = 5.64;
        var stride = at.Length / 2000 + 1;
        List<double> bends = [.. Enumerable.Range(0, Math.Max(0, at.Length - 4 * lag) / stride)
            .Select(k => k * stride)
            .Select(i => at[i] - 4 * at[i + lag] + 6 * at[i + 2 * lag] - 4 * at[i + 3 * lag] + at[i + 4 * lag])
            .Select(Math.Abs)
            .Where(double.IsFinite).Order()];
        return bends.Count == 0 ? 0 : bends[bends.Count / 2] / MedianOfUnitNoise;
    }

    /// <summary>The spans of quick motion, in whole seconds so that a brief lull does not split one.</summary>
    private static IEnumerable<(double FromS, double ToS)> QuickSpans(MotionTrack motion)
    {
        for (var (fromS, toS) = (motion.StartS, motion.StartS); fromS < motion.EndS; fromS = ++toS)
        {
            while (toS < motion.EndS && motion.HasQuickMotion(toS, toS + 1))
            {
                toS++;
            }

            if (toS > fromS)
            {
                yield return (fromS, Math.Min(toS, motion.EndS));
            }
        }
    }

    private static IEnumerable<TraceChannel> InDetail(MotionTrack motion, double fromS, double toS)
    {
        const double StepS = FineSignal.CellS;
        var noise = motion.NoiseAt(toS);
        foreach (var axis in AxisSet.Every.Where(axis => IsRead(axis, noise)))
        {
            var smallest = axis.Turns() ? 0.01 : 3e-6;
            yield return Channel(axis, false, sample => sample.Pose[axis], noise.Dials[axis], smallest);
        }

        foreach (var sense in Senses.Both.Where(sense => noise.Sensor(sense) is not null))
        {
            foreach (var (direction, turn) in Senses.HeadAxes.Zip([Axis.Roll, Axis.Pitch, Axis.Yaw]))
            {
                yield return Channel(
                    sense == Sense.Turn ? turn : Axis.Sled,
                    true,
                    sample => direction.Dot(sense.In(sample)),
                    direction.Dot(noise.Sensor(sense)!.Value),
                    2 * sense.LeastStimulus());
            }
        }

        TraceChannel Channel(Axis axis, bool isSensor, Func<MotionSample, double> read, double perHz, double smallest)
        {
            var values = new double[(int)((toS - fromS) / StepS)];
            for (var i = 0; i < values.Length; i++)
            {
                var sample = motion.InDetailAt(fromS + (i + 0.5) * StepS);
                values[i] = sample.IsKnown ? read(sample) : double.NaN;
            }

            return new(axis, isSensor, fromS + StepS / 2, StepS, values, Math.Sqrt(KeptNoiseHz * perHz), smallest);
        }
    }

    private int IndexAt(double timeS) => (int)Math.Floor((timeS - FirstS) / StepS + 0.5);
}
