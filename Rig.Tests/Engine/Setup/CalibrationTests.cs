using System.Text.RegularExpressions;
using Rig.Data.RunFolders;
using Rig.Drivers.Calibration;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Simulation.Devices;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Setup;

public sealed partial class CalibrationTests
{
    private const string AllYes = "y\n\ny\ny\ny";
    private const string ShortRoll = "table: {static_error: 0, lag: 0.03}\naxes: {roll: {min: -20, max: 20}";

    [Fact]
    public void After_calibration_an_encoder_one_per_cent_off_linear_gives_a_vector_within_a_third_of_a_degree() =>
        Assert.InRange(VectorErrorDeg(seed: 1, sagsEmpty: true), 0, 0.3);

    [Theory(Explicit = true)]
    [InlineData(false)]
    [InlineData(true)]
    public void The_error_after_calibration_is_measured_over_twenty_random_units(bool sagsEmpty)
    {
        var errorsDeg = Enumerable.Range(1, 20).Select(seed => VectorErrorDeg(seed, sagsEmpty)).Order().ToList();

        TestContext.Current.TestOutputHelper!.WriteLine(
            $"median {errorsDeg[10]:F2}°, worst {errorsDeg[^1]:F2}°, "
            + $"{errorsDeg.Count(error => error <= 0.3)} within 0.3°");
        Assert.InRange(errorsDeg[10], 0, 0.3);
    }

    [Theory]
    [InlineData(360, 1, 512, true, Explicit = true)]
    [InlineData(360, -1, 1023.6, true)]
    [InlineData(180, 1, 77.3, true)]
    [InlineData(720, 1, 900, true, Explicit = true)]
    [InlineData(800, -1, 500, false)]
    public void Direct_and_geared_sensors_are_mapped_to_within_their_residual(
        double spanDeg, int direction, double zero, bool wraps)
    {
        using var lab = Uncalibrated(ShortRoll + "}");
        double Count(double deg) =>
            zero + direction * 1024 * (deg / spanDeg + 0.01 * Math.Sin(2 * Math.PI * deg / spanDeg));
        FitPitchSensor(lab, deg => wraps ? Count(deg) : Math.Clamp(Count(deg), 0, 1023));

        var sensor = Calibrate(lab).Pitch!;

        Assert.Equal((direction, wraps), (sensor.Direction, sensor.Wraps));
        Assert.Equal(spanDeg / 1024, sensor.UnitsPerCount, spanDeg / 1024 / 100);
        AssertHonest(sensor, Count, -355, 355, atMostDeg: 0.3);
        Assert.InRange(lab.Furthest.PitchDeg, 0, 360);
        Assert.Empty(StartPose.Objections(RigReader.Load(lab.RigPath)));
    }

    [Theory]
    [InlineData(20, false, 511.5, Explicit = true)]
    [InlineData(20, true, 511.5)]
    [InlineData(4, false, 511.5)]
    [InlineData(10, false, 410)]
    public void A_dead_arc_is_found_and_no_run_may_enter_it(double deadDeg, bool floats, double swingCounts)
    {
        using var lab = Uncalibrated(ShortRoll + "}");
        var (random, endDeg) = (new Random(2), (360 - deadDeg) / 2);
        double Count(double deg) => 511.5 + Math.IEEERemainder(deg, 360) * swingCounts / endDeg;
        FitPitchSensor(
            lab, deg => floats && Count(deg) is < 0 or > 1023
                ? random.Next(1024)
                : Math.Clamp(Count(deg), 512.5 - swingCounts, 510.5 + swingCounts));

        var sensor = Calibrate(lab).Pitch!;

        Assert.InRange(sensor.Range!.Value.Max, endDeg - 4, endDeg);
        Assert.InRange(sensor.Range!.Value.Min, -endDeg, 4 - endDeg);
        AssertHonest(sensor, Count, sensor.Range.Value.Min, sensor.Range.Value.Max, atMostDeg: 0.3);
        Assert.Contains("reads only from", lab.Run("[{move: {pitch: 10}}]", "--yes").Error);
        lab.EditRig("min: -360, max: 360", "min: -160, max: 160");
        Assert.Equal(RunStatus.Completed, lab.Record("[{move: {pitch: 160, speed: 25}}]").Ending.Status);
    }

