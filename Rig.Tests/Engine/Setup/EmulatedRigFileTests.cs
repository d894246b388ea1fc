using Rig.Engine.Rigs;
using Rig.Engine.Yaml;
using Rig.Simulation.Units;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Setup;

public sealed class EmulatedRigFileTests
{
    [Theory]
    [InlineData("otolith, lead: 0.1")]
    [InlineData("canal")]
    [InlineData("otolith, like: macaque-irregular")]
    [InlineData("canal, like: macaque-regular, cv: 0.07, rest: 30, gain: 0.5")]
    [InlineData("striolar")]
    [InlineData("nucleus")]
    public void An_emulated_rig_file_keeps_the_axes_safety_head_and_unit_whatever_the_seed(string kind)
    {
        var settings = "axes: {roll: {min: -45.5}, sled: {max: 0.1}}\n"
            + "safety: {stale: 0.5, give_up: 7, max_inverted_seconds: 9, sled_travel_margin: 0.02}\n"
            + $"head: {{yaw: 30}}\nunit: {{kind: {kind}}}";
        using var lab = new Lab(settings, seed: 8);

        var (given, written) = (RigReader.Read(new SourceFile("given", settings)), RigReader.Load(lab.RigPath));

        Assert.Equal((given.Limits, given.Safety, 30), (written.Limits, written.Safety, written.Mount.YawDeg));
        Assert.Equal(given.Virtual.Unit.Like, written.Virtual.Unit.Like);
        var truth = written.Virtual.Unit.Create(seed: 9).Truth;
        Assert.All(
            UnitSettings.KeysByKind[given.Virtual.Unit.Kind].Concat(["rest_sps", "gain_factor"])
                .Where(truth.ContainsKey),
            key => Assert.Equal(Shown(lab.Rig.Unit.Truth[key]), Shown(truth[key])));
    }

    private static string Shown(object? value) =>
        value is double[] numbers ? string.Join(",", numbers.Select(number => $"{number:F9}")) : $"{value:F9}";
}
