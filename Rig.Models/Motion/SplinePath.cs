using Rig.Models.Geometry;

namespace Rig.Models.Motion;

/// <summary>
/// A smooth path (a cubic B-spline) near evenly timed points, relative to the pose at which it is started. It eases in
/// before the first point and out after the last, so it starts and ends at rest.
/// </summary>
internal sealed class SplinePath
{
    /// <summary>A spline is at rest wherever this many points in a row are equal.</summary>
    private const int RestPoints = 3;

    private readonly Func<long, Pose> _point;
    private readonly double _stepS;
    private readonly long _last;
    private readonly long _eased;
    private readonly (Pose From, Pose To) _ends;
    private readonly Envelope _envelope;

    /// <param name="point">Gives any point, also before the first and after the last, for the easing.</param>
    /// <param name="last">The number of the last point. The first is 0.</param>
    /// <param name="ends">Where the path rests before and after.</param>
    public SplinePath(Func<long, Pose> point, long last, double stepS, double easeS, (Pose From, Pose To) ends)
    {
        (_point, _last, _stepS, _ends) = (point, last, stepS, ends);
        _eased = Math.Max((long)Math.Round(easeS / stepS), 2 * RestPoints);

        // A spline stays within its points, and so do its speed and acceleration within their differences.
        var (before, middle) = (Pose.Level, Pose.Level);
        for (var i = -_eased; i <= last + _eased; i++)
        {
            var next = Point(i);
            var acceleration = 1 / (stepS * stepS) * (next - 2 * middle + before);
            _envelope = _envelope.Union(new(next, next, (1 / stepS * (next - middle)).Abs(), acceleration.Abs()));
            (before, middle) = (middle, next);
        }
    }

    public double EaseS => _eased * _stepS;

    public Trajectory From(Pose start) => new Placed(this, start);

    private Pose Point(long index)
    {
        if (index >= 0 && index <= _last)
        {
            return _point(index) - _ends.From;
        }

        var (rest, beyond) = index < 0 ? (_ends.From, -index) : (_ends.To, index - _last);
        var share = Math.Max(1 - beyond / (_eased - RestPoints + 1.0), 0);
        var eased = share * share * share * (10 - 15 * share + 6 * share * share);
        return Pose.Lerp(rest, _point(index), eased) - _ends.From;
    }

    private sealed class Placed(SplinePath path, Pose start) : Trajectory
    {
        public override double DurationS => (path._last + 2 * path._eased) * path._stepS;

        public override Envelope Envelope =>
            path._envelope with { Min = start + path._envelope.Min, Max = start + path._envelope.Max };

        protected override MotionState Evaluate(double timeS)
        {
            var (stepS, steps) = (path._stepS, timeS / path._stepS);
            var (index, u) = ((long)steps - path._eased, steps % 1);
            var (before, from) = (path.Point(index - 1), path.Point(index));
            var (to, after) = (path.Point(index + 1), path.Point(index + 2));
            var (slope, bend) = (0.5 * (to - before), to - 2 * from + before);
            var twist = after - before - 3 * (to - from);
            return new MotionState(
                start + from + 1 / 6.0 * bend + u * (slope + u * (0.5 * bend + u / 6 * twist)),
                1 / stepS * (slope + u * (bend + u / 2 * twist)),
                1 / (stepS * stepS) * (bend + u * twist));
        }
    }
}
