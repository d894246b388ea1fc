using System.Globalization;
using Rig.Drivers.Pwm;
using Rig.Engine.Rigs;
using Rig.Models.Geometry;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Examples;

public sealed class ExampleRigTests
{
    [Theory]
    [InlineData("harp-behavior", "two-sweeps")]
    [InlineData("pwm-servos", "characterise")]
    public void An_example_goes_through_doctor_and_calibrate_to_a_vector(string example, string protocol) =>
        Assert.InRange(VectorErrorDeg(example, protocol, seed: 1), 0, protocol == "two-sweeps" ? 0.4 : 2);

    [Theory(Explicit = true)]
    [InlineData("two-unos", "two-sweeps", 3)]
    [InlineData("harp-behavior", "two-sweeps", 3)]
    [InlineData("raspberry-pi", "two-sweeps", 3)]
    [InlineData("pwm-servos", "characterise", 10)]
    public void Every_example_finds_the_vectors_of_random_units(string example, string protocol, int units)
    {
        var errorsDeg = Enumerable.Range(1, units).Select(seed => VectorErrorDeg(example, protocol, seed)).Order()
            .ToList();

        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{example}: median {errorsDeg[units / 2]:F2}°, worst {errorsDeg[^1]:F2}°");
        Assert.InRange(errorsDeg[^1], 0, protocol == "two-sweeps" ? 0.4 : 2);
    }

    [Theory]
    [InlineData(1, 0.9999)]
    [InlineData(1, 0.993, Explicit = true)]
    [InlineData(8, 0.5)]
    public void A_Behaviors_wrap_is_learnt_even_at_level_or_behind_a_gear(int gearing, double zeroTurns)
    {
        using var lab = new ExampleLab("harp-behavior") { Gearing = gearing };
        lab.ZeroTurns[0] = zeroTurns;
        lab.EditRig("min: -180, max: 180", "min: -10, max: 10");
        lab.EditRig("min: -360, max: 360", gearing == 1 ? "min: -190, max: 190" : "min: -30, max: 30");
        lab.Calibrate().AssertDone();

        var sensor = RigReader.Load(lab.RigPath).Encoder!.Calibration.Pitch!;

        Assert.InRange(sensor.LapCounts!.Value, 3810, 3820);
        Assert.Equal((360.0 / gearing, null), (sensor.LapDeg(12), sensor.Range));
        lab.Run("[{move: {pitch: -28, speed: 25}}, {hold: {seconds: 0.2}}]", "--yes").AssertDone();
        Assert.Equal(lab.Rig.TruePose.PitchDeg, RunFiles.Rows(lab.LastRun, "position.csv")[^1][1], 0.25);
    }

    [Theory]
    [InlineData("stop_button", "is pressed")]
    [InlineData("link_lost", "Lost the stop button")]
    public void The_Pis_stop_button_ends_a_run_and_bars_the_next_while_it_is_open_or_gone(string cause, string bar)
    {
        using var lab = new ExampleLab("raspberry-pi");
        lab.EditRig("channel: 0}", "channel: 0, zero: 635, scale: 0.34}");
        lab.EditRig("channel: 1}", "channel: 1, zero: 420, scale: 0.34}");
        lab.Clock.Stepped += _ =>
        {
            lab.Button.High |= cause == "stop_button" && lab.Rig.TruePose.PitchDeg > 10;
            lab.Button.Gone |= cause == "link_lost" && lab.Rig.TruePose.PitchDeg > 10;
        };

        var stopped = lab.Run("[{move: {pitch: 90, speed: 25}}]", "--yes", "--at", "0,0");

        Assert.Equal(3, stopped.ExitCode);
        Assert.Equal(cause, (string?)RunFiles.Manifest(lab.LastRun)["cause"]);
        Assert.InRange(lab.Rig.TruePose.PitchDeg, 10, 16);
        Assert.Contains(bar, lab.Command("park", "--yes").Error);
    }

