using MathNet.Numerics.Interpolation;
using MathNet.Numerics.LinearAlgebra;

namespace Rig.Models.Responses;

/// <summary>The discrete prolate spheroidal sequences: orthogonal tapers that keep most power within a band.</summary>
internal static class Slepian
{
    public const int Tapers = 8;

    /// <summary>The length of a segment times half the band: the least in which that many tapers fit well.</summary>
    public const double TimeBandwidth = (Tapers + 1) / 2.0;

    /// <summary>The tapers hardly change shape with their length, so one set is worked out and interpolated.</summary>
    private const int Points = 96;

    private static readonly CubicSpline[] Shapes = Solve();

    /// <summary>The squares of each taper sum to 1.</summary>
    public static double[][] Of(int length) => Array.ConvertAll(Shapes, shape =>
    {
        var taper = new double[length];
        for (var i = 0; i < length; i++)
        {
            taper[i] = shape.Interpolate((i + 0.5) / length) * Math.Sqrt((double)Points / length);
        }

        return taper;
    });

    /// <summary>They are the leading eigenvectors of a tridiagonal matrix (Slepian 1978).</summary>
    private static CubicSpline[] Solve()
    {
        var matrix = Matrix<double>.Build.Dense(Points, Points, (row, column) => Math.Abs(row - column) switch
        {
            0 => Math.Pow((Points - 1) / 2.0 - row, 2) * double.CosPi(2 * TimeBandwidth / Points),
            1 => Math.Max(row, column) * (Points - Math.Max(row, column)) / 2.0,
            _ => 0,
        });
        var vectors = matrix.Evd(Symmetricity.Symmetric).EigenVectors;
        double[] places = [.. Enumerable.Range(0, Points).Select(i => (i + 0.5) / Points)];
        return [.. Enumerable.Range(1, Tapers)
            .Select(rank => CubicSpline.InterpolateNaturalSorted(places, vectors.Column(Points - rank).ToArray()))];
    }
}
