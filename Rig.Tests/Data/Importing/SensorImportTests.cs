using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Rig.Models.Geometry;

namespace Rig.Tests.Data.Importing;

/// <summary>Traces of speed, of acceleration and from a head's sensors, with fibres that are worked out here.</summary>
public sealed class SensorImportTests : ImportTestBase
{
    private const string Imu = "time_s,acc_x_g,acc_y_g,acc_z_g,gyro_x_dps,gyro_y_dps,gyro_z_dps";

    private static readonly Vec3 Truth = new Vec3(0.6, -0.64, 0.48).Normalized();

    [Theory]
    [InlineData("time_s,pitch_deg_s,roll_deg_s", 10)]
    [InlineData("time_s,pitch (°/s),roll (°/s)", 10)]
    [InlineData("time_s,pitch,roll\nsec,rad/s,rad/s", 10 * Math.PI / 180)]
    public void Speeds_are_summed_to_angles_from_level(string header, double speed)
    {
        var position = Position(Rows(header, 500, i => $"{i / 100.0},{speed},{-speed / 2}"));

        Assert.Equal(20, position.Data.At(2).Pose.PitchDeg, 0.05);
        Assert.Equal(-10, position.Data.At(2).Pose.RollDeg, 0.05);
        AssertWarned("summed from its speed", position.Notes);
    }

    [Theory]
    [InlineData("yaw_deg_s", "canal", "(0.00, 0.00, 1.00)")]
    [InlineData("sled_g", "otolith", "")]
    public void One_axis_of_speed_or_force_names_the_kind_and_no_direction(string heading, string kind, string said)
    {
        var size = kind == "canal" ? 40 : 0.3;
        double Swing(double timeS) => Math.Sin(2 * Math.PI * 2 * timeS) + 0.5 * Math.Sin(2 * Math.PI * 5.3 * timeS);
        var trace = Rows($"time_s,{heading}", 8000, i => $"{i / 200.0},{size * Swing(i / 200.0):F5}");

        var result = Estimate(trace, Fire(timeS => 70 + 18 * Swing(timeS), 40));

        var unit = Unit(result);
        Assert.Equal((kind, null), ((string?)unit["kind"], unit["vector"]));
        Assert.Contains(said, unit.ToJsonString());
    }

    [Fact]
    public void A_speed_with_five_samples_a_cycle_keeps_its_size()
    {
        var track = Position(Rows("time_s,yaw_deg_s", 1000, i => $"{i / 100.0},{50 * double.CosPi(0.4 * i):F4}")).Data;

        var speeds = Enumerable.Range(800, 400).Select(i => track.InDetailAt(i / 200.0).TurnDegPerS.Z);

        Assert.Equal(50, Math.Sqrt(2 * speeds.Average(speed => speed * speed)), 2.5);
    }

    [Theory]
    [InlineData(0, null, Explicit = true)]
    [InlineData(0.01, null)]
    [InlineData(0.06, "--time-shift -0.06")]
    [InlineData(-0.5, "--time-shift 0.5", Explicit = true)]
    public void A_short_lag_under_quick_noise_is_found(double lateS, string? said)
    {
        var trace = Rows("time_s,yaw_deg_s", 15_000, i => $"{i / 500.0},{NoiseDegPerS(i / 500.0, 20):F3}");

        var unit = Unit(Estimate(trace, Fire(timeS => 90 + 0.6 * NoiseDegPerS(timeS - lateS, 20), 30)));

        Assert.Equal(said is null ? "canal" : null, (string?)unit["kind"]);
        Assert.Contains(said ?? "(0.00, 0.00, 1.00)", (string?)unit["warnings"]![0]);
    }

    [Fact]
    public void No_gain_is_given_above_the_frequencies_that_were_played()
    {
        var trace = Rows("time_s,yaw_deg_s", 15_000, i => $"{i / 500.0},{NoiseDegPerS(i / 500.0, 5):F3}");

        var unit = Unit(Estimate(trace, Fire(timeS => 90 + 0.6 * NoiseDegPerS(timeS, 5), 30)));

        Assert.Equal(5, unit["dynamics"]!.AsArray().Max(entry => (double)entry!["hz"]!));
    }

    [Fact]
    public void A_speed_that_is_headed_as_an_angle_gives_no_gain()
    {
        var trace = Rows("time_s,yaw_deg", 15_000, i => $"{i / 500.0},{NoiseDegPerS(i / 500.0, 20):F3}");

        var unit = Unit(Estimate(trace, Fire(timeS => 90 + 0.6 * NoiseDegPerS(timeS, 20), 30)));

        Assert.Empty(unit["dynamics"]!.AsArray());
    }

