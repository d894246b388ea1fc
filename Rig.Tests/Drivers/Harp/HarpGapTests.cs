using Rig.Drivers.Devices;
using Rig.Drivers.Harp;
using Rig.Simulation.Harp;

namespace Rig.Tests.Drivers.Harp;

public class HarpGapTests
{
    private const int InputFrameBytes = 13;

    [Fact]
    public void Overflow_is_counted_exactly_even_if_the_neuron_never_fires_again()
    {
        var bench = HarpBench.Opened();
        bench.Run(0.4);
        bench.Wait(Microseconds.ToSeconds(bench.Clock.NowUs % bench.Board.SamplePeriodUs));
        var (startUs, before) = (bench.Clock.NowUs, bench.Fired.Count);
        bench.Board.Overflow(100_000);
        bench.Run(0.1);
        bench.IntervalUs = null;
        bench.Run(0.01);

        Assert.Equal(
            [
                new StreamGap(SampleKind.Spikes, startUs, startUs + 102_000, bench.Fired.Count - before, 0, "overflow"),
                new StreamGap(SampleKind.Position, startUs, startUs + 102_000, 50, 0, "overflow"),
            ],
            bench.Got.Gaps);
    }

    [Fact]
    public void The_counters_wrap_without_a_gap()
    {
        var bench = new HarpBench(new HarpEmulator()) { IntervalUs = 1000 }.Open();
        bench.Run(135);
        bench.IntervalUs = null;
        bench.Run(0.01);

        Assert.Equal(
            (135_000, 67_505, 0), (bench.Got.SpikeTimesUs.Count, bench.Got.Positions.Count, bench.Got.Gaps.Count));
    }

    [Theory]
    [InlineData(HarpProfile.Behavior, 20)]
    [InlineData(HarpProfile.Hobgoblin, 5)]
    public void On_a_board_with_no_counter_missing_samples_mean_that_spikes_may_be_missing(
        HarpProfile profile, long samples)
    {
        var bench = HarpBench.Opened(profile);
        bench.Run(0.4);
        bench.Board.Overflow(20_000);
        bench.Run(0.2);

        Assert.Equal(
            [(SampleKind.Spikes, null), (SampleKind.Position, samples)],
            bench.Got.Gaps.Select(gap => (gap.Stream, gap.Lost)));
    }

    [Theory]
    [InlineData(HarpProfile.Uno, 0)]
    [InlineData(HarpProfile.Behavior, 1)]
    public void Stray_bytes_between_frames_are_a_gap_only_where_no_counter_says_otherwise(HarpProfile profile, int gaps)
    {
        var bench = HarpBench.Opened(profile);
        bench.Link.Corrupt = bytes => bench.Clock.NowUs == 1_200_000 ? [9, 9, 9, .. bytes] : bytes;
        bench.Run(0.4);

        Assert.Equal((3, gaps), (bench.Device.Health.BadBytes, bench.Got.Gaps.Count));
        Assert.All(
            bench.Got.Gaps, gap =>
                Assert.Equal(
                    (SampleKind.Spikes, null, 3, "corrupt_bytes"), (gap.Stream, gap.Lost, gap.BadBytes, gap.Cause)));
    }

    [Theory]
    [InlineData(HarpProfile.Uno, true)]
    [InlineData(HarpProfile.Behavior, false)]
    [InlineData(HarpProfile.Hobgoblin, false)]
    public void On_a_noisy_line_every_loss_lies_in_a_gap_and_nothing_wild_gets_through(
        HarpProfile profile, bool foolChecksum)
    {
        var (bench, random) = (HarpBench.Opened(profile), new Random(1));
        bench.Run(0.1);
        bench.Link.Corrupt = bytes => random.Next(30) == 0 ? Damage(bytes, random, foolChecksum) : bytes;
        bench.Run(60);
        (bench.Link.Corrupt, bench.IntervalUs) = (null, null);
        bench.Run(0.2);

        var (got, spikeGaps) = (bench.Got, bench.Got.Gaps.FindAll(gap => gap.Stream == SampleKind.Spikes));
        var missed = bench.Fired.Except(got.SpikeTimesUs.Select(timeUs => timeUs - bench.SpikeErrorUs(timeUs)))
            .ToList();
        Assert.Null(bench.Device.Fault);
        Assert.InRange(missed.Count, 10, bench.Fired.Count / 10);
        Assert.Equal(
            60_300_000 / bench.Board.SamplePeriodUs,
            got.Positions.Count + got.Gaps.Except(spikeGaps).Sum(gap => gap.Lost));
        Assert.All(
            missed,
            timeUs => Assert.Contains(spikeGaps, gap => gap.StartUs - 100 <= timeUs && timeUs <= gap.EndUs + 100));
        Assert.Equal(got.SpikeTimesUs.Distinct().Order(), got.SpikeTimesUs);
        if (profile == HarpProfile.Uno)
        {
            Assert.Equal(missed.Count, spikeGaps.Sum(gap => gap.Lost));
            Assert.All(got.SpikeTimesUs, timeUs => Assert.InRange(bench.SpikeErrorUs(timeUs), -50, 50));
            Assert.All(
                got.Positions, sample =>
                    Assert.True(Math.Abs(bench.ErrorUs(sample)) <= 50 && sample.RollCount == HarpBench.RollCount));
        }

        Assert.All(
            got.Positions,
            sample => Assert.InRange(sample.RollCount, HarpBench.RollCount - 64, HarpBench.RollCount + 64));
    }

