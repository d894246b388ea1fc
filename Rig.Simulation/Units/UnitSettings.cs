using Rig.Models.Geometry;
using Rig.Simulation.Units.Network;

namespace Rig.Simulation.Units;

/// <summary>The <c>unit</c> of a rig file. What is null is drawn from the seed.</summary>
public sealed record UnitSettings
{
    /// <summary>Each kind of unit, and the keys of a rig file that describe it.</summary>
    public static IReadOnlyDictionary<string, string[]> KeysByKind { get; } = new Dictionary<string, string[]>
    {
        ["otolith"] = ["vector", "f0", "k", "n", "cv", "lead"],
        ["canal"] = ["axis", "cv"],
        ["striolar"] = ["organ", "pair", "f0", "cv"],
        ["nucleus"] = ["cell", "f0", "cv"],
        ["spiking-nucleus"] = [],
    };

    public string Kind { get; init; } = "otolith";

    public Vec3? Vector { get; init; }

    public double? F0Sps { get; init; }

    public double? KSps { get; init; }

    public double? N { get; init; }

    public double Cv { get; init; } = 0.03;

    public double LeadS { get; init; }

    /// <summary>The axis of the turn, by the right hand, that excites a canal unit.</summary>
    public Vec3? Axis { get; init; }

    public Organ? Organ { get; init; }

    /// <summary>The two hair cells of a striolar unit, numbered from 1 to <see cref="Striola.CellCount"/>.</summary>
    public (int First, int Second)? Pair { get; init; }

    public NucleusCell? Cell { get; init; }

    /// <summary>When the electrode loses the unit, which then falls silent.</summary>
    public double LostAtS { get; init; } = double.PositiveInfinity;

    public IVirtualUnit Create(int seed) => Kind switch
    {
        "otolith" => new OtolithUnit(this, seed),
        "canal" => new CanalUnit(this, seed),
        "striolar" => new StriolarUnit(this, seed),
        "nucleus" => new NucleusUnit(this, seed),
        "spiking-nucleus" => new SpikingNucleusUnit(seed),
        _ => throw new InvalidOperationException($"No virtual unit is of the kind '{Kind}'."),
    };
}
