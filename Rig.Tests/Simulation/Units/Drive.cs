using Rig.Models.Geometry;
using Rig.Simulation;
using Rig.Simulation.Units;

namespace Rig.Tests.Simulation.Units;

/// <summary>Steps a unit through exact motion, with no rig around it.</summary>
internal static class Drive
{
    public static List<double> Spikes(IVirtualUnit unit, double seconds, Func<double, HeadMotion> head)
    {
        var spikesS = new List<double>();
        for (var step = 0; step * VirtualClock.StepS < seconds; step++)
        {
            unit.Step(head((step + 0.5) * VirtualClock.StepS), step * VirtualClock.StepS, spikesS);
        }

        return spikesS;
    }
}
