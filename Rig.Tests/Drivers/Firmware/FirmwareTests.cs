using Rig.Drivers.Devices;
using Rig.Drivers.Harp;

namespace Rig.Tests.Drivers.Firmware;

public class FirmwareTests(FirmwareBuild build, ITestOutputHelper output) : IClassFixture<FirmwareBuild>
{
    [Fact]
    public void None_of_ten_thousand_spikes_at_one_kilohertz_is_lost_and_each_is_stamped_within_two_microseconds()
    {
        using var uno = build.PowerUp();
        using var device = uno.Open();
        var random = new Random(3);
        var trueUs =
            Fire(uno, Enumerable.Range(0, 10_000).Select(spike => (1000.0 * spike) + (400 * random.NextDouble())));
        var stampsUs = TapSpikeStamps(uno);

        var got = uno.Run(device, 10_020);

        Assert.Equal(
            (10_000, 0, 0, null), (got.SpikeTimesUs.Count, got.Gaps.Count, device.Health.BadBytes, device.Fault));
        var stampErrorsUs = stampsUs.Zip(trueUs, (stampUs, firedUs) => stampUs - firedUs).ToList();
        var rigErrorsUs = got.SpikeTimesUs.Zip(trueUs, (rigUs, firedUs) => rigUs - firedUs).ToList();
        var intervalErrorUs = rigErrorsUs.Zip(rigErrorsUs.Skip(1), (before, after) => Math.Abs(after - before)).Max();
        output.WriteLine(
            $"Stamps: {stampErrorsUs.Min()} to {stampErrorsUs.Max()} us. "
                + $"Rig clock: {rigErrorsUs.Min()} to {rigErrorsUs.Max()} us. Intervals: {intervalErrorUs} us.");

        // The board's clock starts some way into its boot, so the error is the spread about a fixed offset.
        Assert.InRange(stampErrorsUs.Max() - stampErrorsUs.Min(), 0, 2);
        Assert.InRange(intervalErrorUs, 0, 2);
        Assert.InRange(rigErrorsUs.Max(Math.Abs), 0, 1000);
    }

    [Fact]
    public void Sync_pulses_are_stamped_like_spikes_on_the_same_edge_and_cost_no_spike_or_sample()
    {
        using var uno = build.PowerUp();
        using var device = uno.Open();
        var random = new Random(4);
        var firedUs = Fire(uno, Enumerable.Range(0, 8000).Select(ms => 1000 * (ms + (0.9 * random.NextDouble()))));
        var openedUs = uno.Clock.NowUs;

        var got = uno.Run(device, 8020);

        Assert.Equal((8000, 4010, 0), (got.SpikeTimesUs.Count, got.Positions.Count, got.Gaps.Count));
        Assert.Equal((0, null, false), (device.Health.BadBytes, device.Fault, uno.Hold));
        var risesUs = uno.SyncEdgesUs.Where((edgeUs, i) => i % 2 == 0 && edgeUs > openedUs).ToList();
        Assert.Equal(risesUs.Count, got.SyncUs.Count);
        Assert.All(risesUs.Zip(risesUs.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 199_900, 800_100));
        Assert.All(uno.SyncEdgesUs.Chunk(2).SkipLast(1), edges => Assert.InRange(edges[1] - edges[0], 39e3, 131e3));

        // The link's latency is in every time on the rig clock, so a pulse is judged against the spike beside it.
        var errorsUs = risesUs.Zip(got.SyncUs, (riseUs, reportedUs) =>
        {
            var spike = Math.Max(firedUs.FindLastIndex(spikeUs => spikeUs < riseUs), 0);
            return reportedUs - riseUs - (got.SpikeTimesUs[spike] - firedUs[spike]);
        }).ToList();
        output.WriteLine($"{errorsUs.Count} pulses, out by {errorsUs.Min():F1} to {errorsUs.Max():F1} us");
        Assert.InRange(errorsUs.Max(Math.Abs), 0, 3);
    }

    [Fact]
    public void Sync_pulses_wait_for_a_seed_differ_with_it_and_go_on_while_the_table_is_held()
    {
        var intervalsMs = Enumerable.Range(1, 2).Select(seed =>
        {
            using var uno = build.PowerUp();
            uno.Wait(900);
            Assert.Empty(uno.SyncEdgesUs);
            using var device = uno.Open(seed);
            device.Link.Supervise();
            device.HoldWire!.Pull();
            var pulsesUs = uno.Run(device, 2500).SyncUs;
            Assert.True(uno.Hold);
            return new[] { (pulsesUs[1] - pulsesUs[0] + 500) / 1000, (pulsesUs[2] - pulsesUs[1] + 500) / 1000 };
        }).ToList();

        Assert.Empty(intervalsMs[0].Intersect(intervalsMs[1]));
    }

    [Fact]
    public void Three_channels_are_sampled_at_500_hertz()
    {
        using var uno = build.PowerUp();
        uno.SetAnalog(0, 1000);
        uno.SetAnalog(1, 5000);
        uno.SetAnalog(2, 2510);
        using var device = uno.Open();

        var samples = uno.Run(device, 200).Positions;

        Assert.Equal(new DeviceInfo("harp", "simavr", "Rig Uno (WhoAmI 0)", Simulated: false), device.Info);
        Assert.Equal(100, samples.Count);
        Assert.All(samples, sample => Assert.Equal(new EncoderSample(sample.TimeUs, 204, 1023, 513), sample));
        Assert.All(
            samples.Zip(samples.Skip(1)), pair => Assert.InRange(pair.Second.TimeUs - pair.First.TimeUs, 1990, 2010));
    }

