using Rig.Simulation.Units;

namespace Rig.Tests.Simulation.Units;

public class NerveUnitTests
{
    [Fact]
    public void The_nerve_has_every_kind_of_fibre_and_holds_half_for_two_minutes()
    {
        var truths = Enumerable.Range(0, 600)
            .Select(seed => new UnitSettings { Kind = "nerve" }.Create(seed).Truth)
            .ToList();
        var heldS = truths.ConvertAll(truth => (double)truth["held_s"]!);

        Assert.Equal(10, truths.Select(truth => (truth["organ"], truth["like"])).Distinct().Count());
        Assert.All(truths, truth => Assert.Contains(truth["kind"] is "canal" ? "axis" : "vector", truth.Keys));
        Assert.InRange(heldS.Count(seconds => seconds < 120), 265, 335);
        Assert.InRange(heldS.Count(seconds => seconds < 30), 40, 80);
    }
}
