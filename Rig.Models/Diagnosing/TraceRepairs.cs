using System.Runtime.CompilerServices;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Diagnosing;

/// <summary>The ways in which a trace's angles may differ from the head's. An IMU's are not repaired.</summary>
internal sealed class TraceRepairs
{
    /// <summary>Each repair rebuilds the track, so a longer track gets only the repairs that need no search.</summary>
    private const double LongestSearchedS = 600;

    private readonly MotionTrack _track;
    private readonly List<AxisRange> _moved = [];

    public TraceRepairs(MotionTrack track)
    {
        // An axis with less of the widest range than this shows only noise.
        const double MovedShare = 0.1;
        _track = track;
        AxisRange[] ranges = track.HasSensors ? [] : [Read(Axis.Pitch), Read(Axis.Roll), Read(Axis.Yaw)];
        _moved.AddRange(Array.FindAll(ranges, range => range.SpanDeg > 0
            && Array.TrueForAll(ranges, other => range.SpanDeg > MovedShare * other.SpanDeg)));
    }

    /// <summary>Noise that stops at a limit is the mark of a saturated channel.</summary>
    public bool ShowsClipping => _moved.Exists(range => range.IsNoisy && (range.StaysLow || range.StaysHigh));

    private bool IsSearched => _track.EndS - _track.StartS < LongestSearchedS;

    /// <summary>The few repairs that show whether a search is worth while.</summary>
    public IEnumerable<Repair> Hints() => Swaps().Concat(_moved.Where(range => range.StaysLow || range.StaysHigh)
        .SelectMany(Clippings).Where(family => family.Steps is [_]).Select(family => family.Make([-3])));

    /// <param name="jumpS">When the trace jumps, if it does.</param>
    public IEnumerable<RepairFamily> All(double? jumpS)
    {
        const double MostRadians = 4 * Math.PI + 0.1;
        var families = Swaps().ConvertAll(RepairFamily.Only);
        families.AddRange(_moved.SelectMany(Clippings));

        // Rebuilding a track may itself improve the fit, so each repair must beat a rebuild that changes nothing.
        families.AddRange(_moved is [] ? [] : [RepairFamily.Only(Remade(Cause.None, 0, (_, pose) => pose))]);

        if (jumpS is { } atS && _moved is not [])
        {
            const double BlurS = 0.06;
            var (before, after) = (_track.At(atS - BlurS).Pose, _track.At(atS + BlurS).Pose);
            families.Add(RepairFamily.Only(Remade(Cause.Distortion, 0, (step, pose) =>
                _track.TimeS((int)step) - atS is var sinceS && sinceS < -BlurS ? pose
                : sinceS < BlurS ? before
                : pose - after + before)));
        }

        // To scale a yaw alone changes only the gain, which may be anything.
        var tilts = _moved.Exists(range => range.Axis != Axis.Yaw);
        if (tilts && _moved.TrueForAll(range => Math.Max(range.High, -range.Low) < MostRadians))
        {
            families.Add(RepairFamily.Only(Remade(Cause.Radians, Costs.Number, (_, pose) =>
                (180 / Math.PI * pose) with { SledM = pose.SledM })));
        }

        if (tilts && IsSearched)
        {
            // The search moves one number at a time, and can stall unless it scales about the angle that reads true.
            var middleDeg = _moved.Find(range => range.Axis == Axis.Pitch) is { } at ? (at.Low + at.High) / 2 : 0;
            families.Add(Rescalings(aboutDeg: 0));
            families.AddRange(Math.Abs(middleDeg) > 45 ? [Rescalings(middleDeg)] : []);
        }

        return families;
    }

    /// <summary>The numbers are the scale of pitch, the scale of roll, and the offset of pitch.</summary>
    private RepairFamily Rescalings(double aboutDeg) => new(
        x => Remade(Cause.Distortion, 2 * Costs.Number, (_, pose) =>
            pose with { PitchDeg = double.Lerp(aboutDeg, pose.PitchDeg, x[0]) + x[2], RollDeg = x[1] * pose.RollDeg }),
        Starts: [[1, 1, 0], [0.8, 0.8, 0], [1.25, 1.25, 0]],
        Steps: [0.05, 0.05, 8]);

