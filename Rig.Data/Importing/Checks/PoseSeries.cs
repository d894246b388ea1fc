using System.Collections;
using System.Runtime.CompilerServices;
using Rig.Data.RunFolders;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Checks;

/// <summary>
/// A file's trace on its way to a track: in seconds and degrees, in order, unwrapped, and without what cannot be.
/// The columns stay where they are, as they may be hours long, and rows are only marked as dropped.
/// </summary>
internal sealed class PoseSeries
{
    public const double StepsInAHole = 3.5;
    private const int RowsForSpeed = 100;

    private readonly ImportNotes _notes;
    private readonly TraceReadings _readings;
    private RawTrace _raw;
    private BitArray _dropped;

    public PoseSeries(RawTrace raw, ImportSettings settings, ImportNotes notes)
    {
        _raw = raw;
        _notes = notes;
        _dropped = new BitArray(raw.Times.Count);
        var scaled = AngleScale.Of(raw.Axes, settings, notes);
        Axes = scaled.FindAll(axis => axis.Unit.Derivative == 0);
        Rates = scaled.FindAll(axis => axis.Unit.Derivative > 0);
        _readings = new TraceReadings(raw, Rates, notes);
        DropMissing();
        DropImpossible(samples => samples.DropCodes());
        Order();
        DropImpossible(samples => samples.DropGlitches());
        foreach (var row in Rows())
        {
            StartS = Count++ == 0 ? TimeS(row) : StartS;
            EndS = TimeS(row);
        }

        if (Count < 2)
        {
            throw notes.Error(
                "a position trace needs at least two samples at different times. Check that the data was saved.");
        }

        var medianS = TimeSteps.Median(_raw.Times) / raw.Scale.PerSecond;
        StepS = double.IsNaN(medianS) ? (EndS - StartS) / (Count - 1) : medianS;
        AngleScale.Check(Axes, row => !_dropped[row], LineOf, notes);
        Axes = Axes.ConvertAll(WithoutJitter);
    }

    /// <summary>The axes whose positions the file gives.</summary>
    public List<ScaledAxis> Axes { get; private set; }

    /// <summary>The axes whose speeds or accelerations it gives instead, in the file's own order of rows.</summary>
    public List<ScaledAxis> Rates { get; }

    /// <summary>It has nothing but sensors on the head, from which the pose is worked out.</summary>
    public bool HasOnlySensors => _raw.Axes.Count == 0;

    public HeadMount Mount => _raw.Mount;

    public TimeScale Scale => _raw.Scale;

    public int Count { get; }

    public double StartS { get; }

    public double EndS { get; }

    /// <summary>The usual time between samples.</summary>
    public double StepS { get; }

    /// <summary>Between samples further apart than this, the pose is unknown.</summary>
    public double MaxGapS => Math.Max(PositionRow.MaxGapS, StepsInAHole * StepS);

    public bool Has(Axis axis) =>
        Axes.Exists(scaled => scaled.Axis == axis) || _readings.HasSpeedOf(axis)
        || (axis == Axis.Yaw && HasOnlySensors && _readings.HasGyroscope);

    /// <summary>A lower bound on the mean speed, from poses far enough apart that noise adds little.</summary>
    public double SpeedDegPerS() =>
        PathDeg(Rows().Where((_, i) => i % (Count / RowsForSpeed + 1) == 0)) / (EndS - StartS);

