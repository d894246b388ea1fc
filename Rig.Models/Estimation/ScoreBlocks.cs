using System.Runtime.CompilerServices;

namespace Rig.Models.Estimation;

/// <summary>
/// Sums of the score over runs of consecutive intervals. Serial correlation, drift and the encoder's error at a held
/// pose all make these sums scatter more than independent intervals would, and the cone must grow to match.
/// </summary>
internal sealed class ScoreBlocks
{
    private const int MaxBlocks = 16384;
    private const int FewestBlocks = 14;
    private const int Score = LawParameters.Count;
    private const int SquaredScore = Score + 1;
    private const int Weight = Score + 2;
    private const int Fields = Score + 3;

    private readonly int _blockSize;
    private readonly double[] _sums;
    private int _blocks;

    public ScoreBlocks(int expectedCount)
    {
        _blockSize = Math.Max(4, expectedCount / MaxBlocks + 1);
        _sums = new double[(expectedCount / _blockSize + 1) * Fields];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int ordinal, LossTerm term, ReadOnlySpan<double> jacobian)
    {
        _blocks = ordinal / _blockSize + 1;
        var sums = _sums.AsSpan((_blocks - 1) * Fields, Fields);
        for (var p = 0; p < jacobian.Length; p++)
        {
            sums[p] += term.Weight * jacobian[p];
        }

        sums[Score] += term.Slope;
        sums[SquaredScore] += term.Slope * term.Slope;
        sums[Weight] += term.Weight;
    }

    /// <summary>The factor by which the vector's variance exceeds that of independent intervals.</summary>
    /// <param name="inverseCurvature">Of the fit that the scores came from.</param>
    public double Overdispersion(SquareMatrix inverseCurvature)
    {
        double factor = 1, level = 1;
        for (var groups = FinestScale(); groups >= FewestBlocks && groups <= _blocks; groups /= 3)
        {
            var (ratio, freedom, relevance) = AtScale(groups, inverseCurvature);
            var next = NextLevel(level, ratio, freedom);
            (factor, level) = (factor + relevance * (next - level), next);
        }

        return Math.Max(factor, 0.1);
    }

    /// <summary>The χ² of misfit at the scale where it is largest, less what serial correlation and chance could give.</summary>
    public double ExcessChiSquare(SquareMatrix inverseCurvature)
    {
        const double Correlated = 2;
        var excess = 0.0;
        for (var groups = FinestScale(); groups >= FewestBlocks && groups <= _blocks; groups /= 3)
        {
            var (ratio, freedom, _) = AtScale(groups, inverseCurvature);
            excess = Math.Max(excess, freedom * (ratio - Correlated * (1 + 3 * Math.Sqrt(2 / freedom))));
        }

        return excess;
    }

    /// <summary>Keeps the level of the finer scales unless this scale's variance ratio differs from it by more than chance.</summary>
    private static double NextLevel(double level, double ratio, double freedom)
    {
        // Wilson and Hilferty's normal deviate of a χ².
        var variance = 2 / (9 * freedom);
        var z = (Math.Cbrt(ratio / level) - 1 + variance) / Math.Sqrt(variance);
        if (z < 0)
        {
            return freedom > 30 ? double.Lerp(level, ratio, Ramp(-z, 2, 5)) : level;
        }

        // Noise that is still growing at the longest scale goes on growing where the fit absorbs it unseen.
        var growth = freedom <= FewestBlocks ? Math.Pow(Math.Min(ratio / level, 3), Ramp(z, 1.5, 3.5)) : 1;
        return double.Lerp(level, growth * ratio * Cone.SmallSampleFactor(freedom), Ramp(z, 0.8, 2.3));

        // Evidence counts by degrees, so that the cone does not jump from one refresh to the next.
        static double Ramp(double z, double from, double to) => Math.Clamp((z - from) / (to - from), 0, 1);
    }

    private int FinestScale()
    {
        var groups = FewestBlocks;
        while (3 * groups <= _blocks)
        {
            groups *= 3;
        }

        return groups;
    }

    /// <summary>
    /// The variance of the sums over that of independent intervals; the degrees of freedom that the fit leaves them;
    /// and the share of the vector's variance that noise this slow can reach.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Ratio, double Freedom, double Relevance) AtScale(int groups, SquareMatrix inverseCurvature)
    {
        Span<double> sums = stackalloc double[Fields];
        var (first, second) = (inverseCurvature.Row(0), inverseCurvature.Row(1));
        double chiSquare = 0, freedom = 0, reach = 0, squaredScores = 1e-300, weights = 1e-300;
        for (var group = 0; group < groups; group++)
        {
            sums.Clear();
            for (var i = (int)((long)group * _blocks / groups) * Fields; i < (int)((group + 1L) * _blocks / groups) * Fields; i++)
            {
                sums[i % Fields] += _sums[i];
            }

            if (sums[Weight] > 1e-9)
            {
                double along = 0, across = 0;
                for (var p = 0; p < LawParameters.Count; p++)
                {
                    (along, across) = (along + first[p] * sums[p], across + second[p] * sums[p]);
                }

                chiSquare += sums[Score] * sums[Score] / sums[Weight];
                freedom += 1 - inverseCurvature.Form(sums, sums) / sums[Weight];
                reach += (along * along + across * across) / sums[Weight];
                (squaredScores, weights) = (squaredScores + sums[SquaredScore], weights + sums[Weight]);
            }
        }

        freedom = Math.Max(freedom, 2);
        return (chiSquare / freedom * weights / squaredScores, freedom, Math.Min(1, reach / (first[0] + second[1])));
    }
}
