using System.Collections;
using MathNet.Numerics.Statistics;
using Rig.Models.Geometry;

namespace Rig.Data.Importing.Checks;

/// <summary>
/// A video tracker's angle scatters from frame to frame by far more than an encoder's. The fit would take that for
/// quick motion, so such an angle is smoothed, by as much as best predicts each sample from its neighbours.
/// </summary>
internal sealed class Jitter
{
    private const int SampleRows = 1000;

    /// <summary>How many samples to each side a parabola may be fitted to.</summary>
    private static readonly int[] Reaches = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96];

    private readonly ScaledAxis _axis;
    private readonly BitArray _dropped;

    /// <param name="dropped">The rows that do not count. The others must be in order.</param>
    public Jitter(ScaledAxis axis, BitArray dropped)
    {
        const double MedianBendInSds = 1.652;
        (_axis, _dropped) = (axis, dropped);
        var bendsDeg = Sample(dropped.Length - 2)
            .Where(row => !dropped[row] && !dropped[row + 1] && !dropped[row + 2])
            .Select(row => Math.Abs(TurnDeg(row + 1, row) + TurnDeg(row + 1, row + 2)))
            .ToList();
        SdDeg = bendsDeg.Count < SampleRows / 10 ? 0 : bendsDeg.Median() / MedianBendInSds;
    }

    /// <summary>The SD of white noise that would bend the trace as much as it typically bends.</summary>
    public double SdDeg { get; }

    /// <summary>The smoothed axis, with a warning; null if it needs no smoothing.</summary>
    /// <param name="isHoleBefore">Whether a row comes too long after an earlier one to be joined to it.</param>
    public ScaledAxis? Smoothed(double stepS, Func<int, int, bool> isHoleBefore, ImportNotes notes)
    {
        // The fit averages a faster trace by itself, and so bears more jitter in it.
        if (SdDeg < 0.3 * Math.Max(1, Math.Sqrt(0.04 / stepS)))
        {
            return null;
        }

        int[] rows = [.. Enumerable.Range(0, _dropped.Length).Where(row => !_dropped[row])];
        var room = RoomAround(rows, isHoleBefore);
        double Misfit(int reach) => Sample(rows.Length).Where(i => room[i] >= Reaches[0]).Sum(i =>
        {
            var near = Math.Min(reach, room[i]);
            return Math.Pow(CorrectionDeg(rows, i, near) / (1 - Weight(0, near)), 2);
        });
        var best = Reaches.MinBy(Misfit);
        if (best == Reaches[0])
        {
            // The bends are true motion.
            return null;
        }

        double[] values = [.. _axis.Raw.Values];
        var unitsPerDeg = _axis.Raw.IsReversed ? -_axis.Unit.PerBase : _axis.Unit.PerBase;
        for (var i = 0; i < rows.Length; i++)
        {
            values[rows[i]] += unitsPerDeg * CorrectionDeg(rows, i, Math.Min(best, room[i]));
        }

        // A parabola that is fitted over a span keeps 95% of a sine of which the span holds 0.6 cycles.
        var spanS = (2 * best + 1) * stepS;
        notes.Warn($"{_axis.Axis.Name()} jitters by about {SdDeg:0.#}° between samples, so it was smoothed over "
            + $"{spanS:G2} s. Any true motion above {0.6 / spanS:G2} Hz is understated, and a gain there reads high.");
        return _axis with { Raw = _axis.Raw with { Values = values } };
    }

    private static IEnumerable<int> Sample(int count)
    {
        var stride = (count / SampleRows) | 1;
        return Enumerable.Range(0, Math.Max(0, count) / stride).Select(i => i * stride);
    }

    /// <summary>Savitzky and Golay's weight, for the middle of a least-squares parabola.</summary>
    private static double Weight(int offset, double reach) =>
        3 * (3 * reach * reach + 3 * reach - 1 - 5 * offset * offset) / ((4 * reach * reach - 1) * (2 * reach + 3));

    /// <summary>For each row, how many samples it has on both sides before a hole or an end.</summary>
    private static int[] RoomAround(int[] rows, Func<int, int, bool> isHoleBefore)
    {
        var room = new int[rows.Length];
        for (var i = 1; i < rows.Length - 1; i++)
        {
            room[i] = isHoleBefore(rows[i - 1], rows[i]) || isHoleBefore(rows[i], rows[i + 1]) ? 0 : room[i - 1] + 1;
        }

        for (var i = rows.Length - 2; i > 0; i--)
        {
            room[i] = Math.Min(room[i], room[i + 1] + 1);
        }

        return room;
    }

    private double TurnDeg(int from, int to) => Math.IEEERemainder(_axis[to] - _axis[from], 360);

    private double CorrectionDeg(int[] rows, int i, int reach) => Enumerable.Range(1, reach).Sum(offset =>
        Weight(offset, reach) * (TurnDeg(rows[i], rows[i - offset]) + TurnDeg(rows[i], rows[i + offset])));
}
