using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Drivers.Devices;

/// <summary>Plays trajectories exactly, a millisecond at a time, and pauses by slowing their time.</summary>
internal sealed class TrajectoryPlayer(RigLimits limits)
{
    public const long StepUs = 1000;
    public const double StepS = StepUs / (double)Microseconds.PerSecond;

    private readonly Queue<Trajectory> _queue = new();
    private double _playedS;
    private double _timeRate = 1;
    private bool _pausing;
    private bool _stopping;
    private Pose _commanded;
    private Pose _coastVelocity;
    private Pose _motorOffset;

    /// <summary>What the servos are told, in their own frame.</summary>
    public Pose Motors => _commanded + _motorOffset;

    /// <summary>
    /// False once a trajectory has given something that is not a number. It must not be stepped then.
    /// </summary>
    public bool IsSound => double.IsFinite(_timeRate + _playedS + _commanded.Size + _coastVelocity.Size)
        && (!_queue.TryPeek(out var next) || IsFinite(next.At(_playedS)));

    private bool AtRest => _queue.Count == 0 ? _coastVelocity == default : _timeRate == 0;

    public void Engage(Pose measured) => (_motorOffset, _commanded) = (Motors - measured, measured);

    public void Enqueue(Trajectory trajectory) => _queue.Enqueue(trajectory);

    public void Pause() => _pausing = true;

    public void Resume() => _pausing = false;

    public void Stop() => _stopping = true;

    public TableStatus Poll()
    {
        var state = _stopping || (_pausing && !AtRest) ? TableState.Braking
            : _pausing ? TableState.Paused
            : _queue.Count == 0 && AtRest ? TableState.Idle
            : TableState.Moving;
        var remainingS = -_playedS;
        foreach (var trajectory in _queue)
        {
            remainingS += trajectory.DurationS;
        }

        return new TableStatus(state, _commanded, remainingS);
    }

    /// <summary>Lives through one step.</summary>
    public void Step()
    {
        if (_queue.Count > 0)
        {
            Play();
        }
        else if (_coastVelocity != default)
        {
            Coast();
        }

        if (_stopping && AtRest)
        {
            _queue.Clear();
            (_playedS, _timeRate, _coastVelocity, _stopping, _pausing) = (0, 1, default, false, false);
        }
    }

    private static bool IsFinite(MotionState state) => double.IsFinite((state.Velocity + state.Acceleration).Size);

    private void Play()
    {
        var wanted = _pausing || _stopping ? 0 : 1;
        if (_timeRate != wanted)
        {
            var most = LargestRateChange(_queue.Peek().At(_playedS), Math.Sign(wanted - _timeRate));
            _timeRate = Math.Abs(wanted - _timeRate) <= most
                ? wanted
                : _timeRate + Math.CopySign(most, wanted - _timeRate);
        }

        _playedS += _timeRate * StepS;
        while (_queue.TryPeek(out var trajectory))
        {
            var state = trajectory.At(_playedS);
            _commanded = state.Pose;
            if (_playedS < trajectory.DurationS)
            {
                return;
            }

            _playedS -= _queue.Dequeue().DurationS;
            _coastVelocity = _timeRate * state.Velocity;
        }

        // The queue ran out part of the way through this step.
        _commanded += _playedS / _timeRate * _coastVelocity;
        (_playedS, _timeRate) = (0, 1);
    }

    /// <summary>Slowing time adds acceleration to the path's own, and the sum must stay within the limits.</summary>
    private double LargestRateChange(MotionState state, int sign)
    {
        var mostPerS = double.PositiveInfinity;
        foreach (var axis in limits.Fitted)
        {
            var velocity = state.Velocity[axis];
            if (velocity != 0)
            {
                var used = sign * Math.Sign(velocity) * _timeRate * _timeRate * state.Acceleration[axis];
                mostPerS = Math.Min(mostPerS, Math.Max(limits[axis].MaxAcceleration - used, 0) / Math.Abs(velocity));
            }
        }

        return mostPerS * StepS;
    }

    private void Coast()
    {
        foreach (var axis in limits.Fitted)
        {
            var most = limits[axis].MaxAcceleration * StepS;
            _coastVelocity = _coastVelocity.With(
                axis, _coastVelocity[axis] - Math.Clamp(_coastVelocity[axis], -most, most));
        }

        _commanded += StepS * _coastVelocity;
    }
}