    [Fact]
    public void Backlash_does_not_bias_the_map_and_counts_toward_the_residual()
    {
        using var lab = Uncalibrated(ShortRoll + "}");
        var pitchDeg = 0.0;
        lab.Rig.Linkage = motors =>
            motors with { PitchDeg = pitchDeg = Math.Clamp(pitchDeg, motors.PitchDeg - 1, motors.PitchDeg) };

        var sensor = Calibrate(lab).Pitch!;

        Assert.InRange(sensor.Residual!.Value, 0.45, 0.7);
        AssertHonest(sensor with { Residual = 0.1 }, deg => 512 + deg * 1024 / 360, -355, 355, atMostDeg: 0.1);
    }

    [Fact]
    public void A_tilted_table_is_nudged_level_a_reversed_motor_is_put_right_and_the_sled_is_calibrated()
    {
        using var lab = Uncalibrated(ShortRoll + ", pitch: {min: -10, max: 40}, sled: {}}");
        lab.Rig.Linkage = motors => new Pose(-motors.PitchDeg, motors.RollDeg + 7, motors.SledM);
        lab.Wait(0.5);
        lab.Answers = "y\nroll 99\nRoll -7,0°\n\nn\n\ny\ny\ny";

        Assert.Equal(0, lab.Command("calibrate").ExitCode);

        Assert.Equal(RunStatus.Completed, lab.Record("[{move: {pitch: 35, roll: 15, sled: -0.2}}]").Ending.Status);
        var (truth, row) = (lab.Rig.TruePose, RunFiles.Rows(lab.LastRun, "position.csv")[^1]);
        Assert.Equal(
            [35, 15, -0.2], new[] { truth.PitchDeg, truth.RollDeg, truth.SledM }.Select(value => Math.Round(value, 1)));
        Assert.Equal(35, row[1], 0.6);
        Assert.Equal(1.2 * 0.5 / 1024, RigReader.Load(lab.RigPath).Encoder!.Calibration.Sled!.UnitsPerCount, 2e-6);
    }

    [Theory]
    [InlineData("jam", "stopped following", 62)]
    [InlineData("swapped channels", "swap their channels", 5)]
    [InlineData("wrong steps", "Correct $100", 360)]
    public void A_broken_rig_ends_the_calibration_and_leaves_the_file_alone(
        string fault, string complaint, double furthestDeg)
    {
        using var lab = Uncalibrated(ShortRoll + "}");
        lab.Rig.Linkage = motors => fault switch
        {
            "jam" => motors with { PitchDeg = Math.Min(motors.PitchDeg, 50) },
            "wrong steps" => motors with { PitchDeg = 1.1 * motors.PitchDeg },
            _ => motors,
        };
        lab.Rig.Sensors = sample => fault == "swapped channels"
            ? sample with { PitchCount = sample.RollCount, RollCount = sample.PitchCount }
            : sample;
        var before = File.ReadAllText(lab.RigPath);

        var result = lab.Command("calibrate");

        Assert.Equal(3, result.ExitCode);
        Assert.Contains(complaint, result.Error);
        Assert.InRange(lab.Furthest.PitchDeg, 0, furthestDeg);
        Assert.Equal(before, File.ReadAllText(lab.RigPath));
    }

    [Theory]
    [InlineData("n", 130)]
    [InlineData("", 2)]
    public void Nothing_moves_until_the_animal_is_said_to_be_off(string answers, int exitCode)
    {
        using var lab = new Lab { Answers = answers };

        Assert.Equal(exitCode, lab.Command("calibrate").ExitCode);
        Assert.Equal(Pose.Level, lab.Furthest);
    }

