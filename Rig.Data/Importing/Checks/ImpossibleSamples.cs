using System.Collections;
using System.Runtime.CompilerServices;
using Rig.Models.Geometry;

namespace Rig.Data.Importing.Checks;

/// <summary>Finds angles that no head reached: a logger's code for a lost sample, and a sensor's glitch.</summary>
/// <param name="dropped">The rows that do not count. Those found are added.</param>
internal sealed class ImpossibleSamples(ScaledAxis axis, BitArray dropped)
{
    /// <summary>No step of a head is this large, even across a wrap of 360°.</summary>
    private const double CodeJumpDeg = 400;

    /// <summary>A glitch is larger than both of these. A video tracker's angle jitters by several degrees.</summary>
    private const double LeastGlitchDeg = 5, LeastGlitchJitters = 8;

    private const double StuckJumpDeg = 20;
    private const double TimesItsNeighbours = 4;
    private const int LongestGlitch = 5;
    private const int MaxCodes = 8;

    /// <summary>A measured trace changes within this many samples, even while the head is still.</summary>
    private const int LivelyReach = 10;

    private double _glitchDeg;
    private int _count;
    private int _firstRow = int.MaxValue;

    /// <summary>
    /// A value such as -999 is a code wherever it stands, once the trace has jumped to it or from it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ImpossibleSamples DropCodes()
    {
        var codes = new List<double>();
        var lastDeg = double.NaN;
        for (var row = Next(-1); row < dropped.Length && codes.Count < MaxCodes; row = Next(row))
        {
            var deg = axis[row];
            if (Math.Abs(deg - lastDeg) > CodeJumpDeg && !codes.Contains(deg) && !codes.Contains(lastDeg))
            {
                codes.Add(Math.Abs(deg) > Math.Abs(lastDeg) ? deg : lastDeg);
            }

            lastDeg = deg;
        }

        // If many values look like codes, the cause is a wrong unit or disordered rows, so none is dropped.
        for (var row = Next(-1); row < dropped.Length && codes.Count is > 0 and < MaxCodes; row = Next(row))
        {
            if (codes.Contains(axis[row]))
            {
                Drop(row, row + 1);
            }
        }

        return this;
    }

    /// <summary>
    /// Drops samples at which the trace jumps away, far faster than it was moving, and then jumps back.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ImpossibleSamples DropGlitches(double jitterSdDeg)
    {
        _glitchDeg = Math.Max(LeastGlitchDeg, LeastGlitchJitters * jitterSdDeg);
        var last = Next(-1);
        var stepDeg = double.PositiveInfinity;
        for (var row = Next(last); row < dropped.Length; row = Next(last))
        {
            var jumpDeg = Turn(last, row);
            if (jumpDeg > _glitchDeg && Return(last, row, stepDeg) is { } back)
            {
                Drop(row, back);
                last = back;
            }
            else
            {
                stepDeg = jumpDeg;
                last = row;
            }
        }

        return this;
    }

    /// <summary>Tells of the samples that were dropped, if any were.</summary>
    public void Warn(Func<int, int> lineOf, ImportNotes notes)
    {
        if (_count > 0)
        {
            notes.Warn(
                $"dropped {ImportNotes.Count(_count, "sample")} in which {axis.Axis.Name()} jumps to an impossible "
                + $"value, as in a dropout. The first holds {axis.Raw.Values[_firstRow]:G6}.",
                lineOf(_firstRow));
        }
    }

    /// <summary>The row at which the trace is back on its course; null if it really moved.</summary>
    private int? Return(int last, int first, double stepBeforeDeg)
    {
        var (end, isStuck) = (first, true);
        for (var length = 1; isStuck || length <= LongestGlitch; length++)
        {
            var back = Next(end);
            if (back >= dropped.Length)
            {
                break;
            }

            var stepAfterDeg = Next(back) < dropped.Length ? Turn(back, Next(back)) : double.PositiveInfinity;
            var paceDeg = Math.Max(Math.Min(stepBeforeDeg, stepAfterDeg), Turn(last, back) / (length + 1));
            var jumpDeg = Math.Min(Turn(last, first), Turn(end, back));
            var isImpossible = length <= LongestGlitch
                ? jumpDeg > Math.Max(_glitchDeg, TimesItsNeighbours * Math.Max(paceDeg, Turn(last, back) / 2))
                : jumpDeg > Math.Max(StuckJumpDeg, TimesItsNeighbours * paceDeg) && IsLively(last, back);
            if (isImpossible)
            {
                return back;
            }

            isStuck &= axis[back] == axis[first];
            end = back;
        }

        return null;
    }

    /// <summary>
    /// A trace that was written from the commanded poses steps between exact values, and has no noise.
    /// </summary>
    private bool IsLively(int last, int back) => Enumerable.Range(1, LivelyReach).Any(reach =>
        axis[Math.Max(last - reach, 0)] != axis[last]
            && axis[Math.Min(back + reach, dropped.Length - 1)] != axis[back]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Turn(int from, int to)
    {
        var deg = Math.Abs(axis[to] - axis[from]);
        return deg > 180 ? Math.Abs(Math.IEEERemainder(deg, 360)) : deg;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Next(int row)
    {
        do
        {
            row++;
        }
        while (row < dropped.Length && dropped[row]);
        return row;
    }

    private void Drop(int first, int end)
    {
        _firstRow = Math.Min(_firstRow, first);
        for (var row = first; row < end; row = Next(row))
        {
            dropped[row] = true;
            _count++;
        }
    }
}
