using Rig.Data.Figures;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Tests.Data.Figures;

/// <summary>One pitch sweep at 10 deg/s, of a unit with no noise that fires 10 + 40 (1 + sin pitch) spikes/s.</summary>
internal static class HandMadeUnit
{
    public static RateLaw Law { get; } = new(new Vec3(1, 0, 0), 10, 80, 1, 0);

    public static double RateSps(double timeS) => 10 + 40 * (1 + double.SinPi(timeS / 18));

    /// <summary>A recording with the estimator's own fit, for figures that draw the fitted rate.</summary>
    public static FittedUnit Fitted(UnitRecording recording) => new(recording, VectorEstimator.Estimate(recording));

    public static FittedUnit Sweeping(
        double seconds = 36, double silentFromS = double.PositiveInfinity, (double FromS, double ToS) gap = default)
    {
        var (motion, spikes) = (new MotionTrackBuilder(HeadMount.Aligned, 0.1), new SpikeTrainBuilder());
        for (var timeS = 0.0; timeS <= seconds; timeS += 0.01)
        {
            motion.Add(timeS, new Pose(10 * timeS, 0));
        }

        for (var (timeS, lost) = (0.0, false); timeS < Math.Min(seconds, silentFromS);
            timeS += 1 / RateSps(timeS + 0.5 / RateSps(timeS)))
        {
            var inGap = timeS > gap.FromS && timeS < gap.ToS;
            if (!inGap)
            {
                spikes.Add(timeS, afterGap: lost);
            }

            lost = inGap;
        }

        var step = new StepSpan(1, StepKind.Move, null, true, 0, seconds, Pose.Level, new Pose(10 * seconds, 0));
        var recording = new UnitRecording(spikes.Snapshot(), motion.Finish(), [step]);
        return new FittedUnit(recording, new VectorEstimate(Law, 0.2, 0, []));
    }
}
