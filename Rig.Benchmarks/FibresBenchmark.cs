using Rig.Models.Estimation;
using Rig.Tests.Models.Synthetic;
using static Rig.Benchmarks.MarkdownTable;

namespace Rig.Benchmarks;

/// <summary>The estimator on families of fibres with dynamics, and on trains that felt nothing.</summary>
internal sealed class FibresBenchmark : IBenchmark
{
    private const int SweptFibres = 150;
    private const int TouredFibres = 100;
    private const int UntunedTrains = 50;

    /// <summary>Clear of the seeds that the tests use.</summary>
    private const int FirstSeed = 100_000;
    private const int SeedsToAFamily = 1000;

    public string Name => "fibres";

    public void Run(TextWriter output)
    {
        TwoSweeps(output);
        Tour(output);
        Departures(output);
        Untuned(output);
    }

    private static void TwoSweeps(TextWriter output)
    {
        var table = new MarkdownTable(
            output, "Otolith family", "Regular: error", "Cone", "In cone", "Warned", "Irregular: error", "Cone",
            "In cone", "Warned");
        foreach (var (i, form) in FibreFamily.Otoliths.GroupBy(family => family.Form).Index())
        {
            var firstSeed = FirstSeed + SeedsToAFamily * i;
            var cells = form
                .Select(family => FibreStudy.Of([family], TiltPath.TwoSweeps(), SweptFibres, firstSeed).Accuracy)
                .SelectMany(result => result.Cells().Append(Percent(result.Warned)));
            table.Row([form.Key, .. cells]);
        }
    }

    private static void Tour(TextWriter output)
    {
        var table = new MarkdownTable(
            output, ["Fibre", "Right kind", "Wrong kind", .. AccuracyCells.Columns, "Gains held", "Phases held"]);
        foreach (var (i, family) in FibreFamily.All.Where(IsToured).Index())
        {
            var study = FibreStudy.Of([family], Tours.Fast, TouredFibres, 2 * FirstSeed + SeedsToAFamily * i);
            table.Row(
            [
                family.Name, Percent(study.Named), Percent(study.Swapped), .. study.Accuracy.Cells(),
                Percent(study.GainsHeld), Percent(study.PhasesHeld),
            ]);
        }
    }

    private static void Untuned(TextWriter output)
    {
        var estimates = UntunedFamily.All
            .SelectMany(
                (_, i) => Enumerable.Range(FirstSeed + SeedsToAFamily * i, UntunedTrains),
                (family, seed) => family.Draw(seed, seed % 2 == 0 ? Tours.Fast : TiltPath.TwoSweeps()))
            .AsParallel()
            .Select(train => VectorEstimator.Estimate(train.Record()))
            .ToList();
        var kinds = estimates.Count(estimate => estimate.Kind is not null);
        var directions = estimates.Count(estimate => estimate.Direction is not null);
        new MarkdownTable(output, "Trains that felt no motion", "Tried", "Given a kind", "Given a direction")
            .Row("Simulated", estimates.Count, kinds, directions);
    }

    private static void Departures(TextWriter output)
    {
        var table = new MarkdownTable(
            output, ["Fibre on the tour", "Right kind", .. AccuracyCells.Columns, "Tuning ratio held"]);
        var families =
            FibreFamily.Otoliths.Where(family => !family.IsCosineTuned || family.Form is "integrate-and-fire");
        foreach (var (i, family) in families.Index())
        {
            var study = FibreStudy.Of([family], Tours.Fast, TouredFibres, 4 * FirstSeed + SeedsToAFamily * i);
            table.Row([family.Name, Percent(study.Named), .. study.Accuracy.Cells(), Percent(study.TuningRatiosHeld)]);
        }
    }

    /// <summary>Those whose gain is the same at every pose, so that there is one truth to hold.</summary>
    private static bool IsToured(FibreFamily family) =>
        family.Form is "macaque" or "slow overshoot" or "lagging" or "other time constant" or "adapting";
}
