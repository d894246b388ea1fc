using Rig.Drivers.Devices;
using Rig.Drivers.Grbl;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Simulation.Grbl;

namespace Rig.Tests.Drivers.Grbl;

public class GrblDialectTests
{
    private static readonly Pose Target = new(-10, 4);

    public static TheoryData<bool, int, string> MasksAndOffsets => new(
        from setup in new[] { (false, 0), (false, 1), (true, 1), (true, 511) }
        from offset in new[] { "G10L2P1X30Y-7", "G10L2P3X30 $N0=G56", "G92X-30", "G43.1Y12", "G10L2P2Y9 G55 G92X5" }
        select (setup.Item1, setup.Item2, offset));

    [Theory]
    [MemberData(nameof(MasksAndOffsets))]
    public void No_offset_changes_where_a_move_goes_even_after_a_stop(bool grblHal, int mask, string offset)
    {
        var bench = Bench(grblHal ? GrblFirmware.GrblHal : GrblFirmware.Grbl, $"$10={mask} {offset}");
        bench.Table.Enqueue(bench.Move(new Pose(-40, 0)));
        bench.Run(0.6);
        bench.Table.Stop();
        bench.RunUntil(TableState.Idle);
        Assert.InRange(bench.Board.Pose.PitchDeg, -20, -5);

        bench.Play(bench.Move(Target));

        bench.AssertAt(Target);
        bench.AssertHealthy();
    }

    [Theory]
    [InlineData("$10=0 G10L2P1X30", true, "$10=49")]
    [InlineData("$10=510 G92X-7", true, "$10=511")]
    [InlineData("$10=0", false, "$10=49")]
    [InlineData("$10=1", false, "$10=49")]
    [InlineData("G10L2P1X30", false, "$RST=#")]
    [InlineData("$481=200", false, "$481=0")]
    [InlineData("$100=4000", false, null)]
    public void Only_a_position_that_cannot_be_known_bars_grblHAL_from_moving(string lines, bool fatal, string? fix)
    {
        var bench = Bench(GrblFirmware.GrblHal, lines);
        Assert.Equal((fatal, fix), (bench.Table.Problems[0].Fatal, bench.Table.Problems[0].Fix));
        bench.Play(bench.Move(Target));
        bench.AssertAt(fatal ? Pose.Level : Target);
    }

    [Fact]
    public void Text_settings_are_no_noise_but_text_in_a_number_is()
    {
        var bench = Bench(GrblFirmware.GrblHal, "");
        Assert.StartsWith("grblHAL 1.1f", bench.Table.Info.Identity);
        Assert.Empty(bench.Table.Problems);

        var parser = new GrblParser();
        var replies = "$110=15O0\n$75=a=b\n".Select(letter => parser.Push((byte)letter)).OfType<GrblReply>();
        Assert.Equal([new GrblReply.Garbled("$110=15O0"), new GrblReply.TextSetting(75, "a=b")], replies);
    }

    [Fact]
    public void A_feed_override_that_outlives_a_reset_is_cleared()
    {
        var bench = Bench(GrblFirmware.GrblHal, "");
        bench.Tell(new string('\x91', 10), thenWaitS: 0.1);
        var move = bench.Move(Target, speed: 5);
        Assert.InRange(bench.Play(move), move.DurationS, move.DurationS + 0.2);
    }

    [Fact]
    public void A_pressed_emergency_stop_is_named_and_not_blamed_on_noise()
    {
        var bench = Bench(GrblFirmware.GrblHal, "");
        bench.Board.PressEmergencyStop();
        bench.Wait(1);
        Assert.Contains("Release its emergency stop", Assert.Throws<DeviceException>(bench.Open).Message);
    }

    [Theory]
    [InlineData("G51P2")]
    [InlineData("G7")]
    [InlineData("G65P100")]
    public void A_startup_line_that_scales_moves_or_calls_a_macro_is_refused(string line) =>
        Assert.Contains(line, Assert.Throws<DeviceException>(Bench(GrblFirmware.GrblHal, $"$N0={line}").Open).Message);

    [Theory]
    [InlineData("")]
    [InlineData("G1X")]
    public void FluidNC_is_refused_by_name_before_a_reset_can_run_its_macro(string halfLine)
    {
        var bench = Bench(GrblFirmware.FluidNc, "$N0=G91G0X10");
        bench.Tell(halfLine, thenWaitS: 0.1);
        Assert.Contains("runs FluidNC", Assert.Throws<DeviceException>(bench.Open).Message);
        Assert.DoesNotContain((char)GrblRealtime.Reset, bench.Sent.ToString());
        bench.Wait(1);
        bench.AssertAt(Pose.Level);
    }

    private static GrblBench Bench(GrblFirmware firmware, string lines)
    {
        var bench = new GrblBench(board: new GrblEmulator(RigLimits.Default, Pose.Level, firmware));
        Array.ForEach(lines.Split(' '), bench.Board.Configure);
        return bench;
    }
}
