using Rig.Benchmarks.Cells;
using Rig.Data.RunFolders;
using Rig.Models.Intervals;
using Rig.Tests.Simulation.Units;

namespace Rig.Tests.Controller.Commands;

public class ResponseCommandTests
{
    [Fact]
    public void A_recorded_canal_unit_at_rest_passes_a_KS_test_against_the_Exwald_in_its_truth()
    {
        using var run = Run("[{hold: {seconds: 30}}]", "unit: {kind: canal, cv: 0.2}");

        var truth = run.Run["truth"]!;
        var law = new Exwald((double)truth["mu_ms"]!, (double)truth["lambda_ms"]!, (double)truth["tau_ms"]!);
        CanalUnitTests.AssertPassesKsTest(RunReader.Load(run.Folder).Recording.Spikes.IntervalsMs(), law);
        Assert.Equal("none", run.Kind);
    }

    [Theory]
    [InlineData("{vector: [0, 1, 0]}", "otolith", new[] { 1.0, 1, 2, 0 }, Explicit = true)]
    [InlineData("{kind: nucleus, cell: VO3}", "translation", new[] { 1.0, 0, 1, 1 })]
    [InlineData("{kind: nucleus, cell: VO4}", "mixed", new[] { 1, 0.5, 1.5, 0.5 }, Explicit = true)]
    [InlineData("{kind: nucleus, cell: VO5}", "tilt", new[] { 0.0, 1, 1, 1 }, Explicit = true)]
    public void The_four_stimuli_tell_tilt_from_translation(string unit, string kind, double[] ratios)
    {
        using var run = Run("tilt-translation", CellRun.OnSled(unit));

        var swingsSps = run.Steps("modulation_sps");
        Assert.Equal(kind, run.Kind);
        Assert.Equal(ratios, swingsSps.Select(sps => sps / swingsSps[..2].Max()), (a, b) => Math.Abs(a - b) < 0.1);
    }

    [Theory]
    [InlineData("VO2", 11, 13)]
    [InlineData("VO4", 0, 0.5)]
    public void Only_a_canal_cell_of_the_nucleus_follows_a_turn_about_the_vertical(
        string cell, double leastSps, double mostSps)
    {
        using var run = Run(
            "[{move: {pitch: 90, speed: 25}}, {sine: {roll: 7.5, hz: 0.5, cycles: 6}}]",
            $"unit: {{kind: nucleus, cell: {cell}}}");

        Assert.InRange(run.Steps("modulation_sps").Single(), leastSps, mostSps);
        Assert.Null(run.Response["steps"]![0]!["felt"]);
    }

    [Fact]
    public void A_run_of_the_spiking_network_records_what_it_decodes_beside_the_truth()
    {
        const string Sway = "[{sine: {sled: 0.199, hz: 0.5, cycles: 1}}]";
        using var run = Run(Sway, CellRun.OnSled("{kind: spiking-nucleus}"));

        Assert.InRange(Assert.Single(run.DecodingErrors()), 0.01, 0.2);
    }

    [Fact(Explicit = true)]
    public void The_spiking_network_recovers_the_translation_in_all_four_stimuli()
    {
        using var run = Run("tilt-translation", CellRun.OnSled("{kind: spiking-nucleus}"));

        Assert.Equal(4, run.DecodingErrors().Count(error => error is > 0.01 and < 0.2));
        Assert.Equal("translation", run.Kind);
    }

    [Theory]
    [InlineData("otolith", "cv: 0.3", 2)]
    [InlineData("otolith", "cv: 0.1, lead: 0.3", 3, Explicit = true)]
    [InlineData("canal", "cv: 0.3", 5)]
    [InlineData("canal", "axis: [0, 1, -1]", 6, Explicit = true)]
    public void Identify_names_a_unit_in_under_a_minute(string kind, string keys, int seed)
    {
        using var run = Run("identify", $"head: {{pitch: {10 * (seed % 3)}}}\nunit: {{kind: {kind}, {keys}}}", seed);

        Assert.Equal(kind, run.Kind);
        Assert.InRange((double)run.Run["duration_s"]!, 0, 60);
    }

