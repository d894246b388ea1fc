using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using static Rig.Tests.Data.Importing.Example;

namespace Rig.Tests.Data.Importing;

/// <summary>The files in <c>Fixtures/cases</c>, each of which follows a mishap that labs report.</summary>
public sealed class MishapTests
{
    [Theory]
    [InlineData("clock-offset", "spikes.csv", "about 7.0 s late", "--time-shift")]
    [InlineData("wrong-sample-rate", "phy", "about 6.7% stretched", "--time-scale")]
    public void Two_clocks_give_no_vector_until_the_named_flag_joins_them(string name, string spikes, string size,
        string flag)
    {
        var unit = Only(Estimate(name, spikes));
        Assert.Equal((false, null), ((bool)unit["identified"]!, unit["vector"]));
        Assert.Matches($"clocks .* differ: the spikes are {size}", Warnings(unit));

        var mended = Only(
            Estimate(name, spikes, flags: [flag, Regex.Match(Warnings(unit), $@"With {flag} (\S+)").Groups[1].Value]));
        Assert.InRange(ErrorDeg(mended), 0, 1);
        Assert.Empty(Warnings(mended));
    }

    [Fact]
    public void Unit_1_of_two_electrodes_is_two_units() => Assert.Equal(
        ["electrode 1 unit 1", "electrode 2 unit 1"],
        Units(Estimate("same-unit-two-electrodes")).Where(unit => (bool)unit!["identified"]!)
            .Select(unit => (string?)unit!["unit"]));

    [Fact]
    public void Pooled_cells_are_called_pooled_and_not_untuned()
    {
        var result = Estimate("pooled-untuned");
        Assert.Contains("cells are pooled", Warnings(Only(result)));
        Assert.DoesNotContain("untuned:", result.Out + result.Error);
    }

    [Fact]
    public void A_column_for_each_unit_gives_each_its_vector()
    {
        var units = Units(Estimate("column-per-unit", flags: ["--time-unit", "s"]));
        Assert.Equal(2, units.Count);
        Assert.InRange(ErrorDeg(units[0]), 0, 1);
        Assert.InRange(ErrorDeg(units[1], new(-0.48, 0.6, 0.64)), 0, 1);
    }

    [Theory]
    [InlineData("binned-spikes", "both.csv", "both.csv", 3, "")]
    [InlineData("seconds-heading", "spikes.csv", "position.csv", 0.3, "")]
    [InlineData("position-dropouts", "spikes.csv", "position.csv", 0.3, "dropped 60 samples in which pitch .* -999")]
    [InlineData("negative-times-uint32", "phy", "position.csv", 0.3, "dropped 2 spikes .* negative index -40, wrapped")]
    [InlineData("double-counted-untuned", "spikes.csv", "position.csv", 0.3, "dropped 3229 spikes .* counted twice")]
    public void The_vector_is_found_and_what_was_dropped_is_named(string name, string spikes, string position,
        double withinDeg, string said)
    {
        var unit = Only(Estimate(name, spikes, position));
        Assert.InRange(ErrorDeg(unit), 0, withinDeg);
        Assert.Matches(said, Warnings(unit));
    }

    [Fact]
    public void An_nwb_traces_offset_unit_and_rate_all_give_one_vector()
    {
        var units = ((string[])["nwb-offset", "nwb-radians", "nwb-rate"])
            .Select(name => Only(Estimate(name, "a.nwb", "a.nwb"))).ToList();
        Assert.All(units, unit => Assert.Equal(ErrorDeg(units[0]), ErrorDeg(unit), 0.01));
        Assert.InRange(ErrorDeg(units[0]), 0, 1);
    }

    [Fact]
    public void A_trace_in_millivolts_is_refused_with_the_flag_that_converts_it()
    {
        var result = Estimate("unit-row-mv");
        Assert.Equal(2, result.ExitCode);
        Assert.Matches("in mV, not in degrees.* --degrees-per-unit", result.Error);
    }

    [Fact]
    public void A_trace_of_speeds_is_summed_with_a_warning_and_gives_the_vector()
    {
        var unit = Only(Estimate("velocity-as-angle"));
        Assert.Contains("summed from its speed", Warnings(unit));
        Assert.InRange(ErrorDeg(unit), 0, 3);
    }

    [Fact]
    public void Radians_with_no_unit_are_doubted_and_the_flag_gives_the_vector()
    {
        Assert.Contains("may be radians", Warnings(Only(Estimate("radians-60"))));
        Assert.InRange(ErrorDeg(Only(Estimate("radians-60", flags: ["--angle-unit", "rad"]))), 0, 1);
    }

    [Fact]
    public void Spikes_counted_twice_do_not_inflate_the_cv()
    {
        var unit = Only(Intervals("double-counted-intervals"));
        Assert.Equal(0.03, (double)unit["cv"]!, 0.002);
        Assert.Contains("counted twice", Warnings(unit));
    }

    [Fact]
    public void Single_precision_stamps_are_named_with_their_tick() =>
        Assert.Contains("tick of 3.9 ms", Warnings(Only(Intervals("float32-times"))));

    private static JsonArray Units(CliResult result) => result.Json["units"]!.AsArray();

    private static JsonNode Only(CliResult result) => Assert.Single(Units(result))!;

    private static CliResult Intervals(string name) =>
        Cli.Run("intervals", "--spikes", Repository.Fixture($"cases/{name}/spikes.csv"), "--json");

    private static CliResult Estimate(string name, string spikes = "spikes.csv", string position = "position.csv",
        string[]? flags = null) => Cli.Run(
        ["estimate", "--spikes", Repository.Fixture($"cases/{name}/{spikes}"), "--position",
            Repository.Fixture($"cases/{name}/{position}"), "--json", .. flags ?? []]);
}