    [Theory]
    [InlineData(HarpProfile.Uno, 5, 0x40)]
    [InlineData(HarpProfile.Uno, 11, 0x01)]
    [InlineData(HarpProfile.Hobgoblin, 5, 0x01)]
    [InlineData(HarpProfile.Hobgoblin, 8, 0x80)]
    [InlineData(HarpProfile.Hobgoblin, 10, 0x01)]
    [InlineData(HarpProfile.Hobgoblin, 10, 0x02)]
    [InlineData(HarpProfile.Hobgoblin, 14, 0x08)]
    [InlineData(HarpProfile.Hobgoblin, 14, 0x80)]
    public void A_false_sample_with_a_good_checksum_becomes_a_gap_of_one(HarpProfile profile, int index, byte flip)
    {
        var bench = new HarpBench(new HarpEmulator(profile)) { IntervalUs = null }.Open();
        bench.Link.Corrupt = bytes =>
        {
            if (bench.Clock.NowUs == 2_300_000)
            {
                bytes[index] ^= flip;
                bytes[^1] = HarpFrame.Checksum(bytes.AsSpan(..^1));
            }

            return bytes;
        };
        bench.Run(2);

        var gap = Assert.Single(bench.Got.Gaps, gap => gap.Stream == SampleKind.Position);
        Assert.Equal((1, "corrupt_bytes"), (gap.Lost, gap.Cause));
        Assert.All(
            bench.Got.Positions,
            sample => Assert.True(Math.Abs(bench.ErrorUs(sample)) <= 64 && sample.RollCount == HarpBench.RollCount));
    }

    [Fact]
    public void A_pulse_whose_rise_went_unreported_is_a_gap()
    {
        var bench = new HarpBench(new HarpEmulator(HarpProfile.Hobgoblin)) { IntervalUs = null }.Open();
        var low = new HarpFrame(HarpMessage.Event, 32, HarpWord.U8, null, [0]);
        bench.Link.Corrupt = bytes => bench.Clock.NowUs is 1_200_000 or 1_240_000
            ? [.. bytes, .. (low with { TimeUs = bench.Clock.NowUs }).ToBytes()]
            : bytes;
        bench.Run(0.5);

        Assert.Equal(
            new StreamGap(SampleKind.Spikes, 1_200_000, 1_240_000, null, 0, "missed_edge"),
            Assert.Single(bench.Got.Gaps));
    }

    /// <summary>Drops, inserts or flips bytes; or changes two so that the checksum still holds.</summary>
    private static byte[] Damage(byte[] bytes, Random random, bool foolChecksum)
    {
        var (at, other, by) = (random.Next(bytes.Length), random.Next(bytes.Length), (byte)random.Next(1, 256));
        switch (random.Next(foolChecksum ? 4 : 3))
        {
            case 0:
                // A bought board numbers nothing, so the clean loss of both frames of a pulse leaves no trace at all.
                var isWholePulse = !foolChecksum && Math.Abs(at - other) == 2 * InputFrameBytes;
                return isWholePulse ? bytes : [.. bytes[..Math.Min(at, other)], .. bytes[Math.Max(at, other)..]];
            case 1:
                return [.. bytes[..at], by, .. bytes[at..]];
            case 2:
                bytes[at] ^= by;
                return bytes;
            default:
                bytes[at] += by;
                bytes[other] -= by;
                return bytes;
        }
    }
}
