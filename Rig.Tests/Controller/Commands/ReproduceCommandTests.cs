using Rig.Engine.Reproducing;
using Rig.Engine.Reproducing.Common;
using Rig.Tests.Architecture;

namespace Rig.Tests.Controller.Commands;

public sealed class ReproduceCommandTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    [Fact]
    public void One_paper_can_be_asked_for_and_another_seed_changes_its_figures()
    {
        string Figure(string folder, string seed)
        {
            var result = Cli.Run("reproduce", "Green and Angelaki", "--out", _scratch.PathOf(folder), "--seed", seed,
                "--json");
            Assert.All(result.Json["claims"]!.AsArray(), claim => Assert.True((bool)claim!["holds"]!, $"{claim}"));
            Assert.Contains("[1/1] green-angelaki-2004", result.Error);
            return File.ReadAllText(_scratch.PathOf($"{folder}/figures/green-angelaki-2004-tilt.svg"));
        }

        Assert.NotEqual(Figure("a", "3"), Figure("b", "4"));
    }

    [Fact]
    public void A_claim_that_fails_gives_its_criterion_as_what_was_asked_for_and_not_as_what_was_found()
    {
        var claim = new Claim("The Exwald fits best", "first", "second", Holds: false, "first place");
        using var text = new StringWriter();

        new Reproduction(1, "", [(Reproduction.Papers[1], claim)]).Write(text);

        Assert.Matches(
            @"ours +second\s+why +Our test asks for first place, and our result does not meet it\.", $"{text}");
    }

    [Fact]
    public void An_unknown_paper_and_a_file_for_a_folder_are_refused_before_any_work()
    {
        var unknown = Cli.Run("reproduce", "newton", "--out", _scratch.PathOf("a"));
        var file = Cli.Run("reproduce", "--out", _scratch.Write("file", ""));

        Assert.Equal((2, 2), (unknown.ExitCode, file.ExitCode));
        Assert.Contains("paulin-2024", unknown.Error);
        Assert.DoesNotContain("[1/5]", file.Error);
    }

    [Fact]
    public void Reproduce_is_built_on_the_public_api_alone()
    {
        static bool IsIn(Type type, string space) =>
            type.Namespace?.StartsWith(space, StringComparison.Ordinal) == true;
        var own = typeof(Reproduction).Namespace!;
        var used = typeof(Reproduction).Assembly.GetTypes().Where(type => IsIn(type, own)).SelectMany(TypeUses.Of);

        Assert.Empty(used.Where(type => IsIn(type, "Rig.") && !IsIn(type, own) && !type.IsVisible).Distinct());
    }

    [Fact(Explicit = true)]
    public void All_five_papers_are_recomputed_and_what_fails_says_why()
    {
        var claims = Cli.Run("reproduce", "--out", _scratch.Root, "--json").Json["claims"]!.AsArray()
            .Select(claim => claim!).ToList();

        bool[] Verdicts(string words) => [.. claims.Where(claim => ((string)claim["claim"]!).Contains(words))
            .Select(claim => (bool)claim["holds"]!)];
        Assert.Equal(5, claims.DistinctBy(claim => (string?)claim["paper"]).Count());
        Assert.Equal([true, true], Verdicts("A perceptron reads direction"));
        Assert.Equal([false, false], Verdicts("The selection keeps"));
        Assert.Equal([true, true, true, true], Verdicts("follows the equation's"));
        Assert.Equal([true], Verdicts("The peaks of two sweeps"));
        Assert.Equal([true], Verdicts("A Bayesian filter"));
        Assert.All(claims.Where(claim => !(bool)claim["holds"]!),
            claim => Assert.Matches(@"^Our test asks for .*does not meet it\. \w", (string)claim["reason"]!));
    }

    public void Dispose() => _scratch.Dispose();
}
