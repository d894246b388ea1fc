using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Simulation.Devices;

/// <summary>
/// Trails a target through two equal lags in series, as a critically damped servo does, so its acceleration is finite.
/// </summary>
internal sealed class Follower(double lagS, Pose start)
{
    private readonly double _gain = VirtualClock.StepS / (VirtualClock.StepS + lagS / 2);
    private Pose _inner = start;

    public MotionState State { get; private set; } = new(start, default, default);

    public double SledJerkMPerS3 { get; private set; }

    public void Step(Pose target)
    {
        _inner = Approach(_inner, target);
        var pose = Approach(State.Pose, _inner);
        var velocity = 1 / VirtualClock.StepS * (pose - State.Pose);
        var acceleration = 1 / VirtualClock.StepS * (velocity - State.Velocity);
        SledJerkMPerS3 = (acceleration.SledM - State.Acceleration.SledM) / VirtualClock.StepS;
        State = new MotionState(pose, velocity, acceleration);
    }

    private Pose Approach(Pose from, Pose to)
    {
        // Decaying for ever toward zero would end in subnormal numbers, which are slow.
        var error = (to - from).Abs();
        return error.PitchDeg + error.RollDeg + error.SledM < 1e-15 ? to : Pose.Lerp(from, to, _gain);
    }
}
