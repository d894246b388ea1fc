using System.Text.Json.Nodes;
using Rig.Drivers.Harp;
using Rig.Engine.Live;
using Rig.Engine.Rigs;
using Rig.Models.Geometry;
using Rig.Tests.Engine.Benches;
using Rig.Tests.Engine.Experimenting;

namespace Rig.Tests.Engine.Examples;

public sealed class ExternalTableTests
{
    [Fact]
    public void A_table_turned_by_hand_goes_through_doctor_and_calibrate_to_a_vector()
    {
        using var lab = new ExampleLab("external");
        Assert.Contains("not calibrated", lab.Command("doctor").Error);
        lab.Calibrate().AssertDone();
        Assert.Contains("Rig cannot stop it", lab.Command("doctor").Out);
        var sensor = RigReader.Load(lab.RigPath).Encoder!.Calibration.Pitch!;
        var worstDeg = Enumerable.Range(-180, 360).Max(deg =>
        {
            var count = 1024 * ((1 + lab.ZeroTurns[0] + deg / 360.0 + 0.01 * double.SinPi(deg / 180.0)) % 1);
            return Math.Abs(sensor.InLapOf(sensor.ToValue(count, 10), deg, 10) - deg);
        });
        Assert.InRange(worstDeg, 0, sensor.Residual!.Value);

        lab.Turn(timeS => new Pose(
            100 * Math.Sin(0.2 * timeS),
            -180 + 150 * Math.Pow(Math.Sin(0.11 * timeS), 2) + Math.Min(timeS, 60)));
        var result = lab.Run("[{hold: {seconds: 60}}]");

        var errorDeg = RunFiles.ErrorDeg(result.Json, lab.Rig.Unit.Vector!.Value);
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"vector {errorDeg:F2}°; sensor {worstDeg:F2}°, claimed {sensor.Residual}°");
        Assert.InRange(errorDeg, 0, 1);
        Assert.Empty(Warnings(lab));
        Assert.Empty(lab.Table.Sent);
        Assert.Contains("bring it back yourself", result.Error);
        Assert.DoesNotContain("rig park", result.Error);
    }

    [Theory]
    [InlineData("travel_limit", 130, 20)]
    [InlineData("overspeed", 60, 120)]
    [InlineData("inverted_too_long", 110, 40)]
    public void A_limit_that_is_passed_is_one_alarm_and_the_recording_goes_on(
        string cause, double toDeg, double degPerS)
    {
        using var lab = Calibrated();
        lab.EditRig("pitch: {min: -180, max: 180", "pitch: {min: -120, max: 120");
        lab.EditRig("give_up: 10", $"max_inverted_seconds: {(cause == "inverted_too_long" ? 2 : 60)}");
        lab.Turn(timeS => new Pose(Math.Clamp((timeS - 2) * degPerS, 0, toDeg), 0));

        var result = lab.Run("[{hold: {seconds: 8}}]");

        result.AssertDone();
        Assert.Equal([cause], Warnings(lab));
        Assert.Equal(toDeg, RunFiles.Rows(lab.LastRun, "position.csv")[^1][1], 5.0);
    }

    [Fact]
    public void A_stall_is_waited_out_a_lost_encoder_is_a_fault_and_the_hold_wire_is_never_armed()
    {
        using var lab = Calibrated();
        lab.Turn(timeS => new Pose(10 * timeS, 0));
        lab.Clock.Stepped += nowUs =>
        {
            if (nowUs == 2_000_000)
            {
                lab.Board.Stall(1);
            }

            lab.Board.Link.Failure = nowUs >= 5_000_000 ? "unplugged" : null;
        };

        var result = lab.Run("[{hold: {seconds: 8}}]");

        Assert.Equal(3, result.ExitCode);
        Assert.Equal(["link_stalled"], Warnings(lab));
        Assert.Contains("Rig cannot stop this table, and no longer watches it", result.Error);
        Assert.DoesNotContain("held", result.Error, StringComparison.OrdinalIgnoreCase);
        Assert.DoesNotContain(
            lab.Board.Sent, sent => sent.Bytes is [2, _, UnoFirmware.Watchdog, _, _, not UnoFirmware.WatchdogOff, _]);
    }

    [Fact]
    public void Stalls_that_keep_coming_neither_end_nor_lengthen_the_recording()
    {
        using var lab = Calibrated();
        lab.Clock.Stepped += nowUs =>
        {
            if (nowUs is > 2_000_000 and < 24_000_000 && nowUs % 900_000 == 0)
            {
                lab.Board.Stall(0.3);
            }
        };

        lab.Run("[{hold: {seconds: 25}}]").AssertDone();

        Assert.Equal(24, Warnings(lab).Count);
        Assert.Equal(25, RunFiles.Rows(lab.LastRun, "position.csv")[^1][0], 0.3);
    }

    [Theory]
    [InlineData("run two-sweeps")]
    [InlineData("run seek --yes")]
    [InlineData("check static-tilts")]
    [InlineData("park --yes")]
    [InlineData("jog")]
    public void Whatever_would_move_it_is_refused_before_a_port_is_opened(string command)
    {
        using var lab = Calibrated();

        var result = lab.Command(command.Split(' '));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("is external, so Rig cannot", result.Error);
        Assert.Empty(lab.Board.Sent);
    }

    [Fact]
    public void A_geared_sensor_needs_its_lap_stated()
    {
        using var lab = new ExampleLab("external") { Gearing = 4 };
        lab.EditRig("channel: 0}", "channel: 0, zero: 635, scale: 0.0879}");
        lab.EditRig("channel: 1}", "channel: 1, zero: 420, scale: 0.0879}");
        lab.Turn(_ => new Pose(100, 0));

        Assert.Contains("--at PITCH,ROLL", lab.Run("[{hold: {seconds: 1}}]").Error);
        lab.Run("[{hold: {seconds: 1}}]", "--at", "90,0").AssertDone();
        Assert.Equal(100, RunFiles.Rows(lab.LastRun, "position.csv")[^1][1], 1.0);
    }

    [Theory]
    [InlineData("-45.0", "45")]
    [InlineData("135.0", "153")]
    public void A_mistyped_angle_spoils_no_rig_file(string meant, string typed)
    {
        using var lab = new ExampleLab("external") { Slip = (_, answer) => answer == meant ? typed : answer };
        var before = File.ReadAllText(lab.RigPath);

        var result = lab.Calibrate();

        Assert.Equal(3, result.ExitCode);
        Assert.Contains("mistyped", result.Error);
        Assert.Equal(before, File.ReadAllText(lab.RigPath));
    }

    [Fact]
    public void An_experiment_watches_the_table_between_runs_and_says_where_it_was_left()
    {
        using var lab = Calibrated();
        lab.EditRig("pitch: {min: -180, max: 180", "pitch: {min: -40, max: 40");
        using var day = new OpenDay(lab.LastRun, lab.RigPath, lab.Computer);
        lab.Turn(timeS => new Pose(Math.Min(25 * timeS, 50), 0));

        var ending = day.End("listen 3");

        Assert.Collection(
            day.Feed.Notices.Where(notice => notice.IsWarning),
            warning => Assert.Matches("pitch.*Rig cannot stop this table", warning.Text),
            warning => Assert.Matches("NOT LEVEL.*bring it back yourself", warning.Text));
        Assert.Matches("NOT LEVEL: pitch 5.*bring it back yourself", ending.Alarm);
    }

    [Fact]
    public void An_experiment_never_claims_to_have_stopped_the_table_and_records_again_after_a_fault()
    {
        using var lab = Calibrated();
        using var day = new OpenDay(lab.LastRun, lab.RigPath, lab.Computer);
        var openedUs = lab.Clock.NowUs;
        lab.Clock.Stepped += nowUs =>
        {
            lab.Board.Link.Failure = nowUs - openedUs is > 1_000_000 and < 1_100_000 ? "unplugged" : null;
            if (nowUs - openedUs == 6_000_000)
            {
                day.Control.Submit("stop", "keyboard");
            }
        };

        day.Send("next");
        day.Await(() => day.Feed.Frame.State == "faulted");
        var status = UnitStatus.Of(day.Feed);
        day.End("run watch");

        Assert.Equal(["link_lost", "operator"], day.Runs(1).Select(run => run.Cause));
        Assert.Equal("Rig cannot stop this table.", status.Detail);
        Assert.DoesNotContain("told to stop", day.Said);
        Assert.Contains("recording stopped, but Rig cannot stop this table", day.Said);
    }

    [Theory]
    [InlineData("end", "NOT LEVEL: pitch 6")]
    [InlineData("the end of input", "POSE IS UNKNOWN")]
    public void An_external_table_that_was_tilted_while_its_board_was_out_is_not_left_as_level(string how, string alarm)
    {
        using var lab = Calibrated();
        using var day = new OpenDay(lab.LastRun, lab.RigPath, lab.Computer, timeRunsOn: true);
        var openedUs = lab.Clock.NowUs;
        lab.Turn(_ => new Pose(lab.Clock.NowUs - openedUs > 1_500_000 ? 60 : 0, 0));
        lab.Clock.Stepped += nowUs =>
        {
            lab.Board.Link.Failure = nowUs - openedUs is > 1_000_000 and < 2_000_000 ? "unplugged" : null;
            if (nowUs - openedUs == 3_000_000)
            {
                day.Experiment.Read(new MemoryStream(how == "end" ? "end"u8.ToArray() : []));
            }
        };

        Assert.Matches(alarm, day.Play().Alarm);
    }

    private static ExampleLab Calibrated()
    {
        var lab = new ExampleLab("external");
        lab.EditRig("channel: 0}", "channel: 0, zero: 635, scale: 0.3516}");
        lab.EditRig("channel: 1}", "channel: 1, zero: 420, scale: 0.3516}");
        return lab;
    }

    private static List<string> Warnings(ExampleLab lab) =>
    [
        .. File.ReadLines(Path.Combine(lab.LastRun, "events.jsonl"))
            .Select(line => JsonNode.Parse(line)!)
            .Where(entry => (string?)entry["type"] == "warning")
            .Select(entry => (string)entry["cause"]!),
    ];
}
