using System.Numerics;
using System.Text.Json.Nodes;
using Rig.Tests.Data.Importing;
using Rig.Tests.Models.Responses;

namespace Rig.Tests.Data.Results;

public sealed class BroadbandCommandTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    [Theory(Explicit = true)]
    [InlineData(0.05, false)]
    [InlineData(0.4, false)]
    [InlineData(0.05, true)]
    public void Gain_coherence_and_information_are_those_that_SciPy_finds_in_the_same_files(double cv, bool isTenBit)
    {
        var (noise, random) = (new HandMadeNoise(20, 20, 60), new Random(1));
        var rows = Enumerable.Range(0, 15_000).Select(i => i / 250.0)
            .Select(t => $"{t},{(isTenBit ? HandMadeNoise.Encoded(noise.Integral(t), random) : noise.Integral(t)):F5}");
        var position = _scratch.Write("position.csv", string.Join('\n', rows.Prepend("time_s,yaw_deg")));
        var timesS = HandMade.Spikes(60, t => 90 + 0.5 * noise.Led(t, 0.015), cv);
        var spikes = _scratch.Write("spikes.csv", string.Join('\n', timesS.Select(t => $"{t:F6}").Prepend("time_s")));

        AssertAgreesWithSciPy(position, spikes);
    }

    [Fact]
    public void The_reference_recording_of_a_rectified_canal_is_excited_by_a_turn_to_the_left_with_its_known_leads()
    {
        var found = AssertAgreesWithSciPy(
            Needs.SharedData("rectified-position.csv"), Needs.SharedData("rectified-spikes.csv"));

        double At(string key, double hz) => Numbers(found[key])[Array.IndexOf(Numbers(found["hz"]), hz)];
        Assert.Equal([0, 0, 1], Numbers(found["excitatory_direction"]));
        Assert.Equal(1.85, At("gain", 2), 0.13);
        Assert.Equal(86, At("lead_deg", 1), 10.0);
        Assert.Equal(76, At("lead_deg", 2), 3.0);
        Assert.Equal(68, At("lead_deg", 4), 3.0);
        Assert.Equal(49, At("lead_deg", 8), 3.0);
    }

    [Fact]
    public void A_noise_run_gives_a_macaque_canals_gain_in_the_text_the_json_and_the_report()
    {
        var folder = _scratch.PathOf("run");
        var protocol = _scratch.Write("p.yaml", "steps: [{noise: {yaw: 20, to_hz: 20, seconds: 5, times: 3}}]");
        Cli.Run("run", protocol, "--rig", "virtual-fast", "--seed", "1", "--out", folder);

        var found = Cli.Run("response", folder, "--json").Json["broadband"]!.AsArray().Single()!;

        // The published transfer function of a regular canal afferent, at 8 Hz.
        var s = new Complex(0, 2 * Math.PI * 8);
        var truth = 2.83 * s * (s + 1 / 0.0175) / ((s + 1 / 5.7) * (s + 1 / 0.0027));
        Assert.Equal(1, Numbers(found["gain"])[Array.IndexOf(Numbers(found["hz"]), 8)] / truth.Magnitude, 0.1);
        Assert.Equal((1, 3), ((int)found["step"]!, (int)found["repeats"]!));
        Assert.Contains("by angular velocity along +z", Cli.Run("response", folder).Out);
        Assert.Contains("between repeats", File.ReadAllText(Path.Combine(folder, "report.html")));
    }

    [Fact]
    public void A_slow_sine_on_an_accelerometer_is_read_as_force_and_not_as_the_tilt_that_is_drawn_for_it()
    {
        var rows = Enumerable.Range(0, 4000).Select(i => $"{i / 200.0},{0.2 * double.SinPi(i / 200.0):F5}");
        var position = _scratch.Write("position.csv", string.Join('\n', rows.Prepend("time_s,acc_y_g")));
        var timesS = HandMade.Spikes(20, t => 90 - 20 * double.SinPi(t));
        var spikes = _scratch.Write("spikes.csv", string.Join('\n', timesS.Select(t => $"{t:F6}").Prepend("time_s")));

        var response = Cli.Run("response", "--spikes", spikes, "--position", position, "--json").Json;

        var step = Assert.Single(response["steps"]!.AsArray())!;
        Assert.Equal(100, (double)step["gain"]!, 2.0);
        Assert.Equal(0, (double)step["lead_deg"]!, 2.0);
    }

    public void Dispose() => _scratch.Dispose();

    private static double[] Numbers(JsonNode? array) => [.. array!.AsArray().Select(number => (double)number!)];

    private static JsonNode AssertAgreesWithSciPy(string position, string spikes)
    {
        var response = Cli.Run("response", "--spikes", spikes, "--position", position, "--json").Json;
        var scipy = JsonNode.Parse(Python.Run("Results/coherence.py", position, spikes, "20"))!;

        var found = Assert.Single(response["broadband"]!.AsArray())!;
        Assert.Equal(("canal", 0), ((string?)response["kind"], response["steps"]!.AsArray().Count));
        Assert.Equal(Numbers(scipy["hz"]).Take(39), Numbers(found["hz"]).Take(39));
        double[] Errors(string key) => [.. Numbers(found["coherence"]).Zip(Numbers(scipy[key]), (a, b) => a - b)];
        var (tapered, welch) = (Errors("multitaper_coherence").Max(Math.Abs), Errors("coherence"));

        // Welch's windows weigh the record differently, so a single frequency also differs by chance.
        var inBands = welch.Chunk(4).Max(band => Math.Abs(band.Average()));
        var gain = Numbers(found["gain"])[15] / Numbers(scipy["gain"])[15];
        var information = (double)found["information_bits_per_s"]! / (double)scipy["bits_per_s"]!;
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"Coherence within {tapered:F3} of tapers, {welch.Max(Math.Abs):F3} of Welch and {inBands:F3} in bands; "
            + $"gain at 8 Hz {gain:F3}; information {information:F3}");
        Assert.InRange(Math.Max(tapered, inBands), 0, 0.07);
        Assert.InRange(gain, 0.85, 1.15);
        Assert.InRange(information, 0.85, 1.15);
        return found;
    }
}
