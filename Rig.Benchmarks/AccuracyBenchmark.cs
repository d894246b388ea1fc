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

    public string Name => "accuracy";

    public void Run(TextWriter output)
    {
        output.WriteLine("| Unit | Median error | Median cone | Cone holds the truth | Warned | f0, K and n held |");
        output.WriteLine("|---|---|---|---|---|---|");
        foreach (var kind in AccuracyCase.All)
        {
            var result = kind.Study(Units, FirstSeed);
            var fits =
                result.Units.Select((unit, i) => (unit.Estimate, Truth: kind.Vary(SyntheticUnit.Draw(FirstSeed + i))))
                .ToList();
            var f0 = fits.Count(fit => fit.Estimate.F0Ci95?.Holds(fit.Truth.F0Sps) == true);
            var k = fits.Count(fit => fit.Estimate.KCi95?.Holds(fit.Truth.KSps) == true);
            var n = fits.Count(fit => fit.Estimate.NCi95?.Holds(fit.Truth.N) == true);
            output.WriteLine($"| {kind.Name} | {result.MedianErrorDeg:F2}° | {result.MedianConeDeg:F2}° | {100 * result.Coverage:F1}% "
                + $"| {100 * result.Warned:F1}% | {100.0 * f0 / Units:F0}, {100.0 * k / Units:F0}, {100.0 * n / Units:F0}% |");
        }

        output.WriteLine("\n| Virtual unit | Called otolith | Canal | Other | No kind | A direction with no warning |");
        output.WriteLine("|---|---|---|---|---|---|");
        foreach (var kind in new[] { "otolith", "canal", "striolar" })
        {
            var estimates = Plans.ByName.Values.SelectMany(plan => Enumerable.Range(FirstSeed, UnitsPerProtocol).AsParallel().Select(seed =>
            {
                var settings = new UnitSettings { Kind = kind, Cv = (seed % 3) switch { 0 => 0.03, 1 => 0.15, _ => 0.6 }, LeadS = seed % 2 * 0.3 };
                return VectorEstimator.Estimate(VirtualRecording.Of(settings, seed, plan));
            })).ToList();
            var counts = new FibreKind?[] { FibreKind.Otolith, FibreKind.Canal, FibreKind.Other, null }
                .Select(called => estimates.Count(estimate => estimate.Kind == called));
            output.WriteLine($"| {kind} | {string.Join(" | ", counts)} | {estimates.Count(estimate => estimate.Warnings.Count == 0)} |");
        }
    }
}
