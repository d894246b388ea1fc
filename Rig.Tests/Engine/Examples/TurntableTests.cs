using System.Text;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Examples;

/// <summary>Tables that yaw, through the real drivers.</summary>
public sealed class TurntableTests
{
    private const string Canal = "unit: {kind: canal, axis: [0, 0, 1], cv: 0.05}\n";
    private const string YawOnly = "axes: {pitch: none, roll: none, yaw: {min: -720, max: 720, max_speed: 90}}";
    private const string Grbl = "table: {driver: grbl, port: /dev/serial/by-id/NAME-OF-THE-GRBL-UNO}";

    [Theory]
    [InlineData(1, Explicit = true)]
    [InlineData(-1)]
    public void A_yaw_only_table_on_GRBL_goes_through_doctor_and_calibrate_to_a_run(int motorSign)
    {
        using var lab = new ExampleLab("turntable", edit: text => text + Canal);
        lab.Rig.Linkage = motors => motorSign * motors;
        SetUp(lab);

        lab.Run("[{sine: {yaw: 15, hz: 0.5, cycles: 6}}]", "--yes").AssertDone();

        AssertCanalFollowedYaw(lab, amplitudeDeg: 15);
        Assert.Equal(motorSign < 0 ? [Axis.Yaw] : [], RigReader.Load(lab.RigPath).Table!.Reversed);
    }

    [Fact]
    public void A_yaw_only_external_table_goes_through_doctor_and_calibrate_to_a_run()
    {
        using var lab = new ExampleLab(
            "turntable", edit: text => text.Replace(Grbl, "table: {driver: external}") + Canal);
        SetUp(lab);
        lab.Turn(timeS => Pose.Level with { YawDeg = -45 + 15 * double.SinPi(timeS) });

        lab.Run("[{hold: {seconds: 16}}]").AssertDone();

        var yawsDeg = RunFiles.Rows(lab.LastRun, "position.csv").Select(row => row[5]).ToList();
        Assert.Equal(-60, yawsDeg.Min(), 1.0);
        Assert.Equal(-30, yawsDeg.Max(), 1.0);
        Assert.Empty(lab.Table.Sent);
    }

    [Fact]
    public void A_yaw_only_servo_goes_through_doctor_and_calibrate_to_a_run()
    {
        const string Servo = "table:\n  driver: pwm\n  board: pca9685\n"
            + "  yaw: {channel: 0, pulse_us: [600, 2400], travel: [-90, 90]}";
        using var lab = new ExampleLab("turntable", edit: text => text.Replace(Grbl, Servo).Replace("180", "60"));
        SetUp(lab);

        lab.Run("[{move: {yaw: 40}}, {hold: {seconds: 0.5}}]", "--yes").AssertDone();

        Assert.Equal(40, lab.Rig.TruePose.YawDeg, 1.0);
        Assert.Equal(40, RunFiles.Rows(lab.LastRun, "position.csv")[^1][5], 1.0);
    }

    [Theory]
    [InlineData("yaw: {}", "yaw: 20", "Z20F")]
    [InlineData("pitch: none, roll: none, yaw: {}", "yaw: 20", "Z20F")]
    [InlineData("pitch: none, roll: none, sled: {}", "sled: 0.05", "Z50F")]
    [InlineData("pitch: none, roll: none, sled: {}, yaw: {}", "yaw: 20", "X20F")]
    [InlineData("roll: none, sled: {}, yaw: {}", "yaw: 20", "Y20F")]
    public void Yaw_takes_the_third_motor_or_if_the_sled_has_it_the_first_free_one(
        string axes, string target, string word)
    {
        using var lab = new Lab($"axes: {{{axes}}}");

        Assert.Null(lab.Record($"[{{move: {{{target}}}}}]").Ending.Cause);

        Assert.Contains(word, Encoding.ASCII.GetString([.. lab.Table.Sent.SelectMany(sent => sent.Bytes)]));
    }

