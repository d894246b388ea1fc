using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Rig.Models.Intervals;

/// <summary>Searches that need no derivatives. A value that is not finite counts as very low.</summary>
internal static class Maximizer
{
    private const double Lowest = -1e300;
    private const int ScanSteps = 16;
    private const int GoldenSteps = 24;
    private const double GoldenShare = 0.381966;

    /// <summary>
    /// Nelder–Mead from the origin, for coordinates in which 1 is a large move. Returns the best point that it met.
    /// </summary>
    public static double[] Simplex(Func<double[], double> function, int dimensions)
    {
        var (best, bestValue) = (new double[dimensions], Lowest);
        var objective = ObjectiveFunction.Value(vector =>
        {
            var point = vector.ToArray();
            var value = Finite(function(point));
            (best, bestValue) = value > bestValue ? (point, value) : (best, bestValue);
            return -value;
        });

        try
        {
            NelderMeadSimplex.Minimum(
                objective,
                Vector<double>.Build.Dense(dimensions),
                Vector<double>.Build.Dense(dimensions, 0.2),
                1e-10,
                600);
        }
        catch (MaximumIterationsException)
        {
            // On a ridge that rises for ever toward a limit of the law, the best point so far is the answer.
        }

        return best;
    }

    /// <summary>A coarse scan of a range, then golden sections about its best point.</summary>
    public static double Line(Func<double, double> function, double low, double high)
    {
        var spacing = (high - low) / ScanSteps;
        var best = Enumerable.Range(0, ScanSteps + 1).Select(i => low + i * spacing).MaxBy(x => Finite(function(x)));
        var bestValue = Finite(function(best));
        (low, high) = (Math.Max(low, best - spacing), Math.Min(high, best + spacing));
        for (var i = 0; i < GoldenSteps; i++)
        {
            var trial = best + GoldenShare * (high - best > best - low ? high - best : low - best);
            var value = Finite(function(trial));
            if (value > bestValue)
            {
                (best, bestValue, trial) = (trial, value, best);
            }

            (low, high) = trial < best ? (trial, high) : (low, trial);
        }

        return best;
    }

    private static double Finite(double value) => double.IsFinite(value) ? value : Lowest;
}
