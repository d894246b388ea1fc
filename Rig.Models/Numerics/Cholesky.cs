using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Rig.Models.Numerics;

/// <summary>A positive definite <see cref="SquareMatrix"/> as L Lᵀ, with L lower triangular.</summary>
/// <remarks>
/// A fit factors thousands of these. So L is held by columns, each padded to whole vectors, and is zero on and above
/// the diagonal: a column can then be added to another without regard to where it starts.
/// </remarks>
internal sealed class Cholesky(int size)
{
    private readonly int _stride = Padded(size);
    private readonly double[] _columns = new double[size * Padded(size)];

    /// <summary>One over each diagonal cell of L.</summary>
    private readonly double[] _reciprocals = new double[size];

    public double LogDeterminant
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            // A logarithm is slow, so the cells are multiplied for as long as their product stays in range.
            var (sum, product) = (0.0, 1.0);
            foreach (var reciprocal in _reciprocals)
            {
                product *= reciprocal;
                (sum, product) = product is > 1e-100 and < 1e100 ? (sum, product) : (sum + Math.Log(product), 1);
            }

            return -2 * (sum + Math.Log(product));
        }
    }

    /// <summary>
    /// Becomes the factor of a matrix, with its diagonal raised by the fraction <paramref name="damping"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cholesky Factor(SquareMatrix matrix, double damping = 0)
    {
        for (var column = 0; column < size; column++)
        {
            // Rounding can leave a singular pivot just below zero.
            var diagonal = matrix[column, column];
            var pivot = Eliminate(matrix, column) + damping * diagonal;
            Scale(column, 1 / Math.Sqrt(Math.Max(pivot, 1e-14 * diagonal + 1e-300)));
        }

        return this;
    }

    /// <summary>
    /// Becomes the factor of a matrix that may be singular. A row that those above it all but explain gets an infinite
    /// pivot, so that <see cref="Solve"/> gives it 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cholesky FactorWithoutRedundant(SquareMatrix matrix)
    {
        const double LeastShare = 1e-9;
        const double LeastPivot = 1e-12;
        for (var column = 0; column < size; column++)
        {
            var pivot = Eliminate(matrix, column);
            Scale(column, pivot > LeastShare * matrix[column, column] + LeastPivot ? 1 / Math.Sqrt(pivot) : 0);
        }

        return this;
    }

    /// <summary>The x for which the matrix times x is b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Solve(ReadOnlySpan<double> b)
    {
        Span<double> x = stackalloc double[_stride];
        b.CopyTo(x);
        Forward(x, 0);
        for (var row = size - 1; row >= 0; row--)
        {
            x[row] = (x[row] - Dot(Column(row), x, row)) * _reciprocals[row];
        }

        return x[..size].ToArray();
    }

    public SquareMatrix Inverse() => LeadingInverse(size);

    /// <summary>The top left corner of the inverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SquareMatrix LeadingInverse(int corner)
    {
        var inverse = new SquareMatrix(corner);
        var columns = new double[corner * _stride];
        for (var row = 0; row < corner; row++)
        {
            var own = columns.AsSpan(row * _stride, _stride);
            own[row] = 1;
            Forward(own, row);
            for (var column = 0; column <= row; column++)
            {
                inverse[row, column] = Dot(own, columns.AsSpan(column * _stride, _stride), row);
            }
        }

        return inverse;
    }

    private static int Padded(int count) =>
        (count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<double>> Vectors(Span<double> cells) =>
        MemoryMarshal.Cast<double, Vector<double>>(cells);

    /// <summary>Of two padded columns, the first of which is zero before <paramref name="first"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(Span<double> a, Span<double> b, int first)
    {
        var sum = Vector<double>.Zero;
        for (var group = first / Vector<double>.Count; group < Vectors(a).Length; group++)
        {
            sum += Vectors(a)[group] * Vectors(b)[group];
        }

        return Vector.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Column(int column) => _columns.AsSpan(column * _stride, _stride);

    /// <summary>
    /// Fills a column with the matrix's, less what the columns before it explain, and returns its squared pivot.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Eliminate(SquareMatrix matrix, int column)
    {
        var own = Column(column);
        var cells = matrix.Cells;
        for (var row = column; row < size; row++)
        {
            own[row] = cells[row * size + column];
        }

        var all = Vectors(_columns);
        var groups = _stride / Vector<double>.Count;
        for (var group = column / Vector<double>.Count; group < groups; group++)
        {
            var explained = Vector<double>.Zero;
            for (var earlier = 0; earlier < column; earlier++)
            {
                explained += _columns[earlier * _stride + column] * all[earlier * groups + group];
            }

            all[column * groups + group] -= explained;
        }

        var pivot = own[column];
        for (var row = column - column % Vector<double>.Count; row <= column; row++)
        {
            own[row] = 0;
        }

        return pivot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Scale(int column, double reciprocal)
    {
        _reciprocals[column] = reciprocal;
        foreach (ref var cells in Vectors(Column(column))[(column / Vector<double>.Count)..])
        {
            cells *= reciprocal;
        }
    }

    /// <summary>Divides by L, in place, a padded vector that is zero before <paramref name="first"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Forward(Span<double> x, int first)
    {
        var sums = Vectors(x);
        for (var column = first; column < size; column++)
        {
            var solved = x[column] * _reciprocals[column];
            var cells = Vectors(Column(column));
            for (var group = column / Vector<double>.Count; group < sums.Length; group++)
            {
                sums[group] -= solved * cells[group];
            }
        }

        for (var row = first; row < size; row++)
        {
            x[row] *= _reciprocals[row];
        }
    }
}
