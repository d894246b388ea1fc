using System.Runtime.CompilerServices;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Models.Seeking;

/// <summary>One axis at one instant.</summary>
internal readonly record struct AxisState(double Position, double Velocity, double Acceleration);

/// <summary>
/// Each axis ramps from its present velocity to a new one and keeps it. A piece may start and end at speed.
/// </summary>
internal sealed class CruiseTrajectory : Trajectory
{
    private readonly MotionState _from;
    private readonly Pose _velocity;
    private readonly Pose _acceleration;

    /// <param name="acceleration">The size of each axis's ramp.</param>
    public CruiseTrajectory(MotionState from, Pose velocity, Pose acceleration, double durationS)
    {
        _from = from;
        _velocity = velocity;
        _acceleration = acceleration;
        DurationS = durationS;
    }

    public override double DurationS { get; }

    public override Envelope Envelope
    {
        get
        {
            var end = At(DurationS);

            // An axis that reverses goes furthest at the moment that it stands still.
            var turn = Pose.Of(axis => _from.Velocity[axis] * end.Velocity[axis] < 0
                ? At(Math.Abs(_from.Velocity[axis]) / _acceleration[axis]).Pose[axis]
                : end.Pose[axis]);
            var ramps = Pose.Of(axis => _velocity[axis] == _from.Velocity[axis] ? 0 : _acceleration[axis]);
            return new Envelope(_from.Pose, _from.Pose, _from.Velocity.Abs(), ramps)
                .Union(new Envelope(end.Pose, end.Pose, end.Velocity.Abs(), default))
                .Union(Envelope.StillAt(turn));
        }
    }

    /// <summary>Brings the axes to rest together, along a straight line.</summary>
    public static CruiseTrajectory Braking(MotionState from, RigLimits limits)
    {
        var speed = from.Velocity.Abs();
        var durationS = 0.0;
        foreach (var axis in limits.Axes.Turning)
        {
            durationS = Math.Max(durationS, speed[axis] / limits[axis].MaxAcceleration);
        }

        return new CruiseTrajectory(from, default, durationS > 0 ? 1 / durationS * speed : default, durationS);
    }

    /// <summary>One axis, a time into its ramp toward a velocity.</summary>
    public static AxisState Ramp(double position, double velocity, double target, double acceleration, double timeS)
    {
        var rampS = target == velocity ? 0 : Math.Abs(target - velocity) / acceleration;
        if (timeS >= rampS - 1e-12)
        {
            return new(position + (velocity + target) / 2 * rampS + target * (timeS - rampS), target, 0);
        }

        var signed = Math.CopySign(acceleration, target - velocity);
        return new(position + (velocity + signed * timeS / 2) * timeS, velocity + signed * timeS, signed);
    }

    /// <summary>The state of the three axes that turn, while the sled stands still.</summary>
    public static MotionState Joined(AxisState pitch, AxisState roll, AxisState yaw, double sledM) => new(
        new Pose(pitch.Position, roll.Position, sledM) { YawDeg = yaw.Position },
        new Pose(pitch.Velocity, roll.Velocity) { YawDeg = yaw.Velocity },
        new Pose(pitch.Acceleration, roll.Acceleration) { YawDeg = yaw.Acceleration });

    protected override MotionState Evaluate(double timeS) =>
        Joined(Evaluate(Axis.Pitch, timeS), Evaluate(Axis.Roll, timeS), Evaluate(Axis.Yaw, timeS), _from.Pose.SledM);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private AxisState Evaluate(Axis axis, double timeS) =>
        Ramp(_from.Pose[axis], _from.Velocity[axis], _velocity[axis], _acceleration[axis], timeS);
}
