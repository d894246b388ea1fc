using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Rig.Models.Geometry;

namespace Rig.Models.Decoding;

/// <summary>The covariance of a state that is made of parts, each a vector in the head, and then of offsets.</summary>
internal sealed class StateCovariance
{
    private readonly int _size;
    private readonly int _firstOffset;

    /// <summary>Rows are padded to whole processor vectors.</summary>
    private readonly int _stride;

    private readonly double[] _cells;
    private readonly double[] _aimed;

    public StateCovariance(int parts, int offsets)
    {
        _firstOffset = 3 * parts;
        _size = _firstOffset + offsets;
        _stride = (_size + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        _cells = new double[_size * _stride];
        _aimed = new double[_stride];
    }

    /// <summary>The covariance of each element with the quantity last given to <see cref="Aim"/>.</summary>
    public ReadOnlySpan<double> Aimed => _aimed.AsSpan(0, _size);

    /// <summary>A weighted sum of a state's parts, along a direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Along(ReadOnlySpan<double> state, Vec3 direction, ReadOnlySpan<double> perPart)
    {
        var sum = 0.0;
        for (var part = 0; part < perPart.Length; part++)
        {
            sum += perPart[part] * direction.Dot(new Vec3(state[3 * part], state[3 * part + 1], state[3 * part + 2]));
        }

        return sum;
    }

    public double Trace(int part) => Cell(part, 0, 0) + Cell(part, 1, 1) + Cell(part, 2, 2);

    public double Between(int part, Vec3 first, Vec3 second)
    {
        double RowDot(int row) => second.Dot(new Vec3(Cell(part, row, 0), Cell(part, row, 1), Cell(part, row, 2)));
        return first.Dot(new Vec3(RowDot(0), RowDot(1), RowDot(2)));
    }

    /// <summary>Adds a variance in every direction but one, which may be zero.</summary>
    public void AddNoise(int part, double variance, Vec3 except)
    {
        ReadOnlySpan<double> axis = [except.X, except.Y, except.Z];
        for (var row = 0; row < 3; row++)
        {
            for (var column = 0; column < 3; column++)
            {
                Cell(part, row, column) += variance * ((row == column ? 1 : 0) - axis[row] * axis[column]);
            }
        }
    }

    public void AddOffsetNoise(int offset, double variance) =>
        _cells[(_firstOffset + offset) * (_stride + 1)] += variance;

    /// <summary>Returns the variance of a weighted sum of the parts along a direction, plus any one offset.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Aim(Vec3 direction, ReadOnlySpan<double> perPart, int? offset)
    {
        var aimed = Wide(_aimed);
        aimed.Clear();
        if (offset is { } index)
        {
            Row(_firstOffset + index).CopyTo(aimed);
        }

        for (var part = 0; part < perPart.Length; part++)
        {
            var weight = perPart[part] * direction;
            var x = Row(3 * part);
            var y = Row(3 * part + 1);
            var z = Row(3 * part + 2);
            for (var i = 0; i < aimed.Length; i++)
            {
                aimed[i] += weight.X * x[i] + weight.Y * y[i] + weight.Z * z[i];
            }
        }

        var ofOffset = offset is { } own ? _aimed[_firstOffset + own] : 0;
        return Math.Max(0, Along(_aimed, direction, perPart) + ofOffset);
    }

    /// <summary>Removes the variance that an observation of <see cref="Aim"/>'s sum explains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Shrink(double precision)
    {
        var aimed = Wide(_aimed);
        for (var row = 0; row < _size; row++)
        {
            var cells = Row(row);
            var factor = new Vector<double>(precision * _aimed[row]);
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] -= factor * aimed[i];
            }
        }
    }

    /// <summary>Follows a linear change of the state, which is given as operations on the rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Transform(Action<StateCovariance> changeRows)
    {
        changeRows(this);
        for (var row = 0; row < _size; row++)
        {
            for (var column = 0; column < row; column++)
            {
                var (lower, upper) = (row * _stride + column, column * _stride + row);
                (_cells[lower], _cells[upper]) = (_cells[upper], _cells[lower]);
            }
        }

        changeRows(this);

        // Rounding would otherwise let the two triangles drift apart.
        for (var row = 0; row < _size; row++)
        {
            for (var column = 0; column < row; column++)
            {
                _cells[column * _stride + row] = _cells[row * _stride + column];
            }
        }
    }

    /// <summary>On the rows: a part keeps a share of itself, and gains a share of another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mix(int part, double kept, int other, double gained)
    {
        var own = Wide(_cells.AsSpan(3 * part * _stride, 3 * _stride));
        var others = Wide(_cells.AsSpan(3 * other * _stride, 3 * _stride));
        for (var i = 0; i < own.Length; i++)
        {
            own[i] = kept * own[i] + gained * others[i];
        }
    }

    /// <summary>On the rows: every offset keeps a share of itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FadeOffsets(double kept)
    {
        foreach (ref var cells in Wide(_cells.AsSpan(_firstOffset * _stride)))
        {
            cells *= kept;
        }
    }

    /// <summary>
    /// On the rows: a part loses its component along an axis, once to be flattened or twice to be mirrored.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remove(int part, Vec3 axis, double times)
    {
        var x = Row(3 * part);
        var y = Row(3 * part + 1);
        var z = Row(3 * part + 2);
        for (var i = 0; i < x.Length; i++)
        {
            var along = times * (axis.X * x[i] + axis.Y * y[i] + axis.Z * z[i]);
            x[i] -= axis.X * along;
            y[i] -= axis.Y * along;
            z[i] -= axis.Z * along;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<double>> Wide(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector<double>> Row(int row) => Wide(_cells.AsSpan(row * _stride, _stride));

    private ref double Cell(int part, int row, int column) =>
        ref _cells[(3 * part + row) * _stride + 3 * part + column];
}
