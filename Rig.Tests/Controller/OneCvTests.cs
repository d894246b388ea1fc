using System.Globalization;
using System.Text.Json.Nodes;

namespace Rig.Tests.Controller;

/// <summary>A fibre has one CV, which is that of its rest. The trains here are made with no code of Rig's.</summary>
public sealed class OneCvTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(0.04, 0.02, 0)]
    [InlineData(0.04, 0, 0.03)]
    [InlineData(0.12, 0.02, 0)]
    public void Missed_and_false_spikes_change_only_the_raw_cv(double cv, double missed, double added)
    {
        var run = Import(cv, restS: 20, hz: 1, amplitudeDeg: 10, missed, added);

        var estimate = Estimate(run);
        var member = Cli.Run("population", run, "--json").Json["groups"]![0]!["members"]![0]!;
        var raw = Cli.Run("intervals", run, "--json").Json["units"]![0]!;

        Assert.Equal(cv, (double)estimate["cv"]!, 0.1 * cv);
        Assert.Equal("rest", (string?)estimate["cv_source"]);
        Assert.All(["cv", "cv_star", "cv_source"], key => Assert.Equal($"{estimate[key]}", $"{member[key]}"));
        Assert.Equal((double)raw["mean_ms"]!, (double)member["mean_ms"]!, 1e-3);
        Assert.True((double)raw["cv"]! > 1.3 * cv);
        Assert.Equal((double)estimate["cv"]!, (double)raw["steady_cv"]!, 0.05 * cv);
        Assert.Contains("missed or false spikes", $"{raw["warnings"]}");
    }

    [Theory]
    [InlineData(0.05, 8, 1)]
    [InlineData(0.05, 16, 0.5)]
    [InlineData(0.4, 16, 0.5)]
    public void A_quick_small_sine_is_neither_rest_nor_irregularity(double cv, double hz, double amplitudeDeg)
    {
        var run = Import(cv, restS: 10, hz, amplitudeDeg);

        var raw = Assert.Single(Cli.Run("intervals", run, "--json").Json["units"]!.AsArray())!;

        Assert.InRange((int)raw["intervals"]!, 700, 840);
        Assert.Equal((double)raw["cv"]!, (double)Estimate(run)["cv"]!, 0.03 * cv);
        Assert.Equal(cv, (double)raw["cv"]!, 0.1 * cv);
        Assert.DoesNotContain("raw CV", $"{raw["warnings"]}");
    }

    [Fact]
    public void With_no_rest_the_cv_is_from_the_fit_and_no_pose_is_called_still()
    {
        var run = Import(0.05, restS: 0, hz: 16, amplitudeDeg: 0.5);

        var raw = Assert.Single(Cli.Run("intervals", run, "--json").Json["units"]!.AsArray())!;

        Assert.Equal("fit", (string?)Estimate(run)["cv_source"]);
        Assert.Equal(0.05, (double)Estimate(run)["cv"]!, 0.01);
        Assert.Contains("never still", $"{raw["warnings"]}");
    }

    private static JsonNode Estimate(string run) => Cli.Run("estimate", run, "--json").Json is var json
        && json["units"] is { } units ? units[0]! : json;

    /// <summary>A canal fibre of 80 spikes/s that rests, and is then turned for 20 s.</summary>
    private string Import(double cv, double restS, double hz, double amplitudeDeg, double missed = 0, double added = 0)
    {
        var (random, spikes, left) = (new Random(3), new List<double>(), 1.0);
        double YawDeg(double timeS) => amplitudeDeg * (1 - Math.Cos(2 * Math.PI * hz * Math.Max(0, timeS - restS)));
        for (var timeS = 0.0; timeS < restS + 20; timeS += 1e-5)
        {
            left -= 80e-5 + 0.6 * (YawDeg(timeS + 1e-5) - YawDeg(timeS));
            if (left <= 0)
            {
                spikes.AddRange(random.NextDouble() < missed ? [] : [timeS]);
                spikes.AddRange(random.NextDouble() < added ? [timeS + 0.002 + 0.008 * random.NextDouble()] : []);
                left += MathNet.Numerics.Distributions.Gamma.Sample(random, 1 / (cv * cv), 1 / (cv * cv));
            }
        }

        var times = spikes.Order().Select(timeS => timeS.ToString("F5", CultureInfo.InvariantCulture));
        var rows = Enumerable.Range(0, (int)(500 * (restS + 20))).Select(i => $"{i / 500.0},{YawDeg(i / 500.0):F4}");
        var result = Cli.Run(
            "import",
            "--spikes", _scratch.Write("spikes.csv", $"time_s\n{string.Join('\n', times)}\n"),
            "--position", _scratch.Write("position.csv", $"time_s,yaw_deg\n{string.Join('\n', rows)}\n"),
            "--out", _scratch.PathOf("run"));
        Assert.True(result.ExitCode == 0, result.Error);
        return _scratch.PathOf("run");
    }
}