    [Theory]
    [InlineData("otolith")]
    [InlineData("canal")]
    public void A_fibre_in_a_free_rats_head_gets_its_direction(string kind)
    {
        var path = Needs.SharedData("rat-imu.csv");
        var rows = File.ReadLines(path).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))
            .ToList();
        double Drive(double[] row) => kind == "canal"
            ? 0.15 * Truth.Dot(new Vec3(row[4], row[5], row[6]))
            : -25 * Truth.Dot(new Vec3(row[1], row[2], row[3]));
        double Rate(double timeS) =>
            80 + double.Lerp(Drive(rows[(int)(timeS * 100)]), Drive(rows[(int)(timeS * 100) + 1]), timeS * 100 % 1);

        var unit = Unit(Estimate(File.ReadAllText(path), Fire(Rate, rows[^2][0])));

        Assert.Equal(kind, (string?)unit["kind"]);
        Assert.InRange(ErrorDeg(unit), 0, Math.Min(5, (double)(unit["cone95_deg"] ?? unit["axis_cone95_deg"])!));
    }

    [Fact]
    public void An_imu_gives_the_same_vector_as_a_file_as_a_run_folder_and_through_nwb()
    {
        static Vec3 Reading(double timeS) => new Vec3(Math.Sin(1.3 * timeS), Math.Sin(2.1 * timeS), 1).Normalized()
            + 0.2 * new Vec3(Math.Sin(31 * timeS), Math.Sin(17 * timeS), Math.Sin(47 * timeS));
        var trace = Rows("time_s,acc_x_g,acc_y_g,acc_z_g", 6000, i =>
            $"{i / 200.0},{Reading(i / 200.0).X:F5},{Reading(i / 200.0).Y:F5},{Reading(i / 200.0).Z:F5}");
        var direct = Unit(Estimate(trace, Fire(timeS => 80 - 30 * Truth.Dot(Reading(timeS)), 30)));
        var (run, nwb) = (Scratch.PathOf("run"), Scratch.PathOf("run.nwb"));

        Assert.Equal(0, Cli.Run(["import", .. Files, "--out", run]).ExitCode);
        Assert.Equal(0, Cli.Run("export", run, "--nwb", nwb).ExitCode);

        Assert.InRange(ErrorDeg(direct), 0, 2);
        Assert.Contains("no gyroscope", direct.ToJsonString());
        Assert.Equal(ErrorDeg(direct), ErrorDeg(Unit(Cli.Run("estimate", run, "--json"))), 0.05);
        var again = Cli.Run("estimate", "--spikes", nwb, "--position", nwb, "--json");
        Assert.Equal(ErrorDeg(direct), ErrorDeg(Unit(again)), 0.05);
    }

    [Theory]
    [InlineData(Imu, "0,0,9.81,0,0,0", "usually reads 9.8 g")]
    [InlineData(Imu, "0,0,0.02,0,0,0", "gravity left in")]
    [InlineData("time_s,acc_x,acc_y,acc_z", "0,0,1", "Head it acc_x_g")]
    public void A_sensor_in_the_wrong_unit_or_in_none_is_refused(string header, string row, string said) =>
        AssertRefused(said, () => Position(Rows(header, 200, i => $"{i / 100.0},{row}")));

    [Fact]
    public void An_accelerometer_that_reads_minus_one_is_warned_of() =>
        AssertWarned("upside down", Position(Rows(Imu, 200, i => $"{i / 100.0},0,0,-1,0,0,0")).Notes);

    private string[] Files => ["--spikes", Scratch.PathOf("spikes.csv"), "--position", Scratch.PathOf("trace.csv")];

    /// <summary>Forty sines of unrelated frequencies and phases, with an RMS of 22 deg/s.</summary>
    private static double NoiseDegPerS(double timeS, double toHz)
    {
        var sum = 0.0;
        for (var i = 1; i <= 40; i++)
        {
            sum += 5 * double.SinPi(2 * toHz * (i - 0.9 * (i * i * 0.618 % 1)) / 40 * timeS + i * i * 0.37);
        }

        return sum;
    }

    private static JsonNode Unit(CliResult result) => result.Json["units"]?[0] ?? result.Json;

    private static double ErrorDeg(JsonNode unit)
    {
        var found = (unit["vector"] ?? unit["axis"])!.AsArray().Select(part => (double)part!).ToList();
        return double.RadiansToDegrees(Math.Acos(Truth.Dot(new Vec3(found[0], found[1], found[2]).Normalized())));
    }

    /// <summary>A perfect integrator with a threshold that scatters by 6%.</summary>
    private static string Fire(Func<double, double> rateSps, double seconds)
    {
        var (random, text, left) = (new Random(5), new StringBuilder("time_s\n"), 1.0);
        for (var timeS = 0.0; timeS < seconds; timeS += 1e-4)
        {
            left -= Math.Max(0, rateSps(timeS)) * 1e-4;
            if (left <= 0)
            {
                text.Append(CultureInfo.InvariantCulture, $"{timeS:F4}\n");
                left += 1 + 0.06 * (Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6);
            }
        }

        return text.ToString();
    }

    private CliResult Estimate(string trace, string spikes)
    {
        Scratch.Write("trace.csv", trace);
        Scratch.Write("spikes.csv", spikes);
        return Cli.Run(["estimate", .. Files, "--json"]);
    }
}
