using Rig.Models.Estimation;
using Rig.Models.Geometry;

namespace Rig.Models.Populations;

/// <summary>The three semicircular canals, and the two otolith organs.</summary>
internal enum EndOrgan
{
    Horizontal,
    Anterior,
    Posterior,
    Utricle,
    Saccule,
}

/// <summary>The anatomy of one inner ear, which tells from a fibre's direction which organ it comes from.</summary>
/// <param name="CanalTiltDeg">How far the horizontal canal is tilted nose up. Null for any species' tilt.</param>
internal sealed record Labyrinth(NerveSide Side, double? CanalTiltDeg)
{
    /// <summary>An axis that is further than this from every canal's is not named.</summary>
    private const double FurthestAxisDeg = 35;

    /// <summary>
    /// Maculae are curved, so a vector must be nearer to one macula's plane than to the other's by this margin plus its
    /// cone.
    /// </summary>
    private const double MaculaMarginDeg = 20;

    private static readonly EndOrgan[] Canals = [EndOrgan.Horizontal, EndOrgan.Anterior, EndOrgan.Posterior];

    /// <summary>Null if the side is not known.</summary>
    public static Labyrinth? Of(string? side, string? species) =>
        SideOf(side) is { } known ? new(known, SpeciesTilts.CanalTiltDeg(species)) : null;

    public static NerveSide? SideOf(string? side) => side?.ToLowerInvariant() switch
    {
        "left" => NerveSide.Left,
        "right" => NerveSide.Right,
        _ => null,
    };

    /// <summary>The two ears are mirror images in the midline plane, and a mirror also reverses a turn.</summary>
    public static Vec3 MirroredAxis(Vec3 axis) => new(-axis.X, axis.Y, -axis.Z);

    public Labyrinth Opposite() => this with { Side = Side == NerveSide.Left ? NerveSide.Right : NerveSide.Left };

    /// <summary>Null if the fibre has no direction, or if its cone leaves the organ open.</summary>
    public EndOrgan? OrganOf(VectorEstimate estimate) => estimate switch
    {
        { Axis: { } axis, AxisCone95Deg: { } coneDeg } => CanalOf(axis, coneDeg),
        { Law.Vector: var vector, Cone95Deg: { } coneDeg } => MaculaOf(vector, coneDeg),
        _ => null,
    };

    /// <param name="axis">Of the turn that excites the fibre, by the right hand.</param>
    public EndOrgan? CanalOf(Vec3 axis, double coneDeg)
    {
        var onLeft = Side == NerveSide.Left ? axis : MirroredAxis(axis);
        var byAngle = Canals
            .Select(canal => (Canal: canal, Deg: TiltsDeg().Min(tilt => onLeft.AngleToDeg(LeftAxis(canal, tilt)))))
            .OrderBy(one => one.Deg)
            .ToList();
        var (nearest, next) = (byAngle[0], byAngle[1]);
        return nearest.Deg <= FurthestAxisDeg && nearest.Deg + coneDeg < next.Deg - coneDeg ? nearest.Canal : null;
    }

    /// <summary>The utricle lies near the horizontal canal's plane, and the saccule near the sagittal one.</summary>
    public EndOrgan? MaculaOf(Vec3 vector, double coneDeg)
    {
        double OutOfPlaneDeg(Vec3 normal) => Math.Abs(90 - vector.AngleToDeg(normal));
        var fromUtricleDeg = TiltsDeg().Select(tilt => OutOfPlaneDeg(LeftAxis(EndOrgan.Horizontal, tilt))).ToList();
        var (fromSacculeDeg, marginDeg) = (OutOfPlaneDeg(new Vec3(0, 1, 0)), MaculaMarginDeg + coneDeg);
        return fromSacculeDeg + marginDeg < fromUtricleDeg.Min() ? EndOrgan.Saccule
            : fromUtricleDeg.Min() + marginDeg < fromSacculeDeg && fromUtricleDeg.Max() < fromSacculeDeg
                ? EndOrgan.Utricle
            : null;
    }

    private static Vec3 LeftAxis(EndOrgan canal, double tiltDeg)
    {
        var (sin, cos) = double.SinCosPi(tiltDeg / 180);
        return canal == EndOrgan.Horizontal
            ? new Vec3(-sin, 0, cos)
            : new Vec3(-cos, canal == EndOrgan.Anterior ? 1 : -1, -sin).Normalized();
    }

    private IEnumerable<double> TiltsDeg()
    {
        const int Steps = 20;
        var (least, most) = SpeciesTilts.AnyTiltDeg;
        return CanalTiltDeg is { } tiltDeg
            ? [tiltDeg]
            : Enumerable.Range(0, Steps + 1).Select(step => double.Lerp(least, most, (double)step / Steps));
    }
}
