using System.Collections;
using System.Runtime.CompilerServices;
using Rig.Models.Geometry;

namespace Rig.Data.Importing.Checks;

/// <summary>
/// Puts the rows of a trace in order of time, and drops those that are empty, repeated or impossible. A dropped row is
/// only marked, because the columns may be hours long.
/// </summary>
internal sealed class TraceRows
{
    private readonly ImportNotes _notes;
    private readonly TraceReadings _readings;
    private readonly Dictionary<Axis, Jitter> _jitters = [];
    private RawTrace _raw;

    public TraceRows(RawTrace raw, List<ScaledAxis> axes, TraceReadings readings, ImportNotes notes)
    {
        (_raw, Axes, _readings, _notes) = (raw, axes, readings, notes);
        Dropped = new BitArray(raw.Times.Count);
        DropMissing();
        foreach (var angle in Angles)
        {
            new ImpossibleSamples(angle, Dropped).DropCodes().Warn(LineOf, notes);
        }

        Order();
        foreach (var angle in Angles)
        {
            var jitter = _jitters[angle.Axis] = new Jitter(angle, Dropped);
            new ImpossibleSamples(angle, Dropped).DropGlitches(jitter.SdDeg).Warn(LineOf, notes);
        }
    }

    public List<ScaledAxis> Axes { get; private set; }

    public BitArray Dropped { get; private set; }

    /// <summary>NaN if the times never rise.</summary>
    public double MedianStepS => TimeSteps.Median(_raw.Times) / _raw.Scale.PerSecond;

    private IEnumerable<ScaledAxis> Angles => Axes.Where(axis => axis.Axis != Axis.Sled);

    /// <summary>Smooths each angle that jitters, but never across a hole.</summary>
    public void Smooth(double stepS, double maxGapS)
    {
        bool IsHole(int before, int row) => TimeS(row) - TimeS(before) > maxGapS;
        Axes = Axes.ConvertAll(axis => _jitters.GetValueOrDefault(axis.Axis)?.Smoothed(stepS, IsHole, _notes) ?? axis);
    }

    public double TimeS(int row) => _raw.Times[row] / _raw.Scale.PerSecond;

    public int LineOf(int row) => _raw.Lines?[row] ?? 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Pose PoseAt(int row)
    {
        var pose = Pose.Level;
        foreach (var axis in Axes)
        {
            pose = pose.With(axis.Axis, axis[row]);
        }

        return pose;
    }

    public IEnumerable<int> Kept()
    {
        for (var row = 0; row < Dropped.Length; row++)
        {
            if (!Dropped[row])
            {
                yield return row;
            }
        }
    }

    /// <summary>How far the head turns from each of these rows to the next, in all.</summary>
    public double PathDeg(IEnumerable<int> rows) => rows.Zip(rows.Skip(1), TurnDeg).Sum();

    private double TurnDeg(int from, int to) =>
        Axes.Max(axis => (double?)Math.Abs(Math.IEEERemainder(axis[to] - axis[from], 360))) ?? 0;

    /// <summary>The reader of a table has already told of the rows that have no time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DropMissing()
    {
        var (missing, first) = (0, 0);
        for (var row = 0; row < Dropped.Length; row++)
        {
            var (timeS, pose) = (TimeS(row), PoseAt(row));
            Dropped[row] = !double.IsFinite(timeS + pose.PitchDeg + pose.RollDeg + pose.YawDeg + pose.SledM)
                || (!_readings.IsEmpty && _readings.IsMissing(row));
            if (Dropped[row] && (_raw.Lines is null || double.IsFinite(timeS)) && missing++ == 0)
            {
                first = row;
            }
        }

        if (missing > 0)
        {
            var (noun, where) = _raw.Lines is null ? ("sample", "") : ("row", ", of which this is the first");
            var dropped = ImportNotes.Count(missing, noun);
            _notes.Warn($"dropped {dropped} with an empty or NaN value{where}.", LineOf(first));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Order()
    {
        var (lastS, repeat) = (double.NegativeInfinity, (int?)null);
        foreach (var row in Kept())
        {
            var timeS = TimeS(row);
            if (timeS < lastS)
            {
                Sort(LineOf(row));
                Order();
                return;
            }

            repeat ??= timeS == lastS ? row : null;
            lastS = timeS;
        }

        if (repeat is { } first)
        {
            DropRepeats(LineOf(first));
        }
    }

    /// <summary>
    /// Sorting makes one trace smoother, but makes two that share a span of time zigzag. It needs the memory.
    /// </summary>
    private void Sort(int line)
    {
        const double TwoTurnsDeg = 720;
        var beforeDeg = PathDeg(Kept());
        int[] order = [.. Kept().OrderBy(TimeS)];
        _raw = _raw with { Times = Sorted(_raw.Times), Lines = _raw.Lines is null ? null : Sorted(_raw.Lines) };
        (Axes, _readings.Order) = (Axes.ConvertAll(SortedAxis), order);
        Dropped = new BitArray(order.Length);
        if (PathDeg(Kept()) > 2 * beforeDeg + TwoTurnsDeg)
        {
            throw _notes.Error("the times jump back, as when a clock restarts or recordings are joined. "
                + "Keep one recording to a file.", line);
        }

        _notes.Warn("the times step back, so the rows were sorted. Check that none is mistyped.", line);

        ScaledAxis SortedAxis(ScaledAxis axis) =>
            axis with { Raw = axis.Raw with { Values = Sorted(axis.Raw.Values) } };

        T[] Sorted<T>(IReadOnlyList<T> column)
        {
            T[] values = [.. column];
            return Array.ConvertAll(order, row => values[row]);
        }
    }

    private void DropRepeats(int line)
    {
        const double SameDeg = 5;
        var (last, repeats, conflicts) = (-1, 0, 0);
        foreach (var row in Kept())
        {
            if (last >= 0 && TimeS(row) == TimeS(last))
            {
                Dropped[row] = true;
                repeats++;
                conflicts += TurnDeg(last, row) > SameDeg ? 1 : 0;
            }

            last = row;
        }

        if (conflicts > Dropped.Length / 100)
        {
            throw _notes.Error("rows with the same time have different poses, as when times are rounded or recordings "
                + "are joined. Save one recording, with more decimals.", line);
        }

        _notes.Warn($"dropped {ImportNotes.Count(repeats, "row")} with a duplicate time. "
            + "If the times were rounded, save them with more decimals.", line);
    }
}