    [Fact]
    public void A_wound_table_that_looks_level_is_pointed_out()
    {
        using var lab = new Lab { Answers = "y" };
        PoseMemory.Save(lab.PosePath, new SavedPose(new Pose(360, 0), Moving: false));

        Assert.Contains("last left at pitch 360.0°", lab.Command("calibrate").Error);
    }

    [Fact]
    public void Stalls_in_mid_sweep_neither_end_a_calibration_nor_bend_it()
    {
        using var lab = Uncalibrated(ShortRoll + ", pitch: {min: -90, max: 90}}");
        static double Count(double deg) => 512 + 1024 * deg / 360;
        FitPitchSensor(lab, Count);
        lab.When(() => lab.Rig.TruePose.PitchDeg > 30, () => lab.Board.Stall(1));
        lab.When(() => lab.Rig.TruePose.PitchDeg > 60, () => lab.Freeze(1));
        lab.When(() => lab.Rig.TruePose.PitchDeg < -30, () => lab.Table.Stall(1));

        AssertHonest(Calibrate(lab).Pitch!, Count, -85, 85, atMostDeg: 0.3);
    }

    [GeneratedRegex(@"\{zero.*")]
    private static partial Regex Calibration();

    private static Lab Uncalibrated(string settings, int seed = 1)
    {
        var lab = new Lab(settings, seed) { Answers = AllYes };
        File.WriteAllText(lab.RigPath, Calibration().Replace(File.ReadAllText(lab.RigPath), "{}"));
        File.Delete(lab.PosePath);
        return lab;
    }

    private static void FitPitchSensor(Lab lab, Func<double, double> count)
    {
        var random = new Random(1);
        int Noisy() => (int)Math.Round(count(lab.Rig.TruePose.PitchDeg) + 2 * random.NextDouble() - 1) & 1023;
        lab.Rig.Sensors = sample => sample with { PitchCount = Noisy() };
    }

    private static EncoderCalibration Calibrate(Lab lab)
    {
        var before = File.ReadAllText(lab.RigPath);
        var result = lab.Command("calibrate");
        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Equal(before, File.ReadAllText(lab.RigPath + ".bak"));
        Assert.Equal(Pose.Level, PoseMemory.Load(lab.PosePath)!.Pose);
        lab.Answers = null;
        return RigReader.Load(lab.RigPath).Encoder!.Calibration;
    }

    /// <summary>
    /// The sensor's true error, everywhere in its range, is no more than the residual that calibration claims.
    /// </summary>
    private static void AssertHonest(
        AxisCalibration sensor, Func<double, double> count, double fromDeg, double toDeg, double atMostDeg)
    {
        var errors = Enumerable.Range(0, 1000).Select(i => double.Lerp(fromDeg, toDeg, i / 999.0))
            .Select(deg => Math.Abs(sensor.InLapOf(sensor.ToValue((count(deg) + 4096) % 1024, 10), deg, 10) - deg));
        Assert.InRange(errors.Max(), 0, sensor.Residual!.Value);
        Assert.InRange(sensor.Residual.Value, 0, atMostDeg);
    }

    /// <param name="sagsEmpty">
    /// The table sags even with the animal off, which a sweep cannot tell from the sensor's own error.
    /// </param>
    private static double VectorErrorDeg(int seed, bool sagsEmpty)
    {
        using var lab = Uncalibrated("encoder: {nonlinearity: 0.01}", seed);
        var relievedDeg = sagsEmpty ? 0 : new ServoSettings().StaticErrorDeg;
        lab.Rig.Linkage = motors =>
            motors - relievedDeg * new Pose(double.SinPi(motors.PitchDeg / 180), double.SinPi(motors.RollDeg / 180));
        Calibrate(lab);
        lab.Rig.Linkage = motors => motors;
        return RunFiles.ErrorDeg(lab.Run("two-sweeps", "--yes").Json, lab.Rig.Unit.Vector!.Value);
    }
}
