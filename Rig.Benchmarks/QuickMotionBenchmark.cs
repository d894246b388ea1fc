using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Tests.Models.Synthetic;
using static Rig.Benchmarks.MarkdownTable;

namespace Rig.Benchmarks;

/// <summary>The estimator's gain at 8 Hz, on a turntable and on a sled.</summary>
internal sealed class QuickMotionBenchmark : IBenchmark
{
    private const int Fibres = 20;
    private const int FirstSeed = 300_000;
    private const double Hz = 8;

    public string Name => "quick";

    public void Run(TextWriter output)
    {
        var table = new MarkdownTable(
            output, "Fibre", "Motion", "Right kind and side", "Gain over the truth", "Within 15%");
        (string Name, QuickTable Table)[] motions =
            [("Noise", QuickTable.Noise(20, 30)), ("Sines", QuickTable.Sines(5, 0.5, 1, 2, 4, 8, 16))];
        foreach (var (i, family) in FibreFamily.All.Where(family => family.Form == "macaque").Index())
        {
            var along = QuickTable.Along(family.Kind);
            var fibres = Enumerable.Range(FirstSeed + 1000 * i, Fibres).Select(family.Draw)
                .Select((fibre, j) =>
                    fibre with { Direction = ((j % 2 * 2 - 1) * along + 0.6 * fibre.Direction).Normalized() })
                .ToList();
            foreach (var (name, motion) in motions)
            {
                var fits = fibres
                    .Zip(motion.Record(fibres), (fibre, each) => Judge(fibre, along, VectorEstimator.Estimate(each)))
                    .ToList();
                table.Row(
                    family.Name,
                    name,
                    Percent(fits.Average(fit => fit.IsRight ? 1.0 : 0)),
                    $"{fits.Min(fit => fit.GainShare):F2}–{fits.Max(fit => fit.GainShare):F2}",
                    Percent(fits.Average(fit => Math.Abs(fit.GainShare - 1) <= 0.15 ? 1.0 : 0)));
            }
        }
    }

    /// <summary>A gain that is not given counts as zero.</summary>
    private static (bool IsRight, double GainShare) Judge(SyntheticFibre fibre, Vec3 along, VectorEstimate estimate)
    {
        var part = fibre.Direction.Dot(along);
        var gain = estimate.Dynamics.FirstOrDefault(entry => entry.Hz == Hz)?.Gain ?? 0;
        return (
            estimate.Kind.ToString() == fibre.Kind.ToString() && estimate.Model!.Direction.Dot(along) * part > 0,
            gain / (Math.Abs(part) * fibre.GainAt(Hz)));
    }
}
