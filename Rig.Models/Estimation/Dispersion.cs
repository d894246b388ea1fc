using Rig.Models.Numerics;

namespace Rig.Models.Estimation;

/// <summary>
/// How much more the block scores scatter than independent intervals would make them, at several time scales. Serial
/// correlation, misfit and the encoder's error at a held pose all show here.
/// </summary>
internal sealed class Dispersion
{
    private const int FewestBlocks = 14;
    private const int ManyBlocks = 1000;
    private const int ScaleRatio = 3;
    private const int Offsets = 6;

    private readonly List<Scale> _finestFirst = [];

    /// <param name="inverseCurvature">Of the fit that the scores came from.</param>
    public Dispersion(ScoreBlocks blocks, SquareMatrix inverseCurvature)
    {
        for (var count = FewestBlocks; count <= blocks.Count; count *= ScaleRatio)
        {
            // Averaged over where the edges fall, or a few more spikes would move them and change the cone.
            var (mean, offsets) = (new Scale(0, 0, 0), count < ManyBlocks ? Offsets : 1);
            for (var offset = 0; offset < offsets; offset++)
            {
                var scale = Measure(blocks.Merged(count, (double)offset / offsets), inverseCurvature);
                mean = new Scale(mean.Ratio + scale.Ratio / offsets, mean.Freedom + scale.Freedom / offsets, mean.Relevance + scale.Relevance / offsets);
            }

            _finestFirst.Insert(0, mean);
        }
    }

    /// <summary>The factor by which the vector's variance exceeds that of independent intervals.</summary>
    public double VarianceFactor()
    {
        double factor = 1, level = 1;
        foreach (var scale in _finestFirst)
        {
            var next = NextLevel(level, scale);
            (factor, level) = (factor + scale.Relevance * (next - level), next);
        }

        return Math.Max(factor, 0.1);
    }

    /// <summary>The χ² of misfit at the scale where it is largest, less what serial correlation and chance could give.</summary>
    public double ExcessChiSquare()
    {
        const double Correlated = 2;
        var excess = 0.0;
        foreach (var scale in _finestFirst)
        {
            excess = Math.Max(excess, scale.Freedom * (scale.Ratio - Correlated * (1 + 3 * Math.Sqrt(2 / scale.Freedom))));
        }

        return excess;
    }

    /// <summary>Keeps the level of the finer scales unless this one differs from it by more than chance.</summary>
    private static double NextLevel(double level, Scale scale)
    {
        // Wilson and Hilferty's normal deviate of a χ².
        var variance = 2 / (9 * scale.Freedom);
        var z = (Math.Cbrt(scale.Ratio / level) - 1 + variance) / Math.Sqrt(variance);
        return z >= 0 ? double.Lerp(level, scale.Ratio * Cone.SmallSampleFactor(scale.Freedom), Ramp(z, 0.8, 2.3))
            : scale.Freedom > 30 ? double.Lerp(level, scale.Ratio, Ramp(-z, 2, 5))
            : level;

        // Evidence counts by degrees, so that the cone does not jump from one refresh to the next.
        static double Ramp(double z, double from, double to) => Math.Clamp((z - from) / (to - from), 0, 1);
    }

    private static Scale Measure(ScoreBlocks blocks, SquareMatrix inverseCurvature)
    {
        var (first, second) = (inverseCurvature.Row(0), inverseCurvature.Row(1));
        double chiSquare = 0, freedom = 0, reach = 0, squaredScores = 1e-300, weights = 0;
        for (var block = 0; block < blocks.Count; block++)
        {
            var coupling = blocks.Coupling(block);
            double weight = blocks.Weight(block), along = 0, across = 0;
            for (var p = 0; p < coupling.Length; p++)
            {
                (along, across) = (along + first[p] * coupling[p], across + second[p] * coupling[p]);
            }

            // A block may be empty, or hold nothing but outliers, which have a score and no weight.
            if (weight > 1e-6 + 0.05 * blocks.SquaredScore(block))
            {
                chiSquare += blocks.Score(block) * blocks.Score(block) / weight;
                freedom += 1 - inverseCurvature.Form(coupling, coupling) / weight;
                reach += (along * along + across * across) / weight;
                (squaredScores, weights) = (squaredScores + blocks.SquaredScore(block), weights + weight);
            }
        }

        freedom = Math.Max(freedom, 2);
        return new Scale(chiSquare / freedom * weights / squaredScores, freedom, Math.Min(1, reach / (first[0] + second[1])));
    }

    /// <param name="Ratio">The variance of the blocks' scores over that of independent intervals.</param>
    /// <param name="Freedom">The degrees of freedom that the fit leaves them.</param>
    /// <param name="Relevance">The share of the vector's variance that noise this slow can reach.</param>
    private sealed record Scale(double Ratio, double Freedom, double Relevance);
}
