using System.Numerics;
using MathNet.Numerics.Statistics;

namespace Rig.Models.Responses;

/// <summary>
/// One step's response as evidence. The weights are inverse variances, widened because no cell obeys a model exactly.
/// </summary>
/// <param name="NoiseShare">The part of the swing's variance that is counting noise.</param>
internal sealed record StepEvidence(
    SineTrial Trial, Complex SwingSps, double SwingWeight, double BaseSps, double BaseWeight, double NoiseShare)
{
    private const double GainTolerance = 0.1;
    private const double CrosstalkTolerance = 0.05;
    private const double DriftTolerance = 0.05;

    public static StepEvidence[] Of(IReadOnlyList<SineTrial> trials)
    {
        var typicalFano = TypicalFanoFactor(trials);
        var largestSps = trials.Max(trial => trial.Spikes.SwingSps.Magnitude);
        var typicalSps = trials.Average(trial => trial.Spikes.MeanRateSps);
        return [.. trials.Select(trial => Of(trial, typicalFano, largestSps, typicalSps))];
    }

    public static double TypicalFanoFactor(IEnumerable<SineTrial> trials) =>
        trials.Where(trial => trial.Spikes.Spikes > 0)
            .Select(trial => trial.Spikes.FanoFactor)
            .DefaultIfEmpty(1)
            .Median();

    private static StepEvidence Of(SineTrial trial, double typicalFano, double largestSps, double typicalSps)
    {
        const double LeastCountVariance = 0.1, LargestClippedRatio = 1.75;
        var spikes = trial.Spikes;

        // One short step knows its own noise poorly, so it borrows from the others.
        var countVariance = (spikes.FanoFactor + typicalFano) / 2 * spikes.Spikes + LeastCountVariance;
        var meanVariance = countVariance / Square(spikes.DurationS);
        var (baseSps, enlarged, _) = ClippedSine.Of(spikes.MeanRateSps, spikes.SwingSps.Magnitude, LargestClippedRatio);
        var swingSps = enlarged * spikes.SwingSps;
        var gainVariance = Square(GainTolerance * swingSps.Magnitude);
        var swingNoise = 2 * enlarged * enlarged * meanVariance;
        var swingVariance = swingNoise + gainVariance + Square(CrosstalkTolerance * largestSps);
        var baseVariance = Math.Pow(enlarged, 4) * meanVariance + Square(DriftTolerance * typicalSps) + gainVariance;
        return new StepEvidence(
            trial, swingSps, 1 / swingVariance, baseSps, 1 / baseVariance, swingNoise / swingVariance);
    }

    private static double Square(double value) => value * value;
}
