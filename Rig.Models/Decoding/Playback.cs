using MathNet.Numerics.Distributions;
using Rig.Models.Estimation.Fitting;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Noise;
using Rig.Models.Estimation.Observing;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Decoding;

/// <summary>
/// Plays one test motion to fitted models, for the spikes that their fibres would have fired together.
/// </summary>
internal static class Playback
{
    private const double DurationS = 122;
    private const double StepS = 0.01;

    /// <summary>The fit's law of intervals is drawn from on a grid, this many SDs to either side.</summary>
    private const double Reach = 8;

    private const int Cells = 1600;

    /// <summary>From level and still, over the whole sphere, at up to 25 deg/s on each axis.</summary>
    public static MotionTrack Motion()
    {
        var builder = new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 1);
        for (var step = 0; step * StepS <= DurationS; step++)
        {
            var timeS = step * StepS;
            double Sine(double deg, double hz) => deg * double.SinPi(2 * hz * timeS);
            var eased = 1 - Math.Exp(-timeS * timeS / 9);
            var pitchDeg = Sine(65, 0.031) + Sine(10, 0.11) + Sine(2.5, 0.29);
            var rollDeg = Sine(170, 0.012) + Sine(8, 0.13) + Sine(3, 0.23);
            builder.Add(timeS, eased * new Pose(pitchDeg, rollDeg));
        }

        return builder.Finish();
    }

    /// <summary>
    /// The model that fires is one of those that the fit left open, so the decoder's tuning is as wrong as it would be.
    /// </summary>
    public static SpikeTrain Spikes(FibreFit fit, MotionTrack motion, Random random)
    {
        var timesS = Enumerable.Range(0, (int)((motion.EndS - motion.StartS) / StepS))
            .Select(step => motion.StartS + (step + 0.5) * StepS).ToList();
        var ratesSps = Draw(fit.Belief, random).RatesSps(motion, timesS);
        var draw = Intervals(fit.Noise!, random);
        var spikes = new SpikeTrainBuilder();
        var untilSpike = random.NextDouble();
        foreach (var (timeS, rateSps) in timesS.Zip(ratesSps))
        {
            for (; untilSpike < rateSps * StepS; untilSpike += draw(rateSps))
            {
                spikes.Add(timeS - StepS / 2 + untilSpike / rateSps);
            }

            untilSpike -= rateSps * StepS;
        }

        return spikes.Snapshot();
    }

    /// <summary>Draws each parameter in turn, given those before it.</summary>
    private static RateModel Draw(Belief belief, Random random)
    {
        const double Spent = 1e-9;
        var left = belief.Covariance.Scaled(1);
        var step = new double[Parameter.Count];
        for (var p = 0; p < Parameter.Count; p++)
        {
            if (left[p, p] > Spent * belief.Covariance[p, p])
            {
                var sd = Math.Sqrt(left[p, p]);
                var column = Enumerable.Range(0, Parameter.Count).Select(q => left[q, p] / sd).ToArray();
                Numerics.SquareMatrix.AddScaled(step, Normal.Sample(random, 0, 1), column);
                left.AddOuter(-1, column);
            }
        }

        return belief.Model.Moved(step);
    }

    /// <summary>Gives the integral of the rate over the next interval.</summary>
    private static Func<double, double> Intervals(IntervalNoise noise, Random random)
    {
        static double Deviations(double cell) => Reach * (2 * cell / Cells - 1);
        var law = new Categorical([.. Enumerable.Range(0, Cells)
            .Select(cell => Math.Exp(-noise.Loss.At(Deviations(cell + 0.5)).Loss))], random);
        return rateSps =>
        {
            var scatter = new Observation { PredictedSps = rateSps };
            noise.Scatter.Weigh(ref scatter);
            return Math.Exp(scatter.Centre + Deviations(law.Sample() + random.NextDouble()) / scatter.Precision);
        };
    }
}