    /// <summary>
    /// Each step takes the short way round. A wrapped axis is made to start within half a turn of level.
    /// </summary>
    public IEnumerable<TimedPose> Samples()
    {
        var sensed = _readings.IsEmpty ? null : new SensedMotion(HasOnlySensors, Mount);
        var first = Rows().First();
        var last = PoseAt(first);
        var turns = Axes.Where(Wraps)
            .Aggregate(Pose.Level, (sum, axis) => sum.With(axis.Axis, WholeTurnsDeg(axis[first])));
        foreach (var row in Rows())
        {
            var pose = PoseAt(row);
            var step = pose - last;
            var tilts = new Pose(WholeTurnsDeg(step.PitchDeg), WholeTurnsDeg(step.RollDeg));
            turns += tilts with { YawDeg = WholeTurnsDeg(step.YawDeg) };
            last = pose;
            yield return sensed?.Next(TimeS(row), pose - turns, _readings.At(row, _dropped))
                ?? new(TimeS(row), pose - turns);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MotionTrack ToTrack()
    {
        if (!(EndS - StartS <= MotionTrack.MaxSpanS))
        {
            throw _notes.Error($"the times run from {StartS:G9} to {EndS:G9} s, which is more than the "
                + $"{MotionTrack.MaxSpanS / 3600} hours that a trace may span. "
                + "Check their unit and the first and last rows, or split the file.");
        }

        var builder = new MotionTrackBuilder(Mount, MaxGapS);
        var (holes, unknownS, firstS, lastS) = (0, 0.0, 0.0, StartS);
        foreach (var (timeS, pose, sensed) in Samples())
        {
            builder.Add(timeS, pose, sensed);
            if (timeS - lastS > MaxGapS)
            {
                firstS = holes++ == 0 ? lastS : firstS;
                unknownS += timeS - lastS;
            }

            lastS = timeS;
        }

        if (holes > 0)
        {
            _notes.Warn($"the trace has {ImportNotes.Count(holes, "hole")}, {unknownS:0.##} s in all, the first at "
                + $"{firstS:0.###} s. The pose there is unknown, and spikes there are not fitted.");
        }

        return builder.Finish();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double WholeTurnsDeg(double deg) => deg is > 180 or < -180 ? 360 * Math.Round(deg / 360) : 0;

    private double TimeS(int row) => _raw.Times[row] / _raw.Scale.PerSecond;

    private int LineOf(int row) => _raw.Lines?[row] ?? 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Pose PoseAt(int row)
    {
        var pose = Pose.Level;
        foreach (var axis in Axes)
        {
            pose = pose.With(axis.Axis, axis[row]);
        }

        return pose;
    }

    private IEnumerable<int> Rows()
    {
        for (var row = 0; row < _dropped.Length; row++)
        {
            if (!_dropped[row])
            {
                yield return row;
            }
        }
    }

    private bool Wraps(ScaledAxis axis) => WholeTurnsDeg(axis[Rows().First()]) != 0
        && Rows().Zip(Rows().Skip(1)).Any(pair => WholeTurnsDeg(axis[pair.Second] - axis[pair.First]) != 0);

    private double TurnDeg(int from, int to) =>
        Axes.Max(axis => (double?)Math.Abs(Math.IEEERemainder(axis[to] - axis[from], 360))) ?? 0;

    private double PathDeg(IEnumerable<int> rows) => rows.Zip(rows.Skip(1), TurnDeg).Sum();

    /// <summary>The reader of a table has already told of the rows that have no time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DropMissing()
    {
        var (missing, first) = (0, 0);
        for (var row = 0; row < _dropped.Length; row++)
        {
            var (timeS, pose) = (TimeS(row), PoseAt(row));
            _dropped[row] = !double.IsFinite(timeS + pose.PitchDeg + pose.RollDeg + pose.YawDeg + pose.SledM)
                || (!_readings.IsEmpty && _readings.IsMissing(row));
            if (_dropped[row] && (_raw.Lines is null || double.IsFinite(timeS)) && missing++ == 0)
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

    private ScaledAxis WithoutJitter(ScaledAxis axis)
    {
        var jitter = new Jitter(axis, _dropped);
        var sdDeg = axis.Axis == Axis.Sled ? 0 : jitter.SdDeg();
        if (sdDeg < Jitter.BearableDeg(StepS)
            || jitter.Smoothed((before, row) => TimeS(row) - TimeS(before) > MaxGapS) is not var (smooth, reach))
        {
            return axis;
        }

        // A parabola that is fitted over a span keeps 95% of a sine of which the span holds 0.6 cycles.
        var spanS = (2 * reach + 1) * StepS;
        _notes.Warn($"{axis.Axis.Name()} jitters by about {sdDeg:0.#}° between samples, so it was smoothed over "
            + $"{spanS:G2} s. Any true motion above {0.6 / spanS:G2} Hz is understated, and a gain there reads high.");
        return smooth;
    }

    private void DropImpossible(Action<ImpossibleSamples> drop)
    {
        foreach (var axis in Axes.Where(axis => axis.Axis != Axis.Sled))
        {
            var samples = new ImpossibleSamples(axis, _dropped);
            drop(samples);
            if (samples is { Count: > 0, FirstRow: var row })
            {
                var dropped = ImportNotes.Count(samples.Count, "sample");
                _notes.Warn(
                    $"dropped {dropped} in which {axis.Axis.Name()} jumps to an impossible value, as in a dropout. "
                    + $"The first holds {axis.Raw.Values[row]:G6}.",
                    LineOf(row));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Order()
    {
        var (lastS, repeat) = (double.NegativeInfinity, (int?)null);
        foreach (var row in Rows())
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
        var beforeDeg = PathDeg(Rows());
        int[] order = [.. Rows().OrderBy(TimeS)];
        _raw = _raw with { Times = Sorted(_raw.Times), Lines = _raw.Lines is null ? null : Sorted(_raw.Lines) };
        (Axes, _readings.Order) = (Axes.ConvertAll(SortedAxis), order);
        _dropped = new BitArray(order.Length);
        if (PathDeg(Rows()) > 2 * beforeDeg + TwoTurnsDeg)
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
        foreach (var row in Rows())
        {
            if (last >= 0 && TimeS(row) == TimeS(last))
            {
                _dropped[row] = true;
                repeats++;
                conflicts += TurnDeg(last, row) > SameDeg ? 1 : 0;
            }

            last = row;
        }

        if (conflicts > _dropped.Length / 100)
        {
            throw _notes.Error("rows with the same time have different poses, as when times are rounded or recordings "
                + "are joined. Save one recording, with more decimals.", line);
        }

        _notes.Warn($"dropped {ImportNotes.Count(repeats, "row")} with a duplicate time. "
            + "If the times were rounded, save them with more decimals.", line);
    }
}
