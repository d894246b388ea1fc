using System.Runtime.CompilerServices;

namespace Rig.Models.Numerics;

/// <summary>
/// A linear fit in a handful of terms, made to be cleared and used again. A term that adds nothing to those before it
/// gets a weight of 0.
/// </summary>
internal sealed class LeastSquares(int terms)
{
    private readonly Cholesky _factor = new(terms);

    /// <summary>The sums of each term times each other.</summary>
    public SquareMatrix Products { get; } = new(terms);

    /// <summary>The sums of each term times the value.</summary>
    public double[] Targets { get; } = new double[terms];

    /// <summary>Of the last solution.</summary>
    public double[] Weights { get; private set; } = [];

    public void Clear()
    {
        Products.Clear();
        Array.Clear(Targets);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> row, double value)
    {
        Products.AddOuter(1, row);
        SquareMatrix.AddScaled(Targets, value, row);
    }

    /// <summary>Takes out of the later terms, and out of the values, all that the first few terms explain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Eliminate(int leading)
    {
        for (var pivot = 0; pivot < leading; pivot++)
        {
            for (var row = pivot + 1; row < terms; row++)
            {
                var factor = Products[row, pivot] / Products[pivot, pivot];
                Targets[row] -= factor * Targets[pivot];
                for (var column = pivot + 1; column <= row; column++)
                {
                    Products[row, column] -= factor * Products[column, pivot];
                }
            }
        }
    }

    /// <summary>Sets the weights, and returns the sum of squares that they explain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Solve()
    {
        Weights = _factor.FactorWithoutRedundant(Products).Solve(Targets);
        var explained = 0.0;
        for (var term = 0; term < terms; term++)
        {
            explained += Weights[term] * Targets[term];
        }

        return explained;
    }
}