    private List<Repair> Swaps()
    {
        List<Repair> swaps = [];
        for (var first = 0; first < _moved.Count; first++)
        {
            for (var second = first + 1; second < _moved.Count; second++)
            {
                var (a, b) = (_moved[first].Axis, _moved[second].Axis);
                var swap = Remade(Cause.SwappedAxes, Costs.Choice, (_, pose) => pose.With(a, pose[b]).With(b, pose[a]));
                swaps.Add(swap with { Axes = [a, b] });
            }
        }

        return swaps;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private AxisRange Read(Axis axis)
    {
        const double NoisyShare = 0.01;
        const int FlickerSteps = 2;
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        var (atLow, atHigh, flickers, turnedAt, lastDeg, lastChange) = (0, 0, 0, 0, 0.0, 0.0);
        for (var i = 0; i < _track.Count; i++)
        {
            var deg = _track.Samples[i].Pose[axis];
            (low, atLow) = deg < low ? (deg, 1) : (low, atLow + (deg == low ? 1 : 0));
            (high, atHigh) = deg > high ? (deg, 1) : (high, atHigh + (deg == high ? 1 : 0));
            if ((deg - lastDeg) * lastChange < 0)
            {
                (flickers, turnedAt) = (flickers + (i - turnedAt <= FlickerSteps ? 1 : 0), i);
            }

            (lastDeg, lastChange) = (deg, deg - lastDeg);
        }

        var least = Plateau.LeastTimeShare * _track.Count;
        var isNoisy = flickers > NoisyShare * _track.Count && !_track.HasQuickMotion(_track.StartS, _track.EndS);
        return new AxisRange(axis, low, high, atLow > least, atHigh > least, isNoisy);
    }

    /// <summary>At the upper limit, at the lower, and at both.</summary>
    private IEnumerable<RepairFamily> Clippings(AxisRange range)
    {
        const double LeastLogShare = -4;
        var axis = range.Axis;
        var high = Plateau.At(_track, axis, range.High, range.SpanDeg);
        var low = Plateau.At(_track, axis, range.Low, -range.SpanDeg);
        List<Plateau>[][] choices = [[high], [low], [high, low]];
        foreach (var limits in choices.Where(each => each.All(at => at.Count > 0) && (IsSeen(each) || MayHide(each))))
        {
            yield return new(_ => Unclipped(limits, logShares: null), [[]]);
            yield return new(
                x => Unclipped(limits, x),
                ((double[])[-3.5, -2.5, -1.5]).Select(start => Array.ConvertAll(limits, _ => start)),
                IsSearched ? Array.ConvertAll(limits, _ => 0.5) : []);
        }

        bool IsSeen(List<Plateau>[] limits) =>
            range.IsNoisy && limits.All(each => each == high ? range.StaysHigh : range.StaysLow);

        // Most recordings begin and end at rest, so a plateau there is no reason for suspicion by itself.
        bool MayHide(List<Plateau>[] limits) =>
            IsSearched && limits.All(each => each.Exists(one => double.IsFinite(one.SpeedIn + one.SpeedOut)));

        // Each number is the log of how far the head went past a limit, as a share of the range.
        Repair Unclipped(List<Plateau>[] limits, double[]? logShares)
        {
            var beyondDeg = new double[_track.Count + 1];
            foreach (var (i, plateaus) in limits.Index())
            {
                double? share = logShares is null ? null : Math.Exp(Math.Max(logShares[i], LeastLogShare));
                plateaus.ForEach(each => each.Continue(beyondDeg, share * range.SpanDeg));
            }

            var cost = IsSeen(limits) ? -Costs.Number : Costs.Number + Costs.Choice;
            var repair = Remade(Cause.Clipping, cost, (step, pose) =>
                pose.With(axis, pose[axis] + double.Lerp(beyondDeg[(int)step], beyondDeg[(int)step + 1], step % 1)));
            var railsDeg = Array.ConvertAll(limits, each => each == high ? range.High : range.Low);
            return repair with { Axes = [axis], RailsDeg = railsDeg };
        }
    }

    /// <param name="mend">Is given a time in steps of the track, and the pose then.</param>
    private Repair Remade(Cause cause, double cost, Func<double, Pose, Pose> mend)
    {
        var builder = new MotionTrackBuilder(_track.Mount, maxGapS: 1.5 * MotionTrack.StepS);
        foreach (var (timeS, pose) in _track.Poses())
        {
            builder.Add(timeS, mend(Math.Max(0, (timeS - _track.TimeS(0)) / MotionTrack.StepS), pose));
        }

        return new Repair(cause, builder.Finish(), cost);
    }

    /// <param name="StaysLow">It reads exactly its lowest value for some time.</param>
    /// <param name="IsNoisy">It often turns back twice within a step or two, and that is not quick motion.</param>
    private sealed record AxisRange(Axis Axis, double Low, double High, bool StaysLow, bool StaysHigh, bool IsNoisy)
    {
        public double SpanDeg => High - Low;
    }
}
