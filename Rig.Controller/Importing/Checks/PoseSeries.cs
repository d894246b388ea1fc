using Rig.Controller.Acquiring;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Controller.Importing.Checks;

/// <summary>Poses as a file lists them, on their way to a track: in order, unwrapped, and with their holes left unknown.</summary>
/// <param name="lineOf">The line of the sample that was added at an index; 0 if the file has no lines.</param>
internal sealed class PoseSeries(int capacity, Func<int, int> lineOf, ImportNotes notes)
{
    private const double StepsInAHole = 3.5;

    private readonly double[] _timesS = new double[capacity];
    private readonly Pose[] _poses = new Pose[capacity];
    private int _firstBack;

    public int Count { get; private set; }

    public double SpanS => _timesS[Count - 1] - _timesS[0];

    /// <summary>The usual time between samples, once they are in order.</summary>
    public double StepS { get; private set; }

    public void Add(double timeS, Pose pose)
    {
        if (_firstBack == 0 && Count > 0 && timeS <= _timesS[Count - 1])
        {
            _firstBack = Count;
        }

        _timesS[Count] = timeS;
        _poses[Count++] = pose;
    }

    public void Order()
    {
        if (_firstBack > 0)
        {
            Sort();
            DropRepeats();
        }

        StepS = Count > 1 ? Sample.MedianStep([new ArraySegment<double>(_timesS, 0, Count)])
            : throw notes.Error("a position trace needs at least two samples at different times. Check that the data was saved.");
    }

    /// <summary>A lower bound on the mean speed, from poses far enough apart that noise adds little.</summary>
    public double SpeedDegPerS()
    {
        var (stride, pathDeg) = (Count / 100 + 1, 0.0);
        for (var i = stride; i < Count; i += stride)
        {
            pathDeg += TurnDeg(_poses[i - stride], _poses[i]);
        }

        return pathDeg / SpanS;
    }

    public MotionTrack ToTrack(HeadMount mount)
    {
        if (!(SpanS <= MotionTrack.MaxSpanS))
        {
            throw notes.Error($"the times run from {_timesS[0]:G9} to {_timesS[Count - 1]:G9} s, which is more than the {MotionTrack.MaxSpanS / 3600} hours that a trace may span. Check their unit and the first and last rows, or split the file.");
        }

        if ((mount.PitchDeg, mount.RollDeg, mount.YawDeg) != (0, 0, 0))
        {
            notes.Note($"the run mounted the head at pitch {mount.PitchDeg}, roll {mount.RollDeg} and yaw {mount.YawDeg} degrees, which is allowed for.");
        }

        Unwrap();
        var maxGapS = Math.Max(StreamMerger.MaxPositionGapS, StepsInAHole * StepS);
        var builder = new MotionTrackBuilder(mount, maxGapS);
        var (holes, unknownS, firstS) = (0, 0.0, 0.0);
        for (var i = 0; i < Count; i++)
        {
            builder.Add(_timesS[i], _poses[i]);
            if (i > 0 && _timesS[i] - _timesS[i - 1] > maxGapS)
            {
                firstS = holes++ == 0 ? _timesS[i - 1] : firstS;
                unknownS += _timesS[i] - _timesS[i - 1];
            }
        }

        if (holes > 0)
        {
            notes.Warn($"the trace has {ImportNotes.Count(holes, "hole")}, {unknownS:0.##} s in all, the first at {firstS:0.###} s. The pose there is unknown, and spikes there are not fitted.");
        }

        return builder.Finish();
    }

    private static double TurnDeg(Pose from, Pose to) =>
        Math.Max(Math.Abs(Math.IEEERemainder(to.PitchDeg - from.PitchDeg, 360)), Math.Abs(Math.IEEERemainder(to.RollDeg - from.RollDeg, 360)));

    private static double NearestTurnsDeg(double deg) => Math.Abs(deg) > 180 ? 360 * Math.Round(deg / 360) : 0;

    /// <summary>Sorting makes one trace smoother, but makes two that share a span of time zigzag.</summary>
    private void Sort()
    {
        var back = Enumerable.Range(1, Count - 1).FirstOrDefault(i => _timesS[i] < _timesS[i - 1]);
        if (back == 0)
        {
            return;
        }

        var before = PathDeg();
        Array.Sort(_timesS, _poses, 0, Count);
        if (PathDeg() > 2 * before + 720)
        {
            throw notes.Error("the times jump back, as when a clock restarts or recordings are joined. Keep one recording to a file.", lineOf(back));
        }

        notes.Warn("the times step back, so the rows were sorted. Check that none is mistyped.", lineOf(back));
    }

    private double PathDeg() => Enumerable.Range(1, Count - 1).Sum(i => TurnDeg(_poses[i - 1], _poses[i]));

    private void DropRepeats()
    {
        const double sameDeg = 5;
        var (kept, conflicts) = (1, 0);
        for (var i = 1; i < Count; i++)
        {
            if (_timesS[i] > _timesS[kept - 1])
            {
                (_timesS[kept], _poses[kept]) = (_timesS[i], _poses[i]);
                kept++;
            }
            else if (TurnDeg(_poses[kept - 1], _poses[i]) > sameDeg)
            {
                conflicts++;
            }
        }

        if (conflicts > Count / 100)
        {
            throw notes.Error("rows with the same time have different poses, as when times are rounded or recordings are joined. Save one recording, with more decimals.", lineOf(_firstBack));
        }

        if (kept < Count)
        {
            notes.Warn($"dropped {ImportNotes.Count(Count - kept, "row")} with a duplicate time. If the times were rounded, save them with more decimals.", lineOf(_firstBack));
        }

        Count = kept;
    }

    /// <summary>Each step takes the short way round. A wrapped axis is made to start within half a turn of level.</summary>
    private void Unwrap()
    {
        var (pitchWraps, rollWraps) = (false, false);
        for (var i = 1; i < Count; i++)
        {
            var step = _poses[i] - _poses[i - 1];
            var turns = new Pose(NearestTurnsDeg(step.PitchDeg), NearestTurnsDeg(step.RollDeg));
            (pitchWraps, rollWraps) = (pitchWraps || turns.PitchDeg != 0, rollWraps || turns.RollDeg != 0);
            _poses[i] -= turns;
        }

        var start = new Pose(pitchWraps ? NearestTurnsDeg(_poses[0].PitchDeg) : 0, rollWraps ? NearestTurnsDeg(_poses[0].RollDeg) : 0);
        foreach (ref var pose in _poses.AsSpan(0, start == default ? 0 : Count))
        {
            pose -= start;
        }
    }
}