    [Theory]
    [InlineData("table: {driver: grbl, port: a}\nencoder: {driver: mcp3008}", "GRBL has 3 motors")]
    [InlineData("table: {driver: external}\nencoder: {driver: harp, port: a}", "too few for the 4 axes")]
    public void Four_axes_are_refused_by_boards_that_have_three(string devices, string cause)
    {
        using var scratch = new ScratchFolder();
        var rig = scratch.Write(
            "r.yaml", $"axes: {{sled: {{}}, yaw: {{}}}}\n{devices}\ndiscriminator: {{driver: virtual}}");

        Assert.Contains(cause, Cli.Run("check", "spontaneous", "--rig", rig).Error);
    }

    [Fact]
    public void A_turntable_left_a_turn_from_zero_is_not_level_and_parks_by_unwinding()
    {
        using var lab = new Lab(YawOnly);

        var result = lab.Run("[{move: {yaw: 360, speed: max}}]", "--yes");
        Assert.Matches(@"NOT LEVEL: yaw 3(59|60)\.\d°", result.Error);
        Assert.Equal(360, PoseMemory.Load(lab.PosePath)!.Pose.YawDeg, 0.5);

        File.Delete(lab.PosePath);
        Assert.Contains("--at YAW:", lab.Command("park", "--yes").Error);
        Assert.Contains("as YAW,", lab.Command("park", "--yes", "--at", "0,0").Error);
        Assert.Contains("You stated yaw 200.0°", lab.Command("park", "--yes", "--at", "200").Error);
        lab.Command("park", "--yes", "--at", "360").AssertDone();
        Assert.Equal(0, lab.Rig.TruePose.YawDeg, 0.5);
    }

    [Fact]
    public void A_jammed_yaw_is_a_fault_within_its_own_following_error()
    {
        using var lab = new Lab($"{YawOnly}\nsafety: {{yaw_following_error: 8}}");
        lab.Rig.Linkage = motors => motors with { YawDeg = Math.Min(motors.YawDeg, 10) };

        var ending = lab.Record("[{move: {yaw: 90, speed: 10}}]").Ending;

        Assert.Contains("The yaw ", ending.Reason);
        Assert.InRange(lab.Furthest.YawDeg, 17, 20);
    }

    [Fact]
    public void Jogging_a_turntable_takes_Z_and_X_and_no_arrow()
    {
        using var lab = new Lab(YawOnly) { Answers = "" };
        ConsoleKey[] keys = [ConsoleKey.Z, ConsoleKey.Z, ConsoleKey.UpArrow, ConsoleKey.Z, ConsoleKey.X, ConsoleKey.Q];
        foreach (var (index, key) in keys.Index())
        {
            lab.After(3 + index, () => lab.Keys.Enqueue(key));
        }

        var result = lab.Command("jog");

        Assert.Contains("Z X nose left and right", result.Error);
        Assert.DoesNotContain("↑", result.Error);
        Assert.Equal(2, lab.Rig.TruePose.YawDeg, 0.1);
        Assert.Equal(0, lab.Furthest.PitchDeg);
    }

    private static void SetUp(ExampleLab lab)
    {
        Assert.Contains("yaw encoder is not calibrated", lab.Command("doctor").Error);
        var calibration = lab.Calibrate();
        calibration.AssertDone();
        Assert.DoesNotContain("to a vector", calibration.Out);
        var doctor = lab.Command("doctor");
        doctor.AssertDone();
        Assert.DoesNotContain("pitch", doctor.Out + doctor.Error);
    }

    /// <summary>The canal's axis points up, so the fibre must fire fastest as the nose swings left.</summary>
    private static void AssertCanalFollowedYaw(ExampleLab lab, double amplitudeDeg)
    {
        var rows = RunFiles.Rows(lab.LastRun, "position.csv");
        var yawsDeg = File.ReadLines(Path.Combine(lab.LastRun, "spikes.csv")).Skip(1)
            .Select(line => line.Split(',')[4]).Where(cell => cell != "").Select(double.Parse).ToList();
        var steps = yawsDeg.Zip(yawsDeg.Skip(5), (before, after) => after - before).ToList();

        Assert.Equal(amplitudeDeg, rows.Max(row => row[5]), 1.5);
        Assert.InRange(steps.Count(step => step > 0.5) / (double)steps.Count(step => step < -0.5), 1.15, 10);
    }
}
