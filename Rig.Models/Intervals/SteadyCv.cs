using MathNet.Numerics.Statistics;
using Rig.Models.Numerics;

namespace Rig.Models.Intervals;

/// <summary>A fibre's own CV, without slow drift or the discriminator's missed and false spikes.</summary>
/// <param name="LeftOut">How many intervals looked like missed or false spikes.</param>
internal sealed record SteadyCv(double Cv, double MeanMs, int LeftOut)
{
    /// <summary>This many intervals give a CV to about a tenth.</summary>
    public const int EnoughIntervals = 100;

    /// <summary>Each piece of about this many intervals is compared with its own mean.</summary>
    private const int PieceIntervals = 500;

    private const int FewestInPiece = 20;

    /// <summary>In a train with a wider spread than this, a missed spike looks like any long interval.</summary>
    private const double WidestSpread = 0.22;

    /// <summary>
    /// An interval is odd if it is this many robust SDs from the median, and also differs from the median by one of
    /// these shares.
    /// </summary>
    private const double OddDeviations = 6, OddlyLong = 0.5, OddlyShort = 0.3;

    public double? CvStar => NormalizedCv.Of(Cv, MeanMs);

    public CvError Error { get; private init; }

    /// <summary>Null if there are too few intervals.</summary>
    /// <param name="stretchesMs">The intervals of each still stretch, in the order in which they came.</param>
    public static SteadyCv? Of(IEnumerable<double[]> stretchesMs)
    {
        var (squares, totalMs, count, freedom, leftOut) = (0.0, 0.0, 0, 0, 0);
        var fourths = 0.0;
        foreach (var piece in stretchesMs.Where(stretch => stretch.Length >= FewestInPiece).SelectMany(Pieces))
        {
            var kept = WithoutOdd(piece);
            var (meanMs, variance) = kept.MeanVariance();
            squares += (kept.Length - 1) * variance / (meanMs * meanMs);
            fourths += kept.Sum(intervalMs => Math.Pow(intervalMs / meanMs - 1, 4));
            (totalMs, count) = (totalMs + meanMs * kept.Length, count + kept.Length);
            (freedom, leftOut) = (freedom + kept.Length - 1, leftOut + piece.Length - kept.Length);
        }

        var kurtosis = count * fourths / (squares * squares);
        var error = new CvError(Math.Sqrt(squares / freedom), totalMs / count, count, kurtosis);
        return count >= EnoughIntervals && double.IsFinite(squares)
            ? new SteadyCv(error.Cv, error.MeanMs, leftOut) { Error = error }
            : null;
    }

    private static IEnumerable<double[]> Pieces(double[] stretch)
    {
        var pieces = (long)Math.Max(1, Math.Round((double)stretch.Length / PieceIntervals));
        return Enumerable.Range(0, (int)pieces)
            .Select(i => stretch[(int)((long)i * stretch.Length / pieces)..(int)((i + 1L) * stretch.Length / pieces)]);
    }

    private static double[] WithoutOdd(double[] piece)
    {
        var (medianMs, sdMs) = Robust.MedianAndSd([.. piece]);
        var spread = sdMs / medianMs;
        if (!(spread <= WidestSpread))
        {
            return piece;
        }

        var longestMs = medianMs * (1 + Math.Max(OddlyLong, OddDeviations * spread));
        var shortestMs = medianMs * (1 - Math.Max(OddlyShort, OddDeviations * spread));

        // A false spike cuts an interval in two, and only the shorter part is sure to stand out.
        bool IsCut(int i) => i >= 0 && i < piece.Length && piece[i] < shortestMs;
        double[] kept = [.. piece.Where((ms, i) => ms <= longestMs && !IsCut(i - 1) && !IsCut(i) && !IsCut(i + 1))];
        return kept.Length >= piece.Length / 2 ? kept : piece;
    }
}
