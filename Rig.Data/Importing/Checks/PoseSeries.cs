using System.Runtime.CompilerServices;
using Rig.Data.RunFolders;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Checks;

/// <summary>Poses as a file lists them, on their way to a track: in order, unwrapped, and with their holes left unknown.</summary>
/// <param name="columns">Finite times in seconds, pitches, rolls and perhaps the sled. They are changed in place, as they may be hours long.</param>
/// <param name="lineOf">The line of the row at an index; 0 if the file has no lines.</param>
internal sealed class PoseSeries(double[][] columns, int count, Func<int, int> lineOf, ImportNotes notes)
{
    private const double StepsInAHole = 3.5;

    private readonly double[] _timesS = columns[0];
    private readonly double[] _pitchesDeg = columns[1];
    private readonly double[] _rollsDeg = columns[2];
    private readonly double[]? _sledM = columns.Length > 3 ? columns[3] : null;

    public int Count { get; private set; } = count;

    public double SpanS => _timesS[Count - 1] - _timesS[0];

    /// <summary>The usual time between samples, once they are in order.</summary>
    public double StepS { get; private set; }

    public void Order()
    {
        if (TimeSteps.FirstNotRising(_timesS.AsSpan(0, Count)) is > 0 and var first)
        {
            Sort();
            DropRepeats(lineOf(first));
        }

        StepS = Count > 1 ? TimeSteps.Median([new ArraySegment<double>(_timesS, 0, Count)])
            : throw notes.Error("a position trace needs at least two samples at different times. Check that the data was saved.");
    }

    /// <summary>A lower bound on the mean speed, from poses far enough apart that noise adds little.</summary>
    public double SpeedDegPerS()
    {
        var (stride, pathDeg) = (Count / 100 + 1, 0.0);
        for (var i = stride; i < Count; i += stride)
        {
            pathDeg += TurnDeg(i - stride, i);
        }

        return pathDeg / SpanS;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

        Unwrap(_pitchesDeg.AsSpan(0, Count));
        Unwrap(_rollsDeg.AsSpan(0, Count));
        var maxGapS = Math.Max(PositionRow.MaxGapS, StepsInAHole * StepS);
        var builder = new MotionTrackBuilder(mount, maxGapS);
        var (holes, unknownS, firstS) = (0, 0.0, 0.0);
        for (var i = 0; i < Count; i++)
        {
            builder.Add(_timesS[i], new Pose(_pitchesDeg[i], _rollsDeg[i], _sledM?[i] ?? 0));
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

    /// <summary>Each step takes the short way round. A wrapped axis is made to start within half a turn of level.</summary>
    private static void Unwrap(Span<double> anglesDeg)
    {
        var wraps = false;
        for (var i = 1; i < anglesDeg.Length; i++)
        {
            var stepDeg = anglesDeg[i] - anglesDeg[i - 1];
            if (stepDeg is > 180 or < -180)
            {
                anglesDeg[i] -= 360 * Math.Round(stepDeg / 360);
                wraps = true;
            }
        }

        var startDeg = wraps ? 360 * Math.Round(anglesDeg[0] / 360) : 0;
        foreach (ref var angleDeg in startDeg == 0 ? [] : anglesDeg)
        {
            angleDeg -= startDeg;
        }
    }

    private double TurnDeg(int from, int to) =>
        Math.Max(Math.Abs(Math.IEEERemainder(_pitchesDeg[to] - _pitchesDeg[from], 360)), Math.Abs(Math.IEEERemainder(_rollsDeg[to] - _rollsDeg[from], 360)));

    /// <summary>Sorting makes one trace smoother, but makes two that share a span of time zigzag.</summary>
    private void Sort()
    {
        var back = Enumerable.Range(1, Count - 1).FirstOrDefault(i => _timesS[i] < _timesS[i - 1]);
        if (back == 0)
        {
            return;
        }

        var before = PathDeg();
        Keep([.. Enumerable.Range(0, Count).OrderBy(row => _timesS[row])]);
        if (PathDeg() > 2 * before + 720)
        {
            throw notes.Error("the times jump back, as when a clock restarts or recordings are joined. Keep one recording to a file.", lineOf(back));
        }

        notes.Warn("the times step back, so the rows were sorted. Check that none is mistyped.", lineOf(back));
    }

    private double PathDeg() => Enumerable.Range(1, Count - 1).Sum(i => TurnDeg(i - 1, i));

    private void DropRepeats(int line)
    {
        const double sameDeg = 5;
        var kept = Enumerable.Range(0, Count).Where(i => i == 0 || _timesS[i] > _timesS[i - 1]).ToArray();
        var conflicts = Enumerable.Range(1, Count - 1).Count(i => _timesS[i] == _timesS[i - 1] && TurnDeg(i - 1, i) > sameDeg);
        if (conflicts > Count / 100)
        {
            throw notes.Error("rows with the same time have different poses, as when times are rounded or recordings are joined. Save one recording, with more decimals.", line);
        }

        if (kept.Length < Count)
        {
            notes.Warn($"dropped {ImportNotes.Count(Count - kept.Length, "row")} with a duplicate time. If the times were rounded, save them with more decimals.", line);
        }

        Keep(kept);
    }

    private void Keep(int[] rows)
    {
        foreach (var column in columns)
        {
            Array.ConvertAll(rows, row => column[row]).CopyTo(column, 0);
        }

        Count = rows.Length;
    }
}
