using Rig.Models.Estimation;
using Rig.Simulation.Units;
using Rig.Tests.Models.Synthetic;

namespace Rig.Benchmarks;

/// <summary>The estimator's error and cone on random units, and how it treats units that obey another law.</summary>
internal sealed class AccuracyBenchmark : IBenchmark
{
    private const int Units = 200;
    private const int UnitsPerProtocol = 30;

    /// <summary>Clear of the seeds that the tests use.</summary>
    private const int FirstSeed = 1000;

    private static readonly double[] Cvs = [0.03, 0.15, 0.6];

    private static readonly FibreKind?[] Verdicts = [FibreKind.Otolith, FibreKind.Canal, FibreKind.Other, null];

    /// <summary>The tests leave this out, because its cones are known to be too narrow.</summary>
    private static readonly AccuracyCase WanderOnTour =
        new("Rate wandering by 2%, on the short tour", null, unit => unit with { Wander = 0.02, Path = Tours.Fast });

    public string Name => "accuracy";

    public void Run(TextWriter output)
    {
        FlawedRecordings(output);
        VirtualUnits(output);
    }

    private static void FlawedRecordings(TextWriter output)
    {
        var table = new MarkdownTable(output, ["Unit", .. AccuracyCells.Columns, "Warned", "f0, K and n held"]);
        foreach (var kind in AccuracyCase.All.Append(WanderOnTour))
        {
            var result = kind.Study(Units, FirstSeed);
            var estimates = result.Units.Select(unit => unit.Estimate);
            var truths = Enumerable.Range(FirstSeed, Units).Select(seed => kind.Vary(SyntheticUnit.Draw(seed)));
            var fits = estimates.Zip(truths, (estimate, truth) => (Estimate: estimate, Truth: truth)).ToList();
            int[] held =
            [
                fits.Count(fit => fit.Estimate.F0Ci95?.Holds(fit.Truth.F0Sps) == true),
                fits.Count(fit => fit.Estimate.KCi95?.Holds(fit.Truth.KSps) == true),
                fits.Count(fit => fit.Estimate.NCi95?.Holds(fit.Truth.N) == true),
            ];
            var shares = string.Join(", ", held.Select(count => $"{100.0 * count / Units:F0}"));
            table.Row([kind.Name, .. result.Cells(), MarkdownTable.Percent(result.Warned), $"{shares}%"]);
        }
    }

    private static void VirtualUnits(TextWriter output)
    {
        var table = new MarkdownTable(
            output, "Virtual unit", "Called otolith", "Canal", "Other", "No kind", "A direction with no warning");
        foreach (var kind in (string[])["otolith", "canal", "striolar"])
        {
            var estimates = Plans.ByName.Values
                .SelectMany(plan => Enumerable.Range(FirstSeed, UnitsPerProtocol).Select(seed => (plan, seed)))
                .AsParallel()
                .Select(each => VirtualRecording.Of(Settings(kind, each.seed), each.seed, each.plan))
                .Select(recording => VectorEstimator.Estimate(recording))
                .ToList();
            var counts = Verdicts.Select(verdict => estimates.Count(estimate => estimate.Kind == verdict));
            var trusted = estimates.Count(estimate => estimate is { Direction: not null, Warnings: [] });
            table.Row([kind, .. counts, trusted]);
        }
    }

    private static UnitSettings Settings(string kind, int seed) =>
        new() { Kind = kind, Cv = Cvs[seed % Cvs.Length], LeadS = seed % 2 * 0.3 };
}
