using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Rig.Models.Geometry;

namespace Rig.Models.Numerics;

/// <summary>A small symmetric matrix. Starting a general library would take longer than the whole fit.</summary>
internal sealed class SquareMatrix(int size)
{
    // Only the lower triangle is read, so vector arithmetic is free to spill past the diagonal.
    private readonly double[] _cells = new double[size * size];

    internal ReadOnlySpan<double> Cells => _cells;

    /// <summary>Either order of the indices names the same cell.</summary>
    public ref double this[int row, int column] =>
        ref _cells[row >= column ? row * size + column : column * size + row];

    /// <summary>Adds weight · x xᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddOuter(double weight, ReadOnlySpan<double> x)
    {
        if (x.Length != size || size % Vector<double>.Count != 0)
        {
            for (var row = 0; row < x.Length; row++)
            {
                AddScaled(_cells.AsSpan(row * size, row + 1), weight * x[row], x);
            }

            return;
        }

        var columns = MemoryMarshal.Cast<double, Vector<double>>(x);
        var cells = MemoryMarshal.Cast<double, Vector<double>>(_cells.AsSpan());
        for (var group = 0; group < columns.Length; group++)
        {
            var weighted = weight * columns[group];
            var firstRow = group * Vector<double>.Count;
            var cell = firstRow * columns.Length + group;
            foreach (var factor in x[firstRow..])
            {
                cells[cell] += factor * weighted;
                cell += columns.Length;
            }
        }
    }

    /// <summary>
    /// Adds weight · x xᵀ for four x, which lie end to end. A fit spends more time here than anywhere else, so each
    /// cell is loaded and stored once for all four. The size must be a multiple of four.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddFourOuter(ReadOnlySpan<double> weights, ReadOnlySpan<double> xs)
    {
        var columns = MemoryMarshal.Cast<double, Vector256<double>>(xs);
        var cells = MemoryMarshal.Cast<double, Vector256<double>>(_cells.AsSpan());
        var groups = size / Vector256<double>.Count;
        var first = xs[..size];
        var second = xs.Slice(size, first.Length);
        var third = xs.Slice(2 * size, first.Length);
        var fourth = xs.Slice(3 * size, first.Length);
        for (var group = 0; group < groups; group++)
        {
            var (a, b) = (weights[0] * columns[group], weights[1] * columns[groups + group]);
            var (c, d) = (weights[2] * columns[2 * groups + group], weights[3] * columns[3 * groups + group]);
            for (var row = group * Vector256<double>.Count; (uint)row < (uint)first.Length; row++)
            {
                ref var cell = ref cells[row * groups + group];
                cell = Plus(first[row], a, Plus(second[row], b, Plus(third[row], c, Plus(fourth[row], d, cell))));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector256<double> Plus(double factor, Vector256<double> x, Vector256<double> sum) =>
            Vector256.MultiplyAddEstimate(Vector256.Create(factor), x, sum);
    }

    public void Clear() => Array.Clear(_cells);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double factor, SquareMatrix other) => AddScaled(_cells, factor, other._cells);

    public SquareMatrix Scaled(double factor)
    {
        var result = new SquareMatrix(size);
        result.Add(factor, this);
        return result;
    }

    /// <summary>xᵀ M y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Form(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var sum = 0.0;
        for (var row = 0; row < size; row++)
        {
            var left = _cells.AsSpan(row * size, row);
            sum += x[row] * (Dot(left, y) + _cells[row * size + row] * y[row]) + y[row] * Dot(left, x);
        }

        return sum;
    }

    /// <summary>One element of M x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double RowDot(int row, ReadOnlySpan<double> x)
    {
        var sum = Dot(_cells.AsSpan(row * size, row), x);
        for (var column = row; column < size; column++)
        {
            sum += _cells[column * size + row] * x[column];
        }

        return sum;
    }

    /// <summary>
    /// For a positive definite matrix, with its diagonal raised by the fraction <paramref name="damping"/>.
    /// </summary>
    public Cholesky Factored(double damping = 0) => new Cholesky(size).Factor(this, damping);

    public double[] Solve(double[] b, double damping) => Factored(damping).Solve(b);

    public SquareMatrix Inverse() => Factored().Inverse();

    /// <summary>The eigenvector with the largest eigenvalue, in the first three rows and columns or fewer.</summary>
    public Vec3 LeadingAxis(int rows = 3)
    {
        double Cell(int row, int column) => Math.Max(row, column) < rows ? this[row, column] : 0;
        Vec3 Row(int row) => new(Cell(row, 0), Cell(row, 1), Cell(row, 2));

        // Power iteration needs a start that lies in no plane that a protocol would use.
        var (x, y, z, axis) = (Row(0), Row(1), Row(2), new Vec3(0.43, 0.59, 0.71));
        for (var i = 0; i < 40; i++)
        {
            axis = new Vec3(x.Dot(axis), y.Dot(axis), z.Dot(axis)).Normalized();
        }

        return axis;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void AddScaled(Span<double> sums, double factor, ReadOnlySpan<double> x)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(sums);
        var terms = MemoryMarshal.Cast<double, Vector<double>>(x)[..vectors.Length];
        for (var i = 0; i < vectors.Length; i++)
        {
            vectors[i] += factor * terms[i];
        }

        for (var i = vectors.Length * Vector<double>.Count; i < sums.Length; i++)
        {
            sums[i] += factor * x[i];
        }
    }

    /// <summary>Over the length of the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }
}
