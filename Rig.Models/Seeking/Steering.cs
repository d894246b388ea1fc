using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Models.Seeking;

/// <summary>
/// Turns a heading into the fastest piece from which the table can still stop within its travel. A heading names only
/// the tilts. Yaw moves no otolith, and any turn teaches something of a canal, so yaw simply swings to and fro.
/// </summary>
internal sealed record Steering
{
    /// <summary>Room for a servo's overshoot, in degrees.</summary>
    private const double Clearance = 0.5;

    /// <summary>A faster rig still holds each heading for a whole piece, so its look ahead gets no shorter.</summary>
    private const double FastestPlannedDegPerS = 25;

    /// <summary>Enough for a canal, and gentle on the electrode whatever the table could do.</summary>
    private const double FastestYawDegPerS = 50;

    /// <summary>Yaw goes no further from where it began than it turns in this time.</summary>
    private const double YawSwingS = 1.5;

    private readonly RigLimits _limits;
    private readonly Pose _topSpeed;
    private readonly Pose _acceleration;
    private readonly double _plannedDegPerS;
    private readonly double _homeYawDeg;

    /// <param name="homeYawDeg">The yaw at which the seek began, and to which it returns.</param>
    public Steering(RigLimits limits, double homeYawDeg = 0)
    {
        var axes = limits.Axes.Turning;
        _homeYawDeg = homeYawDeg;
        _limits = LimitsOfSeek(limits, homeYawDeg);
        _topSpeed = Pose.Of(axis => axes.Contains(axis) ? TopSpeed(_limits[axis]) : 0);
        _acceleration = Pose.Of(axis => axes.Contains(axis) ? limits[axis].MaxAcceleration : 0);
        var pacing = axes.Tilting.Count > 0 ? axes.Tilting : axes;
        _plannedDegPerS = Math.Min(pacing.Max(axis => (double?)_topSpeed[axis]) ?? 0, FastestPlannedDegPerS);
        LongestStopS = axes.Max(axis => (double?)_topSpeed[axis] / _acceleration[axis]) ?? 0;
        Pose[] tilts = [.. EveryHeading.Where(heading => (AxisSet.Gimbal - axes).All(axis => heading[axis] == 0))];
        Headings = axes.Tilting == AxisSet.Gimbal || limits.Yaw is null ? tilts : [.. tilts, default];
    }

    /// <summary>Pitch and roll each forward, back or still.</summary>
    public static Pose[] EveryHeading { get; } =
        [new(1, 1), new(1, -1), new(-1, 1), new(-1, -1), new(1, 0), new(-1, 0), new(0, 1), new(0, -1)];

    /// <summary>The headings that this rig can take.</summary>
    public Pose[] Headings { get; }

    public double LongestStopS { get; }

    /// <summary>False brings yaw to rest, for a fibre that cannot feel it.</summary>
    public bool Yaws { get; init; } = true;

    /// <summary>The time that the faster axis takes to turn so far.</summary>
    public double SecondsFor(double deg) => deg / _plannedDegPerS;

    public CruiseTrajectory Toward(MotionState from, Pose heading, double durationS)
    {
        var pitchDegPerS = Target(from, Axis.Pitch, heading.PitchDeg, durationS);
        var rollDegPerS = Target(from, Axis.Roll, heading.RollDeg, durationS);
        var yawSign = !Yaws || _limits.Yaw is not { } yaw ? 0 : from.Pose.YawDeg > (yaw.Min + yaw.Max) / 2 ? -1 : 1;
        var velocity = new Pose(pitchDegPerS, rollDegPerS) { YawDeg = Target(from, Axis.Yaw, yawSign, durationS) };
        return new CruiseTrajectory(from, velocity, _acceleration, durationS);
    }

    /// <summary>The way to level, or as much of it as fits in a time.</summary>
    public HomingTrajectory Home(MotionState from, double longestS = double.PositiveInfinity) =>
        new(from, _homeYawDeg, _topSpeed, _acceleration, longestS);

    /// <summary>From rest, back to the yaw at which the seek began.</summary>
    public MoveTrajectory YawBack(Pose from) => new(from, from.With(Axis.Yaw, _homeYawDeg), _topSpeed, _limits);

    /// <summary>The rig's limits, with yaw narrowed to the swing of a seek that begins at some yaw.</summary>
    public static RigLimits LimitsOfSeek(RigLimits limits, double homeDeg)
    {
        if (limits.Yaw is not { } yaw)
        {
            return limits;
        }

        var speed = Math.Min(yaw.MaxSpeed, FastestYawDegPerS);
        var reachDeg = YawSwingS * speed;
        var (min, max) = (Math.Max(yaw.Min, homeDeg - reachDeg), Math.Min(yaw.Max, homeDeg + reachDeg));
        return limits with { Yaw = yaw with { Min = min, Max = max, MaxSpeed = speed } };
    }

    /// <summary>On a short axis, slow enough to stop within a fraction of it.</summary>
    private static double TopSpeed(AxisLimits axis) =>
        Math.Min(axis.MaxSpeed, Math.Sqrt(axis.MaxAcceleration * (axis.Max - axis.Min) / 2));

    private double Target(MotionState from, Axis axis, double sign, double durationS)
    {
        if (sign == 0)
        {
            return 0;
        }

        // A stop along the path takes as long as the slower axis needs, which carries the other this much further.
        var (limit, top) = (_limits[axis], _topSpeed[axis]);
        var worst = Math.Min(top, limit.MaxAcceleration * LongestStopS / 2);
        var carried = worst * (LongestStopS - worst / limit.MaxAcceleration) / 2;
        var margin = Math.Min(Clearance + carried, (limit.Max - limit.Min) / 3);

        // From here on, positive is the way that the axis is heading.
        var (position, velocity) = (sign * from.Pose[axis], sign * from.Velocity[axis]);
        var edge = (sign > 0 ? limit.Max : -limit.Min) - margin;
        if (StopsInside(top))
        {
            return sign * top;
        }

        double low = 0, high = top;
        for (var i = 0; i < 8; i++)
        {
            var middle = (low + high) / 2;
            (low, high) = StopsInside(middle) ? (middle, high) : (low, middle);
        }

        return sign * low;

        bool StopsInside(double target)
        {
            var end = CruiseTrajectory.Ramp(position, velocity, target, limit.MaxAcceleration, durationS);
            return end.Position + end.Velocity * Math.Abs(end.Velocity) / (2 * limit.MaxAcceleration) <= edge;
        }
    }
}
