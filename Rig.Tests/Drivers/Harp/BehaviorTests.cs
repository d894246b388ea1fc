using System.Buffers;
using Rig.Drivers.Devices;
using Rig.Drivers.Harp;
using Rig.Simulation.Harp;
using Rig.Simulation.Wire;
using Rig.Tests.Drivers.Firmware;
using Rig.Tests.Simulation.Wire;

namespace Rig.Tests.Drivers.Harp;

public class BehaviorTests
{
    private const string Virtual = "table: {driver: virtual}\nencoder: {driver: virtual}\n";

    private static readonly HarpOptions SpikesOnly = new() { Encoder = false };

    [Fact]
    public void The_emulated_board_is_mute_without_RTS()
    {
        var bench = new HarpBench(new HarpEmulator(HarpProfile.Behavior) { RequestToSend = false });
        Assert.Contains("No Harp board answers", Assert.Throws<DeviceException>(() => bench.Open()).Message);
    }

    /// <summary>
    /// A pty has no modem lines, so a preloaded library plays the adapter's, under the real serial library.
    /// </summary>
    [Fact]
    public void The_command_raises_DTR_and_RTS_so_that_the_board_answers()
    {
        Needs.Linux();
        using var scratch = new ScratchFolder();
        var (adapter, lines) = (scratch.PathOf("adapter.so"), scratch.Write("lines", ""));
        var source = Repository.PathOf("Rig.Tests/Drivers/Harp/modem_lines.c");
        Tool.Run(Needs.Program("cc"), "-shared", "-fPIC", "-o", adapter, source);
        using var pty = new PumpedPty(new BehindAdapter(new HarpEmulator(HarpProfile.Behavior), lines));
        var rigFile = scratch.Write("rig.yaml", $"{Virtual}discriminator: {{driver: harp, port: {pty.Path}}}");

        var environment = new Dictionary<string, string> { ["LD_PRELOAD"] = adapter, ["MODEM_LINES_FILE"] = lines };
        using var doctor = new RigProcess(environment, "doctor", "--rig", rigFile, "--json");

        Assert.Contains("WhoAmI 1216", doctor.WaitForExit().Out);
        Assert.Contains("DR", File.ReadAllLines(lines));
    }

    [Theory]
    [InlineData(null, 0x60)]
    [InlineData(0x20, 0x20)]
    [InlineData(0x00, 0x00)]
    public void A_Behavior_boards_lights_stay_as_they_were_found(int? setByTheLab, int lights)
    {
        var bench = new HarpBench(new HarpEmulator(HarpProfile.Behavior));
        bench.Link.Write(setByTheLab is { } value ? HarpFrame.Write(HarpCore.Operation, (byte)value).ToBytes() : []);
        bench.Wait(0.01);
        var seen = new HashSet<int>();
        bench.Clock.Stepped += _ => seen.Add(bench.Board.Lights);

        bench.Open().Device.Dispose();
        bench.Wait(0.01);

        Assert.Equal([lights], seen);
    }

    [Theory]
    [InlineData(2, null, 0)]
    [InlineData(2, 2, 2)]
    [InlineData(3, 1, 1)]
    public void A_board_of_version_1_gives_every_spike_on_its_own_inputs(byte firmware, int? input, int wiredTo)
    {
        var bench = Bench(new BehaviorBuild(firmware, Hardware: 1), wiredTo).Open(
            SpikesOnly with { SpikeInput = input });
        bench.Run(1);
        bench.IntervalUs = null;
        bench.Run(0.1);

        Assert.Equal(bench.Fired.Count, bench.Got.SpikeTimesUs.Count);
        Assert.Empty(bench.Got.Gaps);
        Assert.Empty(bench.Device.Advice);
        Assert.Equal(0, bench.Device.Health.BadBytes);
    }

    [Theory]
    [InlineData(2, false, 3, "no DI3")]
    [InlineData(2, true, null, "Two axes need two inputs")]
    [InlineData(1, false, 0, "has firmware 1")]
    public void A_Behavior_with_old_firmware_is_refused_with_what_it_lacks(
        byte firmware, bool encoder, int? input, string expected)
    {
        var bench = Bench(new BehaviorBuild(firmware, Hardware: 1));
        var options = new HarpOptions { Encoder = encoder, SpikeInput = input };
        Assert.Contains(expected, Assert.Throws<DeviceException>(() => bench.Open(options)).Message);
    }

    [Fact]
    public void New_firmware_on_a_board_without_DI3_earns_a_warning()
    {
        Assert.Contains(
            "no DI3", Assert.Single(Bench(new BehaviorBuild(3, Hardware: 1)).Open(SpikesOnly).Device.Advice));
        Assert.Empty(Bench(new BehaviorBuild()).Open(SpikesOnly).Device.Advice);
    }

    [Fact]
    public void A_sensor_that_rests_astride_its_wrap_or_just_under_0_V_loses_no_sample()
    {
        var board = new HarpEmulator(HarpProfile.Behavior);
        var bench =
            new HarpBench(board) { PitchCount = nowUs => nowUs % 3000 == 0 ? BehaviorBuild.CountAt5V : -2 }.Open();
        bench.Run(0.5);

        Assert.Empty(bench.Got.Gaps);
        Assert.Equal(
            [0, BehaviorBuild.CountAt5V], bench.Got.Positions.Select(sample => sample.PitchCount).Distinct().Order());
    }

    private static HarpBench Bench(BehaviorBuild build, int spikeInput = 3) =>
        new(new HarpEmulator(HarpProfile.Behavior) { Behavior = build, SpikeInput = spikeInput });

    private sealed class BehindAdapter(HarpEmulator board, string linesFile) : IWireDevice
    {
        public void Receive(ReadOnlySpan<byte> fromHost)
        {
            board.RequestToSend = File.ReadLines(linesFile).LastOrDefault() is [_, 'R'];
            board.Receive(fromHost);
        }

        public void Advance(long nowUs, IBufferWriter<byte> toHost)
        {
            board.AddSample(new EncoderSample(nowUs, 100, 200));
            board.Advance(nowUs, toHost);
        }
    }
}