    [Theory]
    [InlineData(400, false)]
    [InlineData(50, true)]
    public void Spikes_too_fast_for_the_wire_are_counted_and_positions_still_flow(double intervalUs, bool overflows)
    {
        using var uno = build.PowerUp();
        using var device = uno.Open();
        Fire(uno, Enumerable.Range(0, 2000).Select(spike => intervalUs * spike));

        var got = uno.Run(device, 900);

        Assert.Equal(2000, got.SpikeTimesUs.Count + got.Gaps.Sum(gap => gap.Lost));
        Assert.All(got.Gaps, gap => Assert.Equal((SampleKind.Spikes, "overflow"), (gap.Stream, gap.Cause)));
        Assert.Equal((overflows, 450, null), (got.Gaps.Count > 0, got.Positions.Count, device.Fault));
    }

    [Fact]
    public void A_restart_of_the_board_is_a_device_reset_fault()
    {
        using var uno = build.PowerUp();
        using var device = uno.Open();
        uno.Link.Write(HarpFrame.Write(11, 1).ToBytes());
        uno.Run(device, 200);

        Assert.Equal("device_reset", device.Fault?.Cause);
    }

    [Fact]
    public void Setting_the_boards_clock_so_that_it_wraps_leaves_the_samples_evenly_spaced()
    {
        using var uno = build.PowerUp();
        using var device = uno.Open();
        var samples = uno.Run(device, 10).Positions;
        uno.Link.Write(
            new HarpFrame(HarpMessage.Write, HarpCore.Seconds, HarpWord.U32, null, [255, 255, 255, 255]).ToBytes());
        samples.AddRange(uno.Run(device, 1000).Positions);

        Assert.Equal(505, samples.Count);
        Assert.All(
            samples.Zip(samples.Skip(1)), pair => Assert.InRange(pair.Second.TimeUs - pair.First.TimeUs, 1990, 2010));
    }

    [Fact]
    public void After_any_noise_the_board_dumps_its_registers_and_refuses_bad_requests()
    {
        using var uno = build.PowerUp();
        var random = new Random(5);
        byte[] likely = [1, 2, 4, 5, 30, 0x11, 255, 255];
        for (var burst = 0; burst < 300; burst++)
        {
            uno.Wait(1);
            uno.Link.Write(random.GetItems(likely, 20));
        }

        uno.Link.Write(new byte[40]);
        Replies(uno);

        var dump = Replies(uno, HarpFrame.Write(HarpCore.Operation, 0x08));
        Assert.Equal([10, .. Enumerable.Range(0, 20), 32, 33, 34, 35], dump.Select(frame => (int)frame.Address));
        var refusals = Replies(
            uno,
            HarpFrame.Read(99, HarpWord.U8),
            HarpFrame.Read(0, HarpWord.U8),
            HarpFrame.Write(6, 9),
            HarpFrame.Write(34, 7));
        Assert.Equal(
            [HarpMessage.ReadError, HarpMessage.ReadError, HarpMessage.WriteError, HarpMessage.WriteError],
            refusals.Select(frame => frame.Message));
    }

    [Theory]
    [InlineData(0x05, HarpCore.Heartbeat)]
    [InlineData(0x81, HarpCore.Seconds)]
    public void Either_heartbeat_comes_at_the_turn_of_the_second(byte operation, byte address)
    {
        using var uno = build.PowerUp();
        uno.Wait(999);
        var beat = Assert.Single(
            Replies(uno, HarpFrame.Write(HarpCore.Operation, operation)), frame => frame.Address == address);

        Assert.InRange(beat.TimeUs!.Value, 1_000_000, 1_017_000);
    }

    /// <summary>Returns the true times, which start shortly.</summary>
    private static List<double> Fire(SimulatedUno uno, IEnumerable<double> timesUs)
    {
        var cycles = timesUs.Select(timeUs => (long)((uno.Clock.NowUs + 2000 + timeUs) * SimulatedUno.CyclesPerUs))
            .ToList();
        cycles.ForEach(uno.Spikes.Enqueue);
        return cycles.ConvertAll(cycle => cycle / (double)SimulatedUno.CyclesPerUs);
    }

    /// <summary>The board's own stamps, as the driver's parser and decoder read them before they are mapped.</summary>
    private static List<long> TapSpikeStamps(SimulatedUno uno)
    {
        List<long> stampsUs = [];
        var (parser, decoder) =
            (new HarpParser(), new HarpDecoder(HarpBoard.Of(HarpProfile.Uno), new HarpOptions(), "tap"));
        uno.Link.Corrupt = bytes =>
        {
            parser.Append(bytes);
            while (parser.TryNext(out var frame))
            {
                stampsUs.AddRange(frame.Address == UnoFirmware.Spike ? [decoder.Decode(frame, 0, 0).DeviceUs] : []);
            }

            return bytes;
        };
        return stampsUs;
    }

    private static List<HarpFrame> Replies(SimulatedUno uno, params HarpFrame[] requests)
    {
        var port = new HarpPort(uno.Link, uno.Clock);
        Array.ForEach(requests, port.Send);
        uno.Wait(20);
        List<HarpFrame> replies = [];
        while (port.TryReceive(out var reply))
        {
            replies.Add(reply);
        }

        return replies;
    }
}
