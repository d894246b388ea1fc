using Rig.Models.Geometry;
using Rig.Models.Intervals;
using Rig.Models.Recordings;

namespace Rig.Tests.Models.Intervals;

public class StepIntervalsTests
{
    private static readonly Pose Tilted = new(30, 0);

    [Fact]
    public void Without_a_rest_label_each_hold_stands_alone()
    {
        var steps = StepIntervals.Of(Recording(Hold(1, 0, 4), Move(2, 4, 5), Hold(3, 5, 10)));

        Assert.Equal(
            [(1, 20.0), (3, 10.0)],
            steps.Select(step => (step.Step.Number, Math.Round(step.IntervalsMs.Average(), 6))));
        Assert.All(steps, step => Assert.Empty(step.Warnings));
    }

    [Fact]
    public void A_rest_label_chooses_its_step()
    {
        var steps = StepIntervals.Of(Recording(Hold(1, 0, 4), Hold(3, 5, 10) with { Label = "rest" }));

        Assert.Equal(3, Assert.Single(steps).Step.Number);
    }

    [Theory]
    [InlineData(Axis.Sled, 0.2, false)]
    [InlineData(Axis.Yaw, 40, false)]
    [InlineData(Axis.Sled, 0.002, true)]
    public void A_hold_is_not_still_while_the_table_slides_or_yaws(Axis axis, double amplitude, bool isStill)
    {
        var motion = new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 1);
        for (var timeS = 0.0; timeS < 4; timeS += 0.01)
        {
            motion.Add(timeS, Pose.Level.With(axis, amplitude * double.SinPi(timeS)));
        }

        Assert.Equal(isStill, StepIntervals.IsStill(motion.Finish(), Hold(1, 0, 4)));
    }

    [Fact]
    public void A_move_labelled_rest_gives_no_intervals()
    {
        var step = Assert.Single(StepIntervals.Of(Recording(Move(1, 0, 10) with { Label = "rest" })));

        Assert.Empty(step.IntervalsMs);
        Assert.Contains("moves the table", Assert.Single(step.Warnings));
    }

    [Fact]
    public void A_hold_in_which_the_table_moved_keeps_its_longest_still_stretch()
    {
        var step = Assert.Single(StepIntervals.Of(Recording(Hold(1, 0, 7))));

        Assert.All(step.IntervalsMs, intervalMs => Assert.Equal(20, intervalMs, 1e-6));
        Assert.InRange(step.IntervalsMs.Length, 195, 210);
        Assert.Contains("table moved", Assert.Single(step.Warnings));
    }

    [Fact]
    public void A_hold_that_never_ended_is_read_to_the_last_spike_and_not_across_its_gap()
    {
        var step = Assert.Single(StepIntervals.Of(Recording(Hold(1, 5, double.PositiveInfinity))));
        var gapped = Assert.Single(StepIntervals.Of(Recording([Hold(1, 5, 10)], gapS: (6, 7))));

        // The first interval is lost to the jump into the pose.
        Assert.Equal(498, step.IntervalsMs.Length);
        Assert.Contains("cut short", Assert.Single(step.Warnings));
        Assert.Equal((397, 10), (gapped.IntervalsMs.Length, Math.Round(gapped.IntervalsMs.Max())));
        Assert.Contains("gap", Assert.Single(gapped.Warnings));
    }

    [Fact]
    public void A_level_hold_shows_the_unit_at_rest_though_a_tilted_one_is_longer() =>
        Assert.Equal(1, StepIntervals.Resting(Recording(Hold(1, 0, 4), Hold(3, 5, 10)))!.Step.Number);

    private static StepSpan Hold(int number, double startS, double endS) =>
        Move(number, startS, endS) with { Kind = StepKind.Hold };

    private static StepSpan Move(int number, double startS, double endS) =>
        new(number, StepKind.Move, null, true, startS, endS, PoseAt(startS), PoseAt(startS));

    private static Pose PoseAt(double timeS) => Math.Clamp(timeS - 4, 0, 1) * Tilted;

    private static UnitRecording Recording(params StepSpan[] steps) => Recording(steps, gapS: default);

    /// <summary>Level with 20 ms intervals until 4 s, and tilted with 10 ms intervals from 5 s to 10 s.</summary>
    private static UnitRecording Recording(StepSpan[] steps, (double From, double To) gapS)
    {
        var (spikes, motion) = (new SpikeTrainBuilder(), new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 1));
        for (var tick = 0; tick < 1000; tick++)
        {
            var timeS = 0.005 + 0.01 * tick;
            motion.Add(timeS, PoseAt(timeS));
            if ((timeS > 4.5 || tick % 2 == 0) && !(timeS > gapS.From && timeS < gapS.To))
            {
                spikes.Add(timeS, afterGap: timeS > gapS.To && timeS < gapS.To + 0.01);
            }
        }

        return new(spikes.Snapshot(), motion.Finish(), steps);
    }
}
