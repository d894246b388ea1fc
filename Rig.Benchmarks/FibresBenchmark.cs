using Rig.Models.Estimation;
using Rig.Tests.Models.Synthetic;

namespace Rig.Benchmarks;

/// <summary>The estimator on families of fibres with dynamics, and on trains that felt nothing.</summary>
internal sealed class FibresBenchmark : IBenchmark
{
    private const int SweptFibres = 150;
    private const int TouredFibres = 100;
    private const int UntunedTrains = 50;

    /// <summary>Clear of the seeds that the tests use.</summary>
    private const int FirstSeed = 100_000;

    public string Name => "fibres";

    public void Run(TextWriter output)
    {
        output.WriteLine("| Otolith, two sweeps | Regular: error | Cone | Holds | Warned | Irregular: error | Cone | Holds | Warned |");
        output.WriteLine("|---|---|---|---|---|---|---|---|---|");
        foreach (var (i, form) in FibreFamily.Otoliths.GroupBy(family => family.Form).Index())
        {
            var cells = form.Select(family =>
                FibreStudy.Of([family], TiltPath.TwoSweeps(), SweptFibres, FirstSeed + 1000 * i).Accuracy)
                .Select(result => $"{Cells(result)} | {100 * result.Warned:F0}%");
            output.WriteLine($"| {form.Key} | {string.Join(" | ", cells)} |");
        }

        output.WriteLine(
            "\n| 22 s tour | Named | Swapped | Median error | Median cone | Holds | Gains held | Phases held |");
        output.WriteLine("|---|---|---|---|---|---|---|---|");
        foreach (var (i, family) in FibreFamily.All.Where(IsToured).Index())
        {
            var study = FibreStudy.Of([family], Tours.Fast, TouredFibres, 2 * FirstSeed + 1000 * i);
            output.WriteLine($"| {family.Name} | {100 * study.Named:F0}% | {100 * study.Swapped:F0}% | {Cells(study.Accuracy)} "
                + $"| {100 * study.GainsHeld:F0}% | {100 * study.PhasesHeld:F0}% |");
        }

        var untuned = UntunedFamily.All
            .SelectMany((family, i) =>
                Enumerable.Range(FirstSeed + 1000 * i, UntunedTrains).Select(seed => (family, seed)))
            .AsParallel()
            .Select(each => each.family.Draw(each.seed, each.seed % 2 == 0 ? Tours.Fast : TiltPath.TwoSweeps()))
            .Select(train => VectorEstimator.Estimate(train.Record()))
            .ToList();
        output.WriteLine($"\nOf {untuned.Count} untuned trains, {untuned.Count(estimate => estimate.Kind is not null)} got a kind, "
            + $"and {untuned.Count(estimate => estimate.Direction is not null)} a direction.");
    }

    /// <summary>Those whose gain is the same at every pose, so that there is one truth to hold.</summary>
    private static bool IsToured(FibreFamily family) =>
        family.Form is "macaque" or "slow overshoot" or "lagging" or "other time constant" or "adapting";

    private static string Cells(AccuracyResult result) =>
        $"{result.MedianErrorDeg:F2}° | {result.MedianConeDeg:F2}° | {100 * result.Coverage:F0}%";
}
