using Rig.Data.RunFolders;
using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Engine.Acquiring;
using Rig.Models.Geometry;

namespace Rig.Tests.Engine.Acquiring;

public class StreamMergerTests
{
    [Fact]
    public void A_spike_waits_for_the_next_position_and_takes_the_pose_between()
    {
        var merger = new StreamMerger(originUs: 1000);

        Assert.Empty(merger.Merge([At(1000, 10)], [500, 2000], []).Spikes);
        Assert.Equal(
            [new SpikeRow(1000, null, new Pose(11, 0)), new SpikeRow(3000, 2000, new Pose(13, 0))],
            merger.Merge([At(5000, 14)], [4000], []).Spikes);
    }

    [Theory]
    [InlineData(SampleKind.Spikes)]
    [InlineData(SampleKind.Position)]
    public void No_interval_spans_a_gap_in_either_stream(SampleKind stream)
    {
        var batch = new StreamMerger(0).Merge(
            [At(0, 0), At(9000, 0)], [1000, 2000, 5000, 6000], [new StreamGap(stream, 2000, 5000, 3, 0, "overflow")]);

        Assert.Equal([null, 1000, null, 1000], batch.Spikes.Select(spike => spike.IntervalUs));
        Assert.Equal(3, Assert.Single(batch.Gaps).Lost);
    }

    [Fact]
    public void A_silence_of_the_encoder_is_a_gap_in_which_spikes_are_kept_without_a_pose()
    {
        var batch = new StreamMerger(0).Merge([At(0, 0), At(150_000, 3)], [70_000, 160_000], [], last: true);

        Assert.Equal([new SpikeRow(70_000, null, null), new SpikeRow(160_000, null, null)], batch.Spikes);
        Assert.Equal((0, 150_000), (Assert.Single(batch.Gaps).StartUs, batch.Gaps[0].EndUs));
    }

    [Theory]
    [InlineData(new[] { 1020, 1023, 2, 64 }, 382.5)]
    [InlineData(new[] { 1020, 1023, 512, 2, 64 }, 382.5)]
    [InlineData(new[] { 1020, 700, 300, 2, 1020, 960 }, 337.5)]
    public void Angles_unwrap_through_the_encoders_jump_and_any_glitch_in_it(int[] counts, double lastDeg)
    {
        var sensor = new AxisCalibration(0, 1, 360.0 / 1024, Wraps: true);
        var decoder = new PoseDecoder(new EncoderCalibration(sensor, sensor), 10, new Pose(350, 0));

        Assert.Equal(
            lastDeg,
            counts.Select(count => decoder.Decode(new EncoderSample(0, count, 0))).ToList()[^1].Pose.PitchDeg,
            1e-9);
    }

    private static PositionRow At(long timeUs, double pitchDeg) => new(timeUs, new Pose(pitchDeg, 0), 0, 0);
}
