using System.Numerics;

namespace Rig.Models.Responses;

/// <summary>The least-squares fit of centre + Cos · cos θ + Sin · sin θ to one signal.</summary>
/// <param name="Residual">The RMS of what the sine leaves unexplained.</param>
internal readonly record struct FittedSine(double Centre, double Cos, double Sin, double Residual, int Samples)
{
    /// <summary>The z of Re(z · exp(iθ)).</summary>
    public Complex Swing => new(Cos, -Sin);

    /// <summary>The standard error of the amplitude.</summary>
    public double Error => Residual * Math.Sqrt(2.0 / Samples);

    /// <summary>All NaN if any value is.</summary>
    /// <param name="phases">The sine and cosine of θ at each sample.</param>
    public static FittedSine Of(IReadOnlyList<(double Sin, double Cos)> phases, Func<int, double> value)
    {
        var (count, origin) = (phases.Count, phases.Count > 0 ? value(0) : 0);
        double c = 0, s = 0, y = 0, cc = 0, cs = 0, ss = 0, cy = 0, sy = 0, yy = 0;
        for (var i = 0; i < count; i++)
        {
            var ((sin, cos), offset) = (phases[i], value(i) - origin);
            (c, s, y) = (c + cos, s + sin, y + offset);
            (cc, cs, ss) = (cc + cos * cos, cs + cos * sin, ss + sin * sin);
            (cy, sy, yy) = (cy + cos * offset, sy + sin * offset, yy + offset * offset);
        }

        (cc, cs, ss) = (cc - c * c / count, cs - c * s / count, ss - s * s / count);
        (cy, sy, yy) = (cy - c * y / count, sy - s * y / count, yy - y * y / count);
        var determinant = cc * ss - cs * cs;
        var (a, b) = ((cy * ss - sy * cs) / determinant, (sy * cc - cy * cs) / determinant);
        var residual = Math.Sqrt(Math.Max(0, yy - a * cy - b * sy) / count);
        return new FittedSine(origin + (y - a * c - b * s) / count, a, b, residual, count);
    }
}
