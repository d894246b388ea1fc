using System.Runtime.CompilerServices;
using Rig.Data.RunFolders;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Checks;

/// <summary>A file's trace as checked poses, in seconds and degrees, from which a track or a run is made.</summary>
internal sealed class PoseSeries
{
    private const int RowsForSpeed = 100;

    private readonly RawTrace _raw;
    private readonly ImportNotes _notes;
    private readonly TraceReadings _readings;
    private readonly TraceRows _rows;

    public PoseSeries(RawTrace raw, ImportSettings settings, ImportNotes notes)
    {
        (_raw, _notes) = (raw, notes);
        var scaled = AngleScale.Of(raw.Axes, settings, notes);
        Rates = scaled.FindAll(axis => axis.Unit.Derivative > 0);
        _readings = new TraceReadings(raw, Rates, notes);
        _rows = new TraceRows(raw, scaled.FindAll(axis => axis.Unit.Derivative == 0), _readings, notes);
        foreach (var row in _rows.Kept())
        {
            StartS = Count++ == 0 ? _rows.TimeS(row) : StartS;
            EndS = _rows.TimeS(row);
        }

        if (Count < 2)
        {
            throw notes.Error(
                "a position trace needs at least two samples at different times. Check that the data was saved.");
        }

        var medianS = _rows.MedianStepS;
        StepS = double.IsNaN(medianS) ? (EndS - StartS) / (Count - 1) : medianS;
        AngleScale.Check(Axes, row => !_rows.Dropped[row], _rows.LineOf, notes);
        _rows.Smooth(StepS, MaxGapS);
    }

    /// <summary>The axes whose positions the file gives.</summary>
    public List<ScaledAxis> Axes => _rows.Axes;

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
    public double MaxGapS => Math.Max(PositionRow.MaxGapS, TimeSteps.StepsInAHole * StepS);

    public bool Has(Axis axis) =>
        Axes.Exists(scaled => scaled.Axis == axis) || _readings.HasSpeedOf(axis)
        || (axis == Axis.Yaw && HasOnlySensors && _readings.HasGyroscope);

    /// <summary>A lower bound on the mean speed, from poses far enough apart that noise adds little.</summary>
    public double SpeedDegPerS() =>
        _rows.PathDeg(_rows.Kept().Where((_, i) => i % (Count / RowsForSpeed + 1) == 0)) / (EndS - StartS);

    /// <summary>
    /// Each step takes the short way round. A wrapped axis is made to start within half a turn of level.
    /// </summary>
    public IEnumerable<TimedPose> Samples()
    {
        var sensed = _readings.IsEmpty ? null : new SensedMotion(HasOnlySensors, Mount);
        var first = _rows.Kept().First();
        var last = _rows.PoseAt(first);
        var turns = Axes.Where(Wraps)
            .Aggregate(Pose.Level, (sum, axis) => sum.With(axis.Axis, WholeTurnsDeg(axis[first])));
        foreach (var row in _rows.Kept())
        {
            var pose = _rows.PoseAt(row);
            var step = pose - last;
            var tilts = new Pose(WholeTurnsDeg(step.PitchDeg), WholeTurnsDeg(step.RollDeg));
            turns += tilts with { YawDeg = WholeTurnsDeg(step.YawDeg) };
            last = pose;
            yield return sensed?.Next(_rows.TimeS(row), pose - turns, _readings.At(row, _rows.Dropped))
                ?? new(_rows.TimeS(row), pose - turns);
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

    private bool Wraps(ScaledAxis axis) => WholeTurnsDeg(axis[_rows.Kept().First()]) != 0
        && _rows.Kept().Zip(_rows.Kept().Skip(1))
            .Any(pair => WholeTurnsDeg(axis[pair.Second] - axis[pair.First]) != 0);
}
