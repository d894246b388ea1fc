using Rig.Data.Common;
using Rig.Engine.Operating;
using Rig.Engine.Protocols;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Motion;

namespace Rig.Engine.Setup;

internal static class Levelling
{
    /// <summary>
    /// A slow, confirmed return to level that unwinds the cables. False if it was declined or cut short.
    /// </summary>
    public static bool Park(SupervisedBench supervised, RigFile rig, RunControl control, bool confirmed)
    {
        var supervisor = supervised.Supervisor;
        var approach = Planner.Approach(supervisor.Planned, rig.Limits);
        supervised.Dialogue.Tell(
            $"The table is at {approach.From.Describe()}. "
            + $"Parking takes it straight to level in {approach.DurationS:0.0} s, which unwinds the cables.",
            supervisor);
        return (confirmed || supervised.Dialogue.Confirm("Park now?", supervisor))
            && Arrive(supervisor, approach.Motion!, rig.Limits, control);
    }

    /// <summary>
    /// Plays a motion that ends at level, and sees that the table is there. False if it was cut short.
    /// </summary>
    public static bool Arrive(Supervisor supervisor, Trajectory motion, RigLimits limits, RunControl control)
    {
        var arrived = supervisor.Play(motion, control);
        if (arrived && !supervisor.PoseToWarnOf.IsLevel())
        {
            // Backlash, or sag under the load, can leave a little to go.
            supervisor.Reengage();
            arrived = supervisor.Play(Planner.Approach(supervisor.Planned, limits).Motion!, control);
        }

        return arrived;
    }
}
