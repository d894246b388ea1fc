using System.Globalization;
using Rig.Tests.Models.Decoding;
using Rig.Tests.Models.Synthetic;

namespace Rig.Tests.Controller.Commands;

public sealed class DecodeCommandTests : IDisposable
{
    private static readonly Nerve Otoliths = Nerve.Of(6, 1, HeadDecoderTests.TourThenSway(), Nerve.Static);

    private static readonly List<(string Unit, double TimeS)> Spikes =
    [
        .. Otoliths.Fibres.SelectMany((fibre, i) => fibre.SpikeTimesS().Select(timeS => ($"oto{i}", timeS))),
        .. Nerve.Like("regular canal, macaque")(7, Otoliths.Path).SpikeTimesS().Select(timeS => ("canal", timeS)),
        .. (SyntheticUnit.Draw(8) with { Path = Otoliths.Path, KSps = 0, F0Sps = 40 }).SpikeTimesS()
            .Select(timeS => ("deaf", timeS)),
    ];

    private readonly ScratchFolder _scratch = new();

    [Fact]
    public void Decode_writes_the_path_at_100_Hz_with_its_errors_and_names_the_unit_left_out()
    {
        var result = Decode("a", more: ["--report", _scratch.PathOf("page"), "--json"]);

        var rows = Rows("a");
        Assert.Equal(
            "time_s,g_x,g_y,g_z,cone95_deg,omega_x_deg_s,omega_y_deg_s,omega_z_deg_s,omega_x_deg_s_low,"
            + "omega_x_deg_s_high,omega_y_deg_s_low,omega_y_deg_s_high,omega_z_deg_s_low,omega_z_deg_s_high",
            rows[0]);
        var last = Array.ConvertAll(rows[^1].Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture));
        Assert.All([0, 1, 2], i => Assert.InRange(last[5 + i], last[8 + 2 * i] + 0.1, last[9 + 2 * i] - 0.1));
        Assert.Equal(["22.0000", "22.0100"], rows[1..3].Select(row => row.Split(',')[0]));
        Assert.Equal("deaf", (string?)Assert.Single(result.Json["left_out"]!.AsArray()));
        Assert.Contains("deaf is left out. The unit is untuned", result.Error);
        Assert.InRange((double)result.Json["rms_error_deg"]!, 0,
            Math.Min(3, (double)result.Json["poisson_rms_error_deg"]!));
        Assert.False((bool)result.Json["simulated"]!);
        Assert.Equal(8, Directory.GetFiles(_scratch.PathOf("page/figures")).Length);
    }

    [Fact]
    public void Later_spikes_change_nothing_earlier_and_the_later_trace_changes_nothing_at_all()
    {
        Decode("plain");
        Decode("spikes", spikeTime: timeS => timeS > 27 ? 27 + 1.3 * (timeS - 27) : timeS);
        Decode("trace", pitch: (timeS, pitchDeg) => timeS >= 22 ? pitchDeg + 40 * Math.Sin(timeS - 22) : pitchDeg);
        var cut = Decode("cut", pitch: (timeS, pitchDeg) => timeS > 22 ? double.NaN : pitchDeg, more: "--json");

        Assert.Equal(Rows("plain")[..502], Rows("spikes")[..502]);
        Assert.NotEqual(Rows("plain")[520], Rows("spikes")[520]);
        Assert.Equal(Rows("plain"), Rows("trace"));
        Assert.Equal(Rows("plain"), Rows("cut"));
        Assert.Null(cut.Json["rms_error_deg"]);
        Assert.DoesNotContain("no pose", cut.Error);
    }

    [Fact]
    public void The_units_of_one_import_are_decoded_together()
    {
        var direct = Decode("a", more: "--json").Json;
        Cli.Run("import", "--spikes", _scratch.PathOf("a-spikes.csv"), "--position", _scratch.PathOf("a-position.csv"),
            "--out", _scratch.PathOf("day"));

        var stored = Cli.Run("decode", _scratch.PathOf("day"), "--from", "22", "--json").Json;

        Assert.True((bool)stored["recorded_together"]!);
        Assert.Equal((double)direct["rms_error_deg"]!, (double)stored["rms_error_deg"]!, 0.1);
    }

    [Fact]
    public void Runs_recorded_one_after_another_are_simulated_and_mapped()
    {
        string[] runs = [.. Enumerable.Range(1, 5).Select(seed => _scratch.PathOf($"{seed}"))];
        var tour = _scratch.Write("tour.yaml", """
            steps:
              - move: {pitch: 70, speed: 25}
              - move: {pitch: 0, roll: 70, speed: 25}
              - move: {pitch: -70, roll: -70, speed: 25}
              - move: {pitch: 0, roll: 0, speed: 25}
            """);
        Array.ForEach(runs, run => Cli.Run("run", tour, "--seed", Path.GetFileName(run), "--out", run));

        var result = Cli.Run(["decode", .. runs, "--report", _scratch.PathOf("page"), "--json"]).Json;

        Assert.True((bool)result["simulated"]!);
        Assert.False((bool)result["recorded_together"]!);
        Assert.InRange((double)result["coverage"]!, 0.85, 1);
        Assert.Contains("SIMULATED", File.ReadAllText(_scratch.PathOf("page/figures/decode-map.svg")));
    }

    [Theory]
    [InlineData("0.5", "nothing to fit")]
    [InlineData("100", "nothing to decode")]
    [InlineData("soon", "must be a time")]
    [InlineData("2.2", "is left out")]
    public void Decode_refuses_a_start_time_that_leaves_nothing(string from, string reason)
    {
        var result = Decode("a", from: from);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(reason, result.Error);
    }

    [Fact]
    public void Decode_never_writes_over_another_file()
    {
        var precious = _scratch.Write("a.csv", "time_s\n1\n");

        Assert.Equal(2, Decode("a").ExitCode);
        Assert.Equal("time_s\n1\n", File.ReadAllText(precious));
    }

    public void Dispose() => _scratch.Dispose();

    private string[] Rows(string name) => File.ReadAllLines(_scratch.PathOf($"{name}.csv"));

    /// <param name="pitch">NaN leaves a sample out.</param>
    private CliResult Decode(
        string name,
        Func<double, double>? spikeTime = null,
        Func<double, double, double>? pitch = null,
        string from = "22",
        params string[] more)
    {
        var spikes = Spikes.Select(spike => $"{spike.Unit},{spikeTime?.Invoke(spike.TimeS) ?? spike.TimeS:0.000000}\n");
        var poses = Otoliths.Fibres[0].Positions()
            .Select(at =>
                (at.TimeS, Pitch: pitch?.Invoke(at.TimeS, at.Pose.PitchDeg) ?? at.Pose.PitchDeg, Roll: at.Pose.RollDeg))
            .Where(at => !double.IsNaN(at.Pitch))
            .Select(at => $"{at.TimeS:0.000},{at.Pitch:0.000},{at.Roll:0.000}\n");
        return Cli.Run([
            "decode",
            "--spikes", _scratch.Write($"{name}-spikes.csv", $"unit,time_s\n{string.Concat(spikes)}"),
            "--position", _scratch.Write($"{name}-position.csv", $"time_s,pitch_deg,roll_deg\n{string.Concat(poses)}"),
            "--from", from, "--out", _scratch.PathOf($"{name}.csv"), .. more]);
    }
}
