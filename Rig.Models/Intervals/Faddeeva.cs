using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Rig.Models.Intervals;

/// <summary>
/// The scaled complementary error function and its complex form, by the trapezoidal rule on their integral with a term
/// for the integrand's pole (Matta and Reichel 1971). Both are good to about 1e-15.
/// </summary>
internal static class Faddeeva
{
    // The rule's error is exp(−π²/Spacing²) = 7e-18, and twelve nodes reach weights nearly as small.
    private const double Spacing = 0.5;
    private const double PoleReach = Math.PI / Spacing;

    private static readonly FourNodes[] Midpoints = [From(0.5), From(4.5), From(8.5)];
    private static readonly FourNodes[] Endpoints = [From(0), From(4), From(8)];

    /// <summary>exp(x²) · erfc(x), for x ≥ 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Erfcx(double x)
    {
        if (x > 1e8)
        {
            return 1 / (Math.Sqrt(Math.PI) * x);
        }

        var (square, terms) = (x * x, Vector256<double>.Zero);
        foreach (var nodes in Midpoints)
        {
            terms += nodes.Weights / (Vector256.Create(square) + nodes.Squares);
        }

        var sum = x * Vector256.Sum(terms);
        return x < PoleReach ? sum + 2 * Math.Exp(square) / (1 + Math.Exp(2 * PoleReach * x)) : sum;
    }

    /// <summary>ln of the standard normal CDF, accurate far into the lower tail.</summary>
    public static double LogNormalCdf(double z)
    {
        var logTail = Math.Log(Erfcx(Math.Abs(z) / Math.Sqrt(2)) / 2) - z * z / 2;
        return z < 0 ? logTail : Math.Log(1 - Math.Exp(logTail));
    }

    /// <summary>w(x + iy) = exp(−z²) · erfc(−iz), for x, y ≥ 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex W(double x, double y)
    {
        // Of two interleaved grids, take the one whose nodes keep clear of the pole.
        var useEndpoints = Math.Abs(x / Spacing - Math.Floor(x / Spacing) - 0.5) < 0.25;
        var (modulus, difference) = (Vector256.Create(x * x + y * y), x * x - y * y);
        var (real, imaginary) = (Vector256<double>.Zero, Vector256<double>.Zero);
        foreach (var nodes in useEndpoints ? Endpoints : Midpoints)
        {
            var apart = Vector256.Create(difference) - nodes.Squares;
            var terms = nodes.Weights / (apart * apart + Vector256.Create(4 * x * x * y * y));
            real += terms * (modulus + nodes.Squares);
            imaginary += terms * (modulus - nodes.Squares);
        }

        var sum = new Complex(y * Vector256.Sum(real), x * Vector256.Sum(imaginary));
        return y < PoleReach && difference < 700 ? sum + PoleTerm(new Complex(x, y), useEndpoints ? -1 : 1) : sum;
    }

    private static Complex PoleTerm(Complex z, double sign) =>
        2 * Complex.Exp(-z * z) / (1 + sign * Complex.Exp(new Complex(0, -2 * PoleReach) * z));

    private static FourNodes From(double first)
    {
        return new(Each(at => at * at), Each(at => (at == 0 ? 1 : 2) / PoleReach * Math.Exp(-at * at)));

        Vector256<double> Each(Func<double, double> of) =>
            Vector256.Create(
                of(first * Spacing), of((first + 1) * Spacing), of((first + 2) * Spacing), of((first + 3) * Spacing));
    }

    private readonly record struct FourNodes(Vector256<double> Squares, Vector256<double> Weights);
}
