using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Models.Seeking;

/// <summary>
/// The quickest way to rest at level, from any velocity and without a stop. Each axis ramps to a cruise and then to
/// rest, and all arrive together.
/// </summary>
internal sealed class HomingTrajectory : Trajectory
{
    /// <summary>The starting state, with yaw counted from where it is to end.</summary>
    private readonly MotionState _from;
    private readonly Pose _home;
    private readonly Pose _acceleration;
    private readonly Pose _cruise;
    private readonly double _arrivalS;

    /// <param name="from">No faster than the top speed.</param>
    /// <param name="yawDeg">Where yaw is to end.</param>
    /// <param name="acceleration">Zero for an axis that takes no part.</param>
    /// <param name="longestS">A longer way is cut short here, and ends at speed.</param>
    public HomingTrajectory(MotionState from, double yawDeg, Pose topSpeed, Pose acceleration, double longestS)
    {
        _home = Pose.Level with { YawDeg = yawDeg };
        _from = new MotionState(from.Pose - _home, from.Velocity, from.Acceleration);
        _acceleration = acceleration;
        foreach (var axis in AxisSet.Every)
        {
            _arrivalS = acceleration[axis] > 0 ? Math.Max(_arrivalS, SoonestS(axis, topSpeed[axis])) : _arrivalS;
        }

        foreach (var axis in AxisSet.Every)
        {
            _cruise = acceleration[axis] > 0 ? _cruise.With(axis, Cruise(axis, topSpeed[axis])) : _cruise;
        }

        DurationS = Math.Min(_arrivalS, longestS);
    }

    public override double DurationS { get; }

    /// <summary>The envelope of the whole way home, even if this piece is cut short.</summary>
    public override Envelope Envelope
    {
        get
        {
            // An axis that reverses goes furthest at the moment that it stands still.
            var turn = _home + Pose.Of(axis =>
                _from.Pose[axis] + (_from.Velocity[axis] * _cruise[axis] < 0 ? Coast(axis, _from.Velocity[axis]) : 0));
            var (start, level) = (_home + _from.Pose, Evaluate(_arrivalS).Pose);
            return new Envelope(start, start, _from.Velocity.Abs(), _acceleration)
                .Union(new Envelope(level, level, _cruise.Abs(), default))
                .Union(Envelope.StillAt(turn));
        }
    }

    protected override MotionState Evaluate(double timeS)
    {
        var yaw = Evaluate(Axis.Yaw, timeS);
        return CruiseTrajectory.Joined(
            Evaluate(Axis.Pitch, timeS),
            Evaluate(Axis.Roll, timeS),
            yaw with { Position = _home.YawDeg + yaw.Position },
            _from.Pose.SledM);
    }

    private AxisState Evaluate(Axis axis, double timeS)
    {
        var (leftS, braking) = (_arrivalS - timeS, -Math.CopySign(_acceleration[axis], _cruise[axis]));
        return leftS <= 0 || _acceleration[axis] == 0 ? default
            : leftS < Math.Abs(_cruise[axis]) / _acceleration[axis]
                ? new(braking * leftS * leftS / 2, -braking * leftS, braking)
            : CruiseTrajectory.Ramp(_from.Pose[axis], _from.Velocity[axis], _cruise[axis], _acceleration[axis], timeS);
    }

    /// <summary>How far an axis turns while it brakes from a velocity.</summary>
    private double Coast(Axis axis, double velocity) =>
        velocity == 0 ? 0 : velocity * Math.Abs(velocity) / (2 * _acceleration[axis]);

    private double SoonestS(Axis axis, double topSpeed)
    {
        // From here on, positive is the way to level from where the axis would come to rest.
        var sign = _from.Pose[axis] + Coast(axis, _from.Velocity[axis]) > 0 ? -1 : 1;
        var (distance, velocity) = (-sign * _from.Pose[axis], sign * _from.Velocity[axis]);
        var acceleration = _acceleration[axis];
        var peak = Math.Min(topSpeed, Math.Sqrt(Math.Max(0, acceleration * distance + velocity * velocity / 2)));
        var rampsDeg = (2 * peak * peak - velocity * velocity) / (2 * acceleration);
        return (2 * peak - velocity) / acceleration + (peak > 0 ? Math.Max(0, distance - rampsDeg) / peak : 0);
    }

    /// <summary>The velocity at which an axis arrives on time. A higher one always ends further on.</summary>
    private double Cruise(Axis axis, double topSpeed)
    {
        var (position, velocity, acceleration) = (_from.Pose[axis], _from.Velocity[axis], _acceleration[axis]);
        var low = Math.Max(-topSpeed, (velocity - acceleration * _arrivalS) / 2);
        var high = Math.Min(topSpeed, (velocity + acceleration * _arrivalS) / 2);
        for (var i = 0; i < 50; i++)
        {
            var middle = (low + high) / 2;
            var end = position + middle * _arrivalS - Coast(axis, middle - velocity) - Coast(axis, middle);
            if (end == 0)
            {
                return middle;
            }

            (low, high) = end < 0 ? (middle, high) : (low, middle);
        }

        return (low + high) / 2;
    }
}
