using System.Runtime.CompilerServices;

namespace Rig.Models.Numerics;

/// <summary>A small symmetric matrix. Starting a general library would take longer than the whole fit.</summary>
internal sealed class SquareMatrix(int size)
{
    private readonly double[] _cells = new double[size * size];

    /// <summary>Either order of the indices names the same cell.</summary>
    public ref double this[int row, int column] => ref _cells[row >= column ? row * size + column : column * size + row];

    /// <summary>Adds weight · x xᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddOuter(double weight, ReadOnlySpan<double> x)
    {
        for (var row = 0; row < x.Length; row++)
        {
            var scaled = weight * x[row];
            var cells = _cells.AsSpan(row * size, row + 1);
            for (var column = 0; column < cells.Length; column++)
            {
                cells[column] += scaled * x[column];
            }
        }
    }

    public SquareMatrix Scaled(double factor)
    {
        var result = new SquareMatrix(size);
        for (var i = 0; i < _cells.Length; i++)
        {
            result._cells[i] = factor * _cells[i];
        }

        return result;
    }

    /// <summary>xᵀ M y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Form(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var sum = 0.0;
        for (var row = 0; row < size; row++)
        {
            for (var column = 0; column < size; column++)
            {
                sum += x[row] * this[row, column] * y[column];
            }
        }

        return sum;
    }

    public double[] Row(int row)
    {
        var values = new double[size];
        for (var column = 0; column < size; column++)
        {
            values[column] = this[row, column];
        }

        return values;
    }

    /// <summary>Solves M x = b for a positive definite M, with its diagonal raised by the fraction <paramref name="damping"/>.</summary>
    public double[] Solve(double[] b, double damping) => Substitute(Cholesky(damping), (double[])b.Clone());

    /// <summary>The top left corner of the inverse.</summary>
    public SquareMatrix LeadingInverse(int corner)
    {
        var (factor, inverse) = (Cholesky(0), new SquareMatrix(corner));
        for (var row = 0; row < corner; row++)
        {
            var unit = new double[size];
            unit[row] = 1;
            Array.Copy(Substitute(factor, unit), 0, inverse._cells, row * corner, corner);
        }

        return inverse;
    }

    public double LogDeterminant()
    {
        var (factor, sum) = (Cholesky(0), 0.0);
        for (var row = 0; row < size; row++)
        {
            sum += 2 * Math.Log(factor[row * size + row]);
        }

        return sum;
    }

    public SquareMatrix Inverse() => LeadingInverse(size);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Substitute(double[] factor, double[] x)
    {
        for (var row = 0; row < size; row++)
        {
            for (var k = 0; k < row; k++)
            {
                x[row] -= factor[row * size + k] * x[k];
            }

            x[row] /= factor[row * size + row];
        }

        for (var row = size - 1; row >= 0; row--)
        {
            for (var k = row + 1; k < size; k++)
            {
                x[row] -= factor[k * size + row] * x[k];
            }

            x[row] /= factor[row * size + row];
        }

        return x;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Cholesky(double damping)
    {
        var factor = new double[_cells.Length];
        for (var row = 0; row < size; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var cell = _cells[row * size + column];
                var rest = row == column ? cell * (1 + damping) : cell;
                for (var k = 0; k < column; k++)
                {
                    rest -= factor[row * size + k] * factor[column * size + k];
                }

                // Rounding can leave a singular pivot just below zero.
                factor[row * size + column] = row == column ? Math.Sqrt(Math.Max(rest, 1e-14 * cell + 1e-300)) : rest / factor[column * size + column];
            }
        }

        return factor;
    }
}
