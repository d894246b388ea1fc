using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Tests.Models.Recordings;

public class StimulusReaderTests
{
    private const int CupulaFilter = 5;
    private const double CupulaS = 5.7;

    [Fact]
    public void A_steady_turn_fades_from_a_filter_with_its_time_constant()
    {
        var reader = new StimulusReader(Track(40, timeS => 20 * Math.Max(0, timeS - 10)).Finish(), Sense.Turn);

        Assert.True(reader.TryRead(16, out var stimulus));

        Assert.Equal(0.2, stimulus.Now.Y, 1e-4);
        Assert.Equal(0.2 * Math.Exp(-6 / CupulaS), stimulus.Output(CupulaFilter).Y, 1e-4);
    }

    [Fact]
    public void A_time_reads_the_same_in_any_order_and_from_any_snapshot()
    {
        static double PitchDeg(double timeS) => 50 * Math.Sin(timeS / 3);
        var inOrder = new StimulusReader(Track(60, PitchDeg).Finish(), Sense.Force);
        var growing = Track(30, PitchDeg);
        new StimulusReader(growing.Snapshot(), Sense.Force).TryRead(29.5, out _);
        var jumping = new StimulusReader(Track(60, PitchDeg, growing).Finish(), Sense.Force);
        double[] timesS = [0.01, 2.56, 2.58, 17.3, 29.9, 55];

        var expected = timesS.Select(timeS => (inOrder.TryRead(timeS, out var stimulus), stimulus)).ToList();

        Assert.Equal(
            expected, timesS.Reverse().Select(timeS => (jumping.TryRead(timeS, out var stimulus), stimulus)).Reverse());
    }

    [Fact]
    public void The_head_is_taken_to_have_moved_steadily_through_a_gap()
    {
        var builder = Track(10, _ => 0);
        builder.Add(16, new Pose(90, 0));
        builder.Add(16.5, new Pose(90, 0));
        var reader = new StimulusReader(builder.Finish(), Sense.Force);

        Assert.False(reader.TryRead(13, out _));
        Assert.True(reader.TryRead(16.05, out var stimulus));
        Assert.Equal((1 - Math.Exp(-6 / CupulaS)) * CupulaS / 6, stimulus.Output(CupulaFilter).X, 0.01);
    }

    private static MotionTrackBuilder Track(
        double durationS, Func<double, double> pitchDeg, MotionTrackBuilder? builder = null)
    {
        builder ??= new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 1);
        for (var i = 0; i <= 100 * durationS; i++)
        {
            builder.Add(i / 100.0, new Pose(pitchDeg(i / 100.0), 0));
        }

        return builder;
    }
}
