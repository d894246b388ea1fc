using Rig.Engine.Protocols;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Engine.Looping;

internal static class Levelling
{
    /// <summary>Goes straight to level, and sees that the table is there. False if it was cut short.</summary>
    public static bool Return(RigLoop loop, bool atFullSpeed = false)
    {
        loop.Halt();
        var (supervisor, limits) = (loop.Supervisor, loop.Rig.Limits);
        var path = atFullSpeed
            ? new MoveTrajectory(supervisor.Planned, Pose.Level, Pose.Of(axis => limits[axis].MaxSpeed), limits)
            : Planner.Approach(supervisor.Planned, limits).Motion!;
        var arrived = Motion.Play(loop, path);
        if (arrived && (loop.WarnsOfTilt || !supervisor.PoseToWarnOf.IsLevel()))
        {
            // Backlash, or sag under the load, can leave a little to go.
            supervisor.Reengage();
            arrived = Motion.Play(loop, Planner.Approach(supervisor.Planned, limits).Motion!);
        }

        return arrived;
    }
}
