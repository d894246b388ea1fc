namespace Rig.Tests.Support;

/// <summary>Runs a check on many seeds, and reports all that fail.</summary>
internal static class Seeds
{
    /// <summary>An environment variable of the form FIRST,COUNT names other seeds, or more.</summary>
    public static IEnumerable<int> From(string variable, int first, int count) =>
        Environment.GetEnvironmentVariable(variable)?.Split(',') is [var from, var many]
            ? Enumerable.Range(int.Parse(from, null), int.Parse(many, null))
            : Enumerable.Range(first, count);

    /// <summary>Gives each seed's outcome, and prints their tally.</summary>
    public static List<string> Check(IEnumerable<int> seeds, Func<int, string> check)
    {
        List<string> outcomes = [], failures = [];
        foreach (var seed in seeds)
        {
            if (Record.Exception(() => outcomes.Add(check(seed))) is { } error)
            {
                failures.Add($"seed {seed}: {(error is Xunit.Sdk.XunitException ? error.Message : error)}");
            }
        }

        TestContext.Current.TestOutputHelper!.WriteLine(
            string.Join(", ", outcomes.CountBy(outcome => outcome).Select(tally => $"{tally.Value} {tally.Key}")));
        Assert.True(
            failures.Count == 0,
            $"{failures.Count} of {failures.Count + outcomes.Count} failed.\n{string.Join('\n', failures.Take(40))}");
        return outcomes;
    }
}
