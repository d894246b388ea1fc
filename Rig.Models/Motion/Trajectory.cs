using Rig.Models.Geometry;

namespace Rig.Models.Motion;

/// <summary>The dials and their first two derivatives at one instant.</summary>
public readonly record struct MotionState(Pose Pose, Pose Velocity, Pose Acceleration);

/// <summary>The extremes of some motion, per axis.</summary>
public readonly record struct Envelope(Pose Min, Pose Max, Pose PeakSpeed, Pose PeakAcceleration)
{
    public static Envelope StillAt(Pose pose) => new(pose, pose, default, default);

    public Envelope Union(Envelope other) => new(
        Pose.Zip(Min, other.Min, Math.Min),
        Pose.Zip(Max, other.Max, Math.Max),
        Pose.Zip(PeakSpeed, other.PeakSpeed, Math.Max),
        Pose.Zip(PeakAcceleration, other.PeakAcceleration, Math.Max));
}

/// <summary>
/// Pose as a function of time. All motion is one of these, so that all of it passes <see cref="LimitCheck"/>.
/// </summary>
public abstract class Trajectory
{
    public abstract double DurationS { get; }

    public abstract Envelope Envelope { get; }

    public Pose Start => At(0).Pose;

    public Pose End => At(DurationS).Pose;

    /// <summary>Times outside the trajectory give its nearer end.</summary>
    public MotionState At(double timeS) => Evaluate(Math.Clamp(timeS, 0, DurationS));

    protected abstract MotionState Evaluate(double timeS);
}
