namespace Rig.Tests.Engine.Safety;

public sealed class StallMixtureTests
{
    [Fact]
    public void In_mixtures_of_stalls_and_faults_the_table_is_safe_and_the_data_loads() =>
        Check(Enumerable.Range(1, 30));

    [Theory]
    [InlineData(1337)]
    [InlineData(1569)]
    public void A_controller_that_resets_unheard_near_its_zero_is_found_out(int seed)
    {
        using var mixture = new StallMixture(seed);
        Assert.Equal("controller_reset", mixture.Check());
    }

    [Fact(Explicit = true)]
    public void In_hundreds_of_mixtures_of_stalls_and_faults_the_table_is_safe_and_the_data_loads() =>
        Check(Seeds.From("RIG_MIXTURES", 31, 400));

    private static void Check(IEnumerable<int> seeds)
    {
        var outcomes = Seeds.Check(seeds, seed =>
        {
            using var mixture = new StallMixture(seed);
            return mixture.Check();
        });

        Assert.InRange(outcomes.Count(outcome => outcome == "completed"), outcomes.Count / 4, 3 * outcomes.Count / 4);
    }
}
