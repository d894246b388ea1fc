using OxyPlot;
using Rig.Models.Geometry;

namespace Rig.Data.Figures.Drawing;

/// <summary>
/// A parallel projection with z upright, in which a unit vector across the view is <paramref name="Radius"/> long.
/// </summary>
/// <param name="Toward">From the origin to the viewer.</param>
internal sealed record Camera(Vec3 Toward, ScreenPoint Centre, double Radius)
{
    public Vec3 Right { get; } = new Vec3(0, 0, 1).Cross(Toward).Normalized();

    public Vec3 Up => Toward.Cross(Right);

    /// <param name="azimuthDeg">From the nose toward the left ear.</param>
    public static Vec3 From(double azimuthDeg, double elevationDeg) =>
        new HeadMount(-elevationDeg, 0, azimuthDeg).ToTable(new Vec3(1, 0, 0));

    /// <summary>The points at one angle from an axis, on the unit sphere.</summary>
    public static IEnumerable<Vec3> Circle(Vec3 axis, double halfAngleDeg)
    {
        var (first, second) = axis.Tangents();
        var (sin, cos) = double.SinCosPi(halfAngleDeg / 180);
        return Enumerable.Range(0, 73)
            .Select(i => cos * axis + sin * (double.CosPi(i / 36.0) * first + double.SinPi(i / 36.0) * second));
    }

    public ScreenPoint At(Vec3 point) => new(Centre.X + Radius * point.Dot(Right), Centre.Y - Radius * point.Dot(Up));

    public bool Faces(Vec3 point) => point.Dot(Toward) >= 0;

    /// <summary>The part of a curve that is on the near, or the far, side of the origin.</summary>
    public IEnumerable<ScreenPoint> Side(IEnumerable<Vec3> curve, bool near) =>
        curve.Select(point => (near ? 1 : -1) * point.Dot(Toward) > -0.04 ? At(point) : SvgCanvas.Break);
}