    [Theory]
    [InlineData("board: pca9685", 0.09 * 25 / 26.1)]
    [InlineData("board: pi", 0.09, Explicit = true)]
    public void Calibration_measures_a_servos_true_travel_and_the_next_first_pulse_moves_nothing(
        string board, double nominalDegPerUs)
    {
        using var lab = new ExampleLab("pwm-servos");
        lab.EditRig("board: pca9685", board);
        if (board == "board: pi")
        {
            lab.EditRig("  bus: 1\n  address: 0x40\n", "");
        }

        lab.Calibrate().AssertDone();

        var options = ((PwmSection)RigReader.Load(lab.RigPath).Table!).Options;
        Assert.Equal(2000 * 0.099 * nominalDegPerUs / 0.09, options.Pitch.AtMaxPulse - options.Pitch.AtMinPulse, 2.0);
        Assert.Equal(2000 * -0.088 * nominalDegPerUs / 0.09, options.Roll.AtMaxPulse - options.Roll.AtMinPulse, 2.0);

        lab.Run("[{move: {pitch: 50, roll: -40, speed: 25}}]", "--yes").AssertDone();
        var (left, worstDeg) = (lab.Rig.TruePose, 0.0);
        Assert.True((left - new Pose(50, -40)).Abs() is { PitchDeg: < 0.8, RollDeg: < 0.8 }, $"At {left}.");
        lab.Clock.Stepped += _ => worstDeg = Math.Max(worstDeg, Math.Abs((lab.Rig.TruePose - left).PitchDeg));
        lab.Command("doctor").AssertDone();
        Assert.InRange(worstDeg, 0, 0.01);
        var pulses = lab.Pwm.Pulses.Count;
        var firstUs = lab.Pwm.WidthUs(0)!.Value;

        lab.Command("park", "--yes").AssertDone();

        Assert.InRange(lab.Pwm.Pulses.Skip(pulses).First(pulse => pulse.Channel == 0).WidthUs - firstUs, -5, 5);
        Assert.True(lab.Rig.TruePose.Abs() is { PitchDeg: < 0.8, RollDeg: < 0.8 }, $"At {lab.Rig.TruePose}.");
    }

    [Fact]
    public void A_misread_inclinometer_is_not_blamed_on_a_controller_that_servos_lack()
    {
        static string TooFar(string answer) =>
            (1.05 * double.Parse(answer, CultureInfo.InvariantCulture)).ToString(CultureInfo.InvariantCulture);

        using var lab = new ExampleLab("pwm-servos") { Gearing = 4 };
        lab.Slip = (question, answer) => question.Contains("inclinometer") ? TooFar(answer) : answer;

        Assert.Contains("no whole ratio of a turn. Measure the servo's angles", lab.Calibrate().Error);
    }

    [Fact]
    public void Servos_get_no_pulse_from_doctor_nor_before_the_animal_is_said_to_be_off()
    {
        using var lab = new ExampleLab("pwm-servos") { Slip = (_, _) => "n" };

        Assert.Contains("channel 1, 500 to 2500 µs", lab.Command("doctor").Out);
        Assert.Equal(130, lab.Calibrate().ExitCode);
        Assert.Equal(2, lab.Run("spontaneous", "--yes").ExitCode);
        Assert.Empty(lab.Pwm.Pulses);
    }

    [Theory]
    [InlineData("[500, 2500], travel: [-90, 90]}\n  roll", "[0.5, 2.5], travel: [-90, 90]}\n  roll", "200")]
    [InlineData("[500, 2500], travel: [-90, 90]}\n  roll", "[2500, 500], travel: [-90, 90]}\n  roll",
        "the shorter first")]
    [InlineData("travel: [-90, 90]}\n  roll", "travel: [.nan, 90]}\n  roll", "number")]
    [InlineData("travel: [-90, 90]}\n  roll", "travel: [180]}\n  roll", "two numbers")]
    [InlineData("address: 0x40", "address: 40", "0x40 to 0x7f")]
    [InlineData("board: pca9685", "board: pi", "bus does not apply")]
    [InlineData("hz: 50", "reversed: [roll]", "swap the two ends")]
    public void A_mistake_in_a_servo_table_is_refused_with_its_line(string old, string mistake, string complaint)
    {
        using var lab = new ExampleLab("pwm-servos");
        lab.EditRig(old, mistake);

        var result = lab.Command("doctor");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(", line ", result.Error);
        Assert.Contains(complaint, result.Error);
    }

    private static double VectorErrorDeg(string example, string protocol, int seed)
    {
        using var lab = new ExampleLab(example, seed);
        var before = lab.Command("doctor");
        Assert.Contains("2 things must be fixed", before.Out);
        Assert.Contains("not calibrated", before.Error);
        lab.Calibrate().AssertDone();
        lab.Command("doctor").AssertDone();
        var run = lab.Run(protocol, "--yes");
        run.AssertDone();
        Assert.DoesNotContain("NOT LEVEL:", run.Error);
        return RunFiles.ErrorDeg(run.Json, lab.Rig.Unit.Vector!.Value);
    }
}

internal static class CliResults
{
    public static void AssertDone(this CliResult result) =>
        Assert.True(result.ExitCode == 0, $"Exit {result.ExitCode}: {result.Error}");
}
