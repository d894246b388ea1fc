namespace Rig.Simulation.Harp;

/// <summary>Which generation of the Harp Behavior is emulated.</summary>
/// <param name="Firmware">The major version. Before 3 an analog event has two words, not three.</param>
/// <param name="Hardware">Boards of version 1 have no second analog input and no DI3, whatever their firmware.</param>
internal sealed record BehaviorBuild(byte Firmware = 3, int Hardware = 2)
{
    /// <summary>What 5 V reads, behind the board's divider.</summary>
    public const int CountAt5V = 3819;

    public bool HasAdc1AndDi3 => Firmware >= 3 && Hardware >= 2;
}
