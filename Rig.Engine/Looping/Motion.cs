using Rig.Data.Common;
using Rig.Drivers.Devices;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Motion;

namespace Rig.Engine.Looping;

/// <summary>Plays one trajectory, and sees that the table gets to its end in time.</summary>
internal sealed class Motion(Supervisor supervisor, Trajectory path, RigFile rig) : IActivity
{
    private long? _startUs;

    /// <summary>Asked after each tick; false ends the motion early.</summary>
    public Func<bool>? GoOn { get; init; }

    public bool HasArrived { get; private set; }

    /// <summary>Plays it as the loop's activity. False if it was cut short, or never began.</summary>
    public static bool Play(RigLoop loop, Trajectory path, Func<bool>? goOn = null)
    {
        var motion = new Motion(loop.Supervisor, path, loop.Rig) { GoOn = goOn };
        return loop.Perform(motion) && motion.HasArrived;
    }

    public bool Advance()
    {
        if (_startUs is not null && GoOn?.Invoke() == false)
        {
            return true;
        }

        if (_startUs is null && path.DurationS > 0)
        {
            supervisor.Move(path);
        }

        _startUs ??= supervisor.ActiveUs;
        supervisor.TripIfOverdue(path.DurationS, Microseconds.ToSeconds(supervisor.ActiveUs - _startUs.Value));
        return HasArrived = supervisor is { IsHolding: false, Table.State: TableState.Idle } && IsAtEnd();
    }

    /// <summary>
    /// The monitor compares the encoder with what the table says it commands, so it misses a table that gives up.
    /// </summary>
    private bool IsAtEnd()
    {
        var miss = supervisor.Table.Commanded - supervisor.Planned;
        if (path.DurationS == 0 || miss.IsWithin(rig.Safety.FollowingError))
        {
            return true;
        }

        supervisor.Trip(new DeviceFault(
            "following_error",
            $"The table ended its move at {supervisor.Table.Commanded.Describe(rig.Limits.Axes)}, "
            + $"and was sent to {supervisor.Planned.Describe(rig.Limits.Axes)}. "
            + "Look for a jam, or a limit in its own controller."));
        return false;
    }
}
