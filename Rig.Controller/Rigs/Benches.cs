using Rig.Simulation;

namespace Rig.Controller.Rigs;

internal static class Benches
{
    public static Bench Open(RigFile rig, int seed) => VirtualBench.Open(rig, seed, new VirtualClock());
}
