using Rig.Drivers.Devices;
using Rig.Drivers.Harp;
using Rig.Simulation.Harp;
using Rig.Tests.Drivers.Harp;

namespace Rig.Tests.Drivers.Clocks;

/// <summary>
/// Two boards on separate clocks and separate slow links, through the real driver. A spike and a position that truly
/// coincide are as far apart on the rig clock as the two boards' errors differ.
/// </summary>
public class ClockPairingTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(6)]
    [InlineData(120, Explicit = true)]
    public void Opposite_drifts_of_three_in_a_thousand_stay_paired_across_a_wrap_of_the_seconds(int minutes)
    {
        var wrapping = new HarpEmulator { DriftPpm = 3000, StartTimeUs = HarpFrame.WrapUs - minutes * 30_000_000L };
        var position = new HarpBench(wrapping) { IntervalUs = null };
        var spikes =
            new HarpBench(new HarpEmulator { DriftPpm = -3000, StartTimeUs = 123_456_789 }) { IntervalUs = 50_021 };
        var pairing = new Pairing(position.OpenOverUsb(1), spikes.OpenOverUsb(2));
        for (var minute = 0; minute < minutes; minute++)
        {
            pairing.Run(60);
        }

        output.WriteLine(pairing.ToString());
        Assert.InRange(pairing.WorstUs, 0, 1000);
        Assert.Empty(pairing.Gaps);
        Assert.Equal(3000, position.Device.Health.ClockDriftPpm!.Value, 5.0);
        Assert.Equal(-3000, spikes.Device.Health.ClockDriftPpm!.Value, 5.0);
    }

    [Theory]
    [InlineData(HarpProfile.Uno, 3000, 4096)]
    [InlineData(HarpProfile.Uno, -5000, 1000)]
    [InlineData(HarpProfile.Behavior, 30, 4096)]
    [InlineData(HarpProfile.Hobgoblin, -30, 1000)]
    public void Two_boards_are_paired_from_their_first_seconds(HarpProfile profile, double driftPpm, long flushUs)
    {
        var pairings = Enumerable.Range(0, 25).Select(seed => new Pairing(
            new HarpBench(new HarpEmulator(profile) { DriftPpm = driftPpm }) { IntervalUs = null }.OpenOverUsb(
                seed, flushUs),
            new HarpBench(new HarpEmulator { DriftPpm = -3000 }) { IntervalUs = 50_021 }.OpenOverUsb(100 + seed))
            .Run(5)).ToList();

        output.WriteLine(
            $"{pairings.MaxBy(pairing => pairing.WorstUs)}; {pairings.MaxBy(pairing => pairing.WorstStretch)}");
        Assert.All(pairings, pairing => Assert.InRange(pairing.WorstUs, 0, 1000));
        Assert.Empty(pairings.SelectMany(pairing => pairing.Gaps));
    }

    [Theory]
    [InlineData(HarpProfile.Uno)]
    [InlineData(HarpProfile.Behavior)]
    [InlineData(HarpProfile.Hobgoblin)]
    public void A_clock_that_is_set_forward_or_back_by_any_amount_stays_paired_and_loses_nothing(HarpProfile profile)
    {
        long[] stepsUs =
        [
            -32, 64, 1500, -1500, 4000, -4000, 30_000, -30_000, 1_000_000, -1_000_000,
            3_000_000_000_000_000, -3_000_000_000_000_000,
        ];
        HarpEmulator Board() => new(profile) { DriftPpm = 50, StartTimeUs = 99_000_000 };
        var (position, spikes) =
            (new HarpBench(Board()) { IntervalUs = null }, new HarpBench(Board()) { IntervalUs = 50_021 });
        var pairing = new Pairing(position.OpenOverUsb(3), spikes.OpenOverUsb(4)).Run(2);
        foreach (var stepUs in stepsUs)
        {
            position.Board.StepClock(stepUs);
            spikes.Board.StepClock(-stepUs);
            Assert.True(pairing.Run(2).WorstUs <= 1000, $"After a step of {stepUs} us: {pairing}");
        }

        output.WriteLine(pairing.ToString());
        Assert.All(pairing.Gaps, gap => Assert.Equal((SampleKind.Spikes, "clock_step"), (gap.Stream, gap.Cause)));
        Assert.InRange(spikes.Fired.Count - pairing.Spikes, 0, 4);
    }

    [Theory]
    [InlineData(-5_000_000)]
    [InlineData(-50_000)]
    [InlineData(50_000)]
    public void A_clock_may_be_set_while_the_board_is_being_opened(long stepUs)
    {
        var bench = new HarpBench(new HarpEmulator { DriftPpm = 3000, StartTimeUs = 99_000_000 });
        bench.Clock.Stepped += nowUs => bench.Board.StepClock(nowUs == 400_000 ? stepUs : 0);
        bench.OpenOverUsb(5).Run(3);

        Assert.InRange(bench.Got.Positions.Max(sample => Math.Abs(bench.ErrorUs(sample))), 0, 1000);
        Assert.Empty(bench.Got.Gaps);
    }

    [Fact]
    public void A_step_of_the_wall_clock_does_not_move_the_rig_clock()
    {
        var time = new SettableTime();
        var clock = new MonotonicClock(time);
        (time.Wall, time.Ticks) = (time.Wall.AddHours(-1), time.TimestampFrequency);

        Assert.Equal(1_000_000, clock.NowUs);
    }

    private sealed class SettableTime : TimeProvider
    {
        public DateTimeOffset Wall { get; set; } = DateTimeOffset.UnixEpoch.AddYears(50);

        public long Ticks { get; set; }

        public override DateTimeOffset GetUtcNow() => Wall;

        public override long GetTimestamp() => Ticks;
    }

    private sealed class Pairing(HarpBench position, HarpBench spikes)
    {
        private (long TimeUs, long ErrorUs)? _lastSpike;

        public long WorstUs { get; private set; }

        /// <summary>The largest error in an interval between spikes, as a fraction of it.</summary>
        public double WorstStretch { get; private set; }

        public int Spikes { get; private set; }

        public List<StreamGap> Gaps { get; } = [];

        public Pairing Run(double seconds)
        {
            position.Run(seconds);
            spikes.Run(seconds);
            var (samples, next) = (position.Got.Positions, 0);
            foreach (var timeUs in spikes.Got.SpikeTimesUs.Where(timeUs => timeUs > spikes.Fired[0] - 10_000))
            {
                while (next < samples.Count - 1 && samples[next].TimeUs < timeUs)
                {
                    next++;
                }

                Note(timeUs, spikes.SpikeErrorUs(timeUs), position.ErrorUs(samples[next]));
            }

            Assert.Equal((null, null), (position.Device.Fault, spikes.Device.Fault));
            Gaps.AddRange([.. position.Got.Gaps, .. spikes.Got.Gaps]);
            position.Got.Clear();
            spikes.Got.Clear();
            return this;
        }

        public override string ToString() => $"paired within {WorstUs} us, intervals within {WorstStretch:P3}";

        private void Note(long timeUs, long errorUs, long positionErrorUs)
        {
            WorstUs = Math.Max(WorstUs, Math.Abs(errorUs - positionErrorUs));
            if (_lastSpike is { } last)
            {
                WorstStretch =
                    Math.Max(WorstStretch, Math.Abs(errorUs - last.ErrorUs) / (double)(timeUs - last.TimeUs));
            }

            (_lastSpike, Spikes) = ((timeUs, errorUs), Spikes + 1);
        }
    }
}