    [Fact]
    public void A_frequency_sweep_finds_the_lead_of_an_otolith_unit_at_each_frequency()
    {
        using var run = Run("frequency-sweep", "unit: {vector: [0, 1, 0], lead: 0.1}");

        Assert.All(run.Response["steps"]!.AsArray().Take(4), step =>
        {
            var (phaseDeg, highDeg) =
                ((double)step!["felt"]!["phase_deg"]!, (double)step["felt"]!["phase_ci95_deg"]![1]!);
            Assert.Equal(
                double.RadiansToDegrees(Math.Atan(0.2 * Math.PI * (double)step["hz"]!)),
                phaseDeg,
                2 * (highDeg - phaseDeg));
        });
        Assert.Equal("otolith", run.Kind);
    }

    [Fact]
    public void The_table_names_the_reference_and_a_lost_unit_is_warned_of()
    {
        using var run = Run("identify", "unit: {kind: canal, axis: [1, 0, 0], lost_at: 20}");

        var result = Cli.Run("response", run.Folder);

        Assert.StartsWith("SIMULATED", result.Out);
        Assert.Matches(@"1 roll-upright +0.625 +3 .* angular velocity x, 24.\d deg/s", result.Out);
        Assert.Matches(@"1 roll-upright .* 0.5\d+ ± 0.0\d+ per deg/s +-?\d\.\d+ ± \d\.\d+°", result.Out);
        Assert.Matches(@"2 pitch-upright .* < 0.0\d+ per deg/s\r?\n", result.Out);
        Assert.Contains("warning: Step 4 has 0 of its 4 cycles: the unit never fires after 20.0 s", result.Error);
    }

    [Theory]
    [InlineData("{cell: VO3}", "'cell' does not apply to a unit of kind otolith. Remove it, or set kind to nucleus.")]
    [InlineData("{kind: canal, vector: [0, 1, 0]}", "'vector' does not apply to a unit of kind canal")]
    [InlineData("{kind: spiking-nucleus, cv: 0.1}", "'cv' does not apply")]
    [InlineData("{kind: nucleus, like: macaque-regular}", "'like' does not apply to a unit of kind nucleus")]
    [InlineData("{like: macaque-regular, lead: 0.1}", "so 'lead' does not apply")]
    [InlineData("{like: macaque}", "macaque-irregular")]
    [InlineData("{kind: cannal}", "canal")]
    [InlineData("{kind: canal, axis: [0, 0, 0]}", "not all zero")]
    [InlineData("{kind: nucleus, cell: 2}", "cell cannot be '2'")]
    [InlineData("{kind: striolar, organ: sacule}", "saccule")]
    [InlineData("{kind: striolar, pair: [3, 3]}", "two different hair cells")]
    [InlineData("{kind: striolar, pair: [3, 51]}", "from 1 to 50")]
    public void A_virtual_unit_with_impossible_keys_is_refused(string unit, string message)
    {
        using var scratch = new ScratchFolder();

        var result = Cli.Run("check", "identify", "--rig", scratch.Write("rig.yaml", $"\nunit: {unit}"));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("rig.yaml, line 2", result.Error);
        Assert.Contains(message, result.Error);
    }

    [Fact]
    public void A_striolar_unit_is_the_one_that_the_rig_file_names()
    {
        using var run =
            Run("[{hold: {seconds: 5}}]", "unit: {kind: striolar, organ: Saccule, pair: [20, 30], f0: 40, cv: 0.01}");

        Assert.Equal(
            """{"kind":"striolar","organ":"saccule","pair":[20,30],"f0":40,"cv":0.01}""",
            run.Run["truth"]!.ToJsonString());
        Assert.Equal(25, RunReader.Load(run.Folder).Recording.Spikes.IntervalsMs().Average(), 0.1);
    }

    private static CellRun Run(string protocol, string rigText, int seed = 1) =>
        new(args => Cli.Run(args).Json, protocol, rigText, seed);
}
