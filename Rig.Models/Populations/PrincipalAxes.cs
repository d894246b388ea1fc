using MathNet.Numerics.LinearAlgebra;
using Rig.Models.Geometry;

namespace Rig.Models.Populations;

internal static class PrincipalAxes
{
    /// <summary>
    /// The axes of the points' scatter about the origin, widest first, each signed so that its z is not negative.
    /// </summary>
    public static (Vec3 Axis, double SumOfSquares)[] Of(IEnumerable<Vec3> points)
    {
        var rows = Matrix<double>.Build.DenseOfRowArrays(points.Select(point => point.ToArray()));
        var eigen = rows.TransposeThisAndMultiply(rows).Evd(Symmetricity.Symmetric);
        return
        [
            .. eigen.EigenVectors.EnumerateColumns()
                .Select(column => new Vec3(column[0], column[1], column[2]))
                .Select((axis, i) =>
                    (Axis: axis.Z < 0 ? -axis : axis, SumOfSquares: Math.Max(0, eigen.EigenValues[i].Real)))
                .OrderByDescending(entry => entry.SumOfSquares),
        ];
    }
}
