using System.Runtime.CompilerServices;
using Rig.Models.Geometry;

namespace Rig.Simulation.Devices;

/// <summary>
/// Trails a target through two equal lags in series, as a critically damped servo does, so its acceleration is finite.
/// </summary>
internal sealed class Follower(double lagS, Pose start)
{
    private readonly double _gain = VirtualClock.StepS / (VirtualClock.StepS + lagS / 2);
    private Pose _inner = start;
    private Pose _pose = start;
    private Pose _velocity;
    private Pose _acceleration;
    private Pose _jerk;

    public Pose Pose => _pose;

    public void Step(in Pose target)
    {
        _inner = Approach(_inner, target);
        var pose = Approach(_pose, _inner);
        var velocity = 1 / VirtualClock.StepS * (pose - _pose);
        var acceleration = 1 / VirtualClock.StepS * (velocity - _velocity);
        _jerk = 1 / VirtualClock.StepS * (acceleration - _acceleration);
        _pose = pose;
        _velocity = velocity;
        _acceleration = acceleration;
    }

    public HeadMotion Head(HeadMount mount) => Kinematics.Head(_pose, _velocity, _acceleration, _jerk, mount);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Pose Approach(Pose from, Pose to)
    {
        // Decaying for ever toward zero would end in subnormal numbers, which are slow.
        return (to - from).Size < 1e-15 ? to : Pose.Lerp(from, to, _gain);
    }
}
