using Rig.Models.Geometry;
using Rig.Models.Intervals;

namespace Rig.Models.Populations;

#pragma warning disable CS1591 // Hidden types need no documentation.

/// <summary>
/// What a group of units has in common. What the group cannot give is null or empty, and the warnings say why.
/// </summary>
/// <param name="Units">With right-side units mirrored to the left.</param>
/// <param name="Components">Of the resting Exwald parameters.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record PopulationSummary(
    string Group,
    IReadOnlyList<PopulationUnit> Units,
    VectorPlane? Plane,
    ExwaldComponents? Components,
    IReadOnlyList<string> Warnings)
{
    public IEnumerable<Vec3> Vectors => VectorsOf(Units);

    public bool Simulated => Units.Any(unit => unit.Simulated);

    /// <summary>How many vectors point toward the left ear: the recorded side, for units that state theirs.</summary>
    public int Left => Vectors.Count(vector => vector.Y > 0);

    public int Right => Vectors.Count(vector => vector.Y < 0);

    /// <summary>Each organ that has a fibre, in order.</summary>
    internal IEnumerable<OrganSummary> Organs => Units.Where(unit => unit.Organ is not null)
        .GroupBy(unit => unit.Organ!.Value)
        .OrderBy(fibres => fibres.Key)
        .Select(fibres => OrganSummary.Of(fibres.Key, [.. fibres.Select(unit => (unit.Vector ?? unit.Axis)!.Value)]));

    /// <summary>The units were recorded, not listed by hand, so their vectors may be of both otolith organs.</summary>
    internal bool MixesOrgans => Units.Any(unit => unit.Source is not null);

    /// <summary><see cref="Plane"/>, unless it may pass through two organs and so be the plane of neither.</summary>
    internal VectorPlane? OrganPlane => MixesOrgans ? null : Plane;

    /// <summary>Those of the warnings that are about <see cref="Plane"/>.</summary>
    internal IReadOnlyList<string> PlaneWarnings { get; private init; } = [];

    public static PopulationSummary Of(string group, IEnumerable<PopulationUnit> members) =>
        Of(group, members, mirrors: true);

    internal static PopulationSummary Of(string group, IEnumerable<PopulationUnit> members, bool mirrors)
    {
        List<PopulationUnit> units = [.. mirrors ? members.Select(OnTheLeft) : members];
        var warnings = new List<string>();
        var undirected = units.Where(unit => unit is { Vector: null, Axis: null }).Select(unit => unit.Name).ToList();
        if (undirected.Count > 0)
        {
            warnings.Add($"Left out of the plane and the ratio, having no direction: {string.Join(", ", undirected)}.");
        }

        var sideless = units.Count(unit => unit is { Side: null, Vector: not null });
        if (sideless > 0 && units.Exists(unit => unit.Side is not null))
        {
            warnings.Add($"Units that state no side are taken as recorded, as if from the left nerve: {sideless}.");
        }

        List<string> planeWarnings = [];
        var plane = VectorPlane.Of([.. VectorsOf(units)], planeWarnings);
        warnings.AddRange(planeWarnings);
        var laws = units.Select(unit => unit.Resting?.Fit?.Law).OfType<Exwald>().ToList();
        var hasSpikes = units.Exists(unit => unit.Source is not null || unit.Resting is not null);
        var components = hasSpikes ? ExwaldComponents.Of(laws, warnings) : null;
        return new(group, units, plane, components, warnings) { PlaneWarnings = planeWarnings };
    }

    private static IEnumerable<Vec3> VectorsOf(IEnumerable<PopulationUnit> units) =>
        units.Select(unit => unit.Vector).OfType<Vec3>();

    private static PopulationUnit OnTheLeft(PopulationUnit unit) => unit switch
    {
        not { Side: NerveSide.Right, Mirrored: false } => unit,
        { Vector: { } vector } => unit with { Vector = vector with { Y = -vector.Y }, Mirrored = true },
        { Axis: { } axis } => unit with { Axis = Labyrinth.MirroredAxis(axis), Mirrored = true },
        _ => unit,
    };
}
