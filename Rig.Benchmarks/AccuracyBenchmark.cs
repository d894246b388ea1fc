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

    private const double TightConeDeg = 10;

    public string Name => "accuracy";

    public void Run(TextWriter output)
    {
        output.WriteLine("| Unit | Median error | Median cone | Cone holds the truth | Warned |\n|---|---|---|---|---|");
        foreach (var kind in AccuracyCase.All)
        {
            var result = kind.Study(Units, FirstSeed);
            output.WriteLine($"| {kind.Name} | {result.MedianErrorDeg:F2}° | {result.MedianConeDeg:F2}° | {100 * result.Coverage:F1}% | {100 * result.Warned:F1}% |");
        }

        output.WriteLine($"\n| Kind | Recordings | Law rejected | Cone of {TightConeDeg}° or less with no warning |\n|---|---|---|---|");
        foreach (var kind in new[] { "otolith", "canal", "striolar" })
        {
            var estimates = Plans.ByName.Values.SelectMany(plan => Enumerable.Range(FirstSeed, UnitsPerProtocol).AsParallel().Select(seed =>
            {
                var settings = new UnitSettings { Kind = kind, Cv = (seed % 3) switch { 0 => 0.03, 1 => 0.15, _ => 0.6 }, LeadS = seed % 2 * 0.3 };
                return VectorEstimator.Estimate(VirtualRecording.Of(settings, seed, plan));
            })).ToList();
            var unwarned = estimates.Count(estimate => estimate.Cone95Deg <= TightConeDeg && estimate.Warnings.Count == 0);
            output.WriteLine($"| {kind} | {estimates.Count} | {estimates.Count(estimate => estimate.LawRejected)} | {unwarned} |");
        }
    }
}
