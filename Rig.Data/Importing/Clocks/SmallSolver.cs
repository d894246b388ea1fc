using System.Runtime.CompilerServices;

namespace Rig.Data.Importing.Clocks;

/// <summary>
/// Least squares in a handful of unknowns, with no allocation, for a search that solves thousands of them.
/// </summary>
internal static class SmallSolver
{
    /// <summary>
    /// A column of which the earlier ones explain all but this share adds nothing, and gets a weight of 0.
    /// </summary>
    private const double Redundant = 1e-9;

    /// <summary>Solves the normal equations, and returns the sum of squares that they explain.</summary>
    /// <param name="gram">Square, row after row. It is overwritten.</param>
    /// <param name="weights">Holds the right-hand side at first.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Solve(Span<double> gram, Span<double> weights)
    {
        var (n, explained) = (weights.Length, 0.0);
        Span<double> floor = stackalloc double[n];
        for (var i = 0; i < n; i++)
        {
            floor[i] = Redundant * gram[i * n + i] + 1e-12;
        }

        for (var pivot = 0; pivot < n; pivot++)
        {
            var diagonal = gram[pivot * n + pivot] = gram[pivot * n + pivot] > floor[pivot]
                ? gram[pivot * n + pivot]
                : double.PositiveInfinity;
            explained += weights[pivot] * weights[pivot] / diagonal;
            for (var row = pivot + 1; row < n; row++)
            {
                var factor = gram[row * n + pivot] / diagonal;
                weights[row] -= factor * weights[pivot];
                for (var column = pivot + 1; column < n; column++)
                {
                    gram[row * n + column] -= factor * gram[pivot * n + column];
                }
            }
        }

        for (var row = n - 1; row >= 0; row--)
        {
            for (var column = row + 1; column < n; column++)
            {
                weights[row] -= gram[row * n + column] * weights[column];
            }

            weights[row] /= gram[row * n + row];
        }

        return explained;
    }

    /// <summary>The same with no weight below 0: the most negative is dropped until none is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double SolveNonNegative(Span<double> gram, Span<double> weights)
    {
        var n = weights.Length;
        Span<double> target = stackalloc double[n];
        Span<double> work = stackalloc double[n * n];
        weights.CopyTo(target);
        while (true)
        {
            gram.CopyTo(work);
            target.CopyTo(weights);
            var (explained, worst) = (Solve(work, weights), 0);
            for (var i = 1; i < n; i++)
            {
                worst = weights[i] < weights[worst] ? i : worst;
            }

            if (!(weights[worst] < 0))
            {
                return explained;
            }

            for (var i = 0; i < n; i++)
            {
                gram[worst * n + i] = gram[i * n + worst] = 0;
            }
        }
    }
}
