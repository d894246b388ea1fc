using Rig.Models.Geometry;

namespace Rig.Simulation.Units;

/// <summary>The <c>unit</c> of a rig file. What is null is drawn from the seed.</summary>
public sealed record UnitSettings
{
    public string Kind { get; init; } = "otolith";

    public Vec3? Vector { get; init; }

    public double? F0Sps { get; init; }

    public double? KSps { get; init; }

    public double? N { get; init; }

    public double Cv { get; init; } = 0.03;

    public double LeadS { get; init; }

    /// <summary>When the electrode loses the unit, which then falls silent.</summary>
    public double LostAtS { get; init; } = double.PositiveInfinity;

    public IVirtualUnit Create(int seed) => new OtolithUnit(this, seed);
}
