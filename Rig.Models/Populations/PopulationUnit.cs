using Rig.Models.Geometry;
using Rig.Models.Intervals;

namespace Rig.Models.Populations;

/// <summary>The nerve from which a unit was recorded.</summary>
public enum NerveSide
{
    Left,
    Right,
}

/// <summary>One member of a population.</summary>
/// <param name="Vector">Of length 1; null if the unit's data fix no direction.</param>
public sealed record PopulationUnit(string Name, Vec3? Vector)
{
    public NerveSide? Side { get; init; }

    /// <summary>The vector is the mirror image of the recorded one.</summary>
    public bool Mirrored { get; init; }

    public bool Simulated { get; init; }

    public double? Cone95Deg { get; init; }

    /// <summary>Its intervals while it was held still; null if it never was.</summary>
    public IntervalAnalysis? Resting { get; init; }

    /// <summary>The run's folder.</summary>
    public string? Source { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
