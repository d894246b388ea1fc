using Rig.Models.Geometry;
using Rig.Models.Populations;

namespace Rig.Models.Decoding;

/// <summary>How far some vectors or axes are from lying in one plane, or along one line.</summary>
/// <param name="Normal">The normal of their best plane through the origin.</param>
/// <param name="OutOfPlaneDeg">The RMS of their components along the normal, as an angle.</param>
/// <param name="OffLineDeg">The RMS angle across their best line, within that plane.</param>
internal sealed record DirectionSpread(Vec3 Normal, double OutOfPlaneDeg, double OffLineDeg)
{
    /// <summary>Any thinner, and errors of tuning would choose between a direction and its mirror image.</summary>
    private const double FlatDeg = 5;

    public bool IsPlanar => OutOfPlaneDeg < FlatDeg;

    public bool IsLinear => OffLineDeg < FlatDeg;

    public static DirectionSpread Of(IReadOnlyList<Vec3> directions)
    {
        var axes = PrincipalAxes.Of(directions);
        double RmsDeg(int axis) =>
            double.RadiansToDegrees(Math.Asin(Math.Sqrt(axes[axis].SumOfSquares / directions.Count)));
        return new DirectionSpread(axes[2].Axis, RmsDeg(2), RmsDeg(1));
    }
}
