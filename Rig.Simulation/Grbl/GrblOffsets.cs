using Rig.Models.Geometry;

namespace Rig.Simulation.Grbl;

/// <summary>All that stands between a work position and the machine's.</summary>
internal sealed class GrblOffsets
{
    public const int FirstSystem = 54, SystemCount = 6;

    public Vec3[] Systems { get; } = new Vec3[SystemCount];

    /// <summary>0 for G54.</summary>
    public int Selected { get; set; }

    public Vec3 G92 { get; set; }

    public Vec3 Tool { get; set; }

    public Vec3 Total => Systems[Selected] + G92 + Tool;

    public IEnumerable<string> Listing =>
    [
        .. Systems.Select((offset, index) => $"[G{FirstSystem + index}:{GrblStatusWriter.Triple(offset)}]"),
        $"[G28:{GrblStatusWriter.Triple(default)}]",
        $"[G30:{GrblStatusWriter.Triple(default)}]",
        $"[G92:{GrblStatusWriter.Triple(G92)}]",
        FormattableString.Invariant($"[TLO:{Tool.Z:F3}]"),
        "[PRB:0.000,0.000,0.000:0]",
    ];

    /// <summary>What a reset does to GRBL.</summary>
    public void ForgetUnstored()
    {
        Selected = 0;
        G92 = Tool = default;
    }
}
