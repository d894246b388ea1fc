using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Health;
using Rig.Models.Recordings;

namespace Rig.Tests.Models.Synthetic;

/// <summary>
/// Feeds a unit to <see cref="UnitHealth"/> as the acquisition loop does, with an estimate that is up to some seconds
/// old.
/// </summary>
internal static class HealthReplay
{
    /// <param name="firstFitS">Fits take most of a test's time, so none is made before this.</param>
    /// <param name="gap">Spikes within this span are dropped, and the drop is reported as it happens.</param>
    /// <returns>The changes, each stamped with the time at which it was reported.</returns>
    public static IEnumerable<HealthChange> Changes(
        SyntheticUnit unit,
        double refitS,
        double firstFitS = 0,
        double untilS = double.PositiveInfinity,
        (double FromS, double ToS) gap = default)
    {
        var (health, spikes, motion) =
            (new UnitHealth(), new SpikeTrainBuilder(), new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 1));
        var waiting = new Queue<double>(unit.SpikeTimesS());
        var (checkS, fitS, dropped, estimate) = (0.0, firstFitS, false, default(VectorEstimate));
        foreach (var (nowS, pose) in unit.Positions().TakeWhile(sample => sample.TimeS < untilS))
        {
            motion.Add(nowS, pose);
            while (waiting.Count > 0 && waiting.Peek() <= nowS)
            {
                var timeS = waiting.Dequeue();
                var drops = timeS >= gap.FromS && timeS < gap.ToS;
                if (drops)
                {
                    health.NoteGap(timeS);
                }
                else
                {
                    spikes.Add(timeS, afterGap: dropped);
                }

                dropped = drops;
            }

            if (nowS >= checkS)
            {
                var recording = new UnitRecording(spikes.Snapshot(), motion.Snapshot(), []);
                foreach (var change in health.Check(recording, estimate))
                {
                    yield return change with { TimeS = nowS };
                }

                (estimate, fitS) = nowS >= fitS
                    ? (VectorEstimator.Estimate(recording), nowS + refitS)
                    : (estimate, fitS);
                checkS += 0.1;
            }
        }
    }
}
