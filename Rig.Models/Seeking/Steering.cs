using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Models.Seeking;

/// <summary>Turns a heading into the fastest piece from which the table can still stop within its travel.</summary>
internal sealed class Steering(RigLimits limits)
{
    /// <summary>Room for a servo's overshoot, in degrees.</summary>
    private const double Clearance = 0.5;

    /// <summary>A faster rig still holds each heading for a whole piece, so its look ahead gets no shorter.</summary>
    private const double FastestPlannedDegPerS = 25;

    private readonly Pose _acceleration = new(limits.Pitch.MaxAcceleration, limits.Roll.MaxAcceleration);

    public double LongestStopS { get; } = Math.Max(
        TopSpeed(limits.Pitch) / limits.Pitch.MaxAcceleration, TopSpeed(limits.Roll) / limits.Roll.MaxAcceleration);

    /// <summary>Each axis forward, back or still.</summary>
    public static Pose[] Headings { get; } =
        [new(1, 1), new(1, -1), new(-1, 1), new(-1, -1), new(1, 0), new(-1, 0), new(0, 1), new(0, -1)];

    /// <summary>The time that the faster axis takes to turn so far.</summary>
    public double SecondsFor(double deg) =>
        deg / Math.Min(Math.Max(TopSpeed(limits.Pitch), TopSpeed(limits.Roll)), FastestPlannedDegPerS);

    public CruiseTrajectory Toward(MotionState from, Pose heading, double durationS)
    {
        var pitchDegPerS = Target(from, Axis.Pitch, heading.PitchDeg, durationS);
        var rollDegPerS = Target(from, Axis.Roll, heading.RollDeg, durationS);
        return new CruiseTrajectory(from, new Pose(pitchDegPerS, rollDegPerS), _acceleration, durationS);
    }

    /// <summary>The way to level, or as much of it as fits in a time.</summary>
    public HomingTrajectory Home(MotionState from, double longestS = double.PositiveInfinity) =>
        new(from, new Pose(TopSpeed(limits.Pitch), TopSpeed(limits.Roll)), _acceleration, longestS);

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
        var (limit, top) = (limits[axis], TopSpeed(limits[axis]));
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
