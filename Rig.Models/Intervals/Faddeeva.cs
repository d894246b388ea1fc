using System.Numerics;

namespace Rig.Models.Intervals;

/// <summary>
/// The scaled complementary error function and its complex form, by the trapezoidal rule on their integral with a term
/// for the integrand's pole (Matta and Reichel 1971). Both are good to about 1e-15.
/// </summary>
internal static class Faddeeva
{
    // The rule's error is exp(−π²/Spacing²) = 7e-18, and the last node's weight is as small.
    private const double Spacing = 0.5;
    private const int NodeCount = 13;
    private const double PoleReach = Math.PI / Spacing;

    private static readonly Node[] Midpoints = Nodes(0.5);
    private static readonly Node[] Endpoints = Nodes(0);

    /// <summary>exp(x²) · erfc(x), for x ≥ 0.</summary>
    public static double Erfcx(double x)
    {
        if (x > 1e8)
        {
            return 1 / (Math.Sqrt(Math.PI) * x);
        }

        var (square, sum) = (x * x, 0.0);
        foreach (var node in Midpoints)
        {
            sum += node.Weight / (square + node.Square);
        }

        return x < PoleReach ? x * sum + 2 * Math.Exp(square) / (1 + Math.Exp(2 * PoleReach * x)) : x * sum;
    }

    /// <summary>ln of the standard normal CDF, accurate far into the lower tail.</summary>
    public static double LogNormalCdf(double z)
    {
        var logTail = Math.Log(Erfcx(Math.Abs(z) / Math.Sqrt(2)) / 2) - z * z / 2;
        return z < 0 ? logTail : Math.Log(1 - Math.Exp(logTail));
    }

    /// <summary>w(x + iy) = exp(−z²) · erfc(−iz), for x, y ≥ 0.</summary>
    public static Complex W(double x, double y)
    {
        // Of two interleaved grids, take the one whose nodes keep clear of the pole.
        var useEndpoints = Math.Abs(x / Spacing - Math.Floor(x / Spacing) - 0.5) < 0.25;
        var (modulus, difference, cross) = (x * x + y * y, x * x - y * y, 4 * x * x * y * y);
        var (real, imaginary) = (0.0, 0.0);
        foreach (var node in useEndpoints ? Endpoints : Midpoints)
        {
            var term = node.Weight / ((difference - node.Square) * (difference - node.Square) + cross);
            real += term * (modulus + node.Square);
            imaginary += term * (modulus - node.Square);
        }

        var sum = new Complex(y * real, x * imaginary);
        return y < PoleReach && difference < 700 ? sum + PoleTerm(new Complex(x, y), useEndpoints ? -1 : 1) : sum;
    }

    private static Complex PoleTerm(Complex z, double sign) =>
        2 * Complex.Exp(-z * z) / (1 + sign * Complex.Exp(new Complex(0, -2 * PoleReach) * z));

    private static Node[] Nodes(double offset)
    {
        var nodes = new Node[NodeCount];
        for (var k = 0; k < NodeCount; k++)
        {
            var at = (k + offset) * Spacing;
            nodes[k] = new Node(at * at, (at == 0 ? 1 : 2) / PoleReach * Math.Exp(-at * at));
        }

        return nodes;
    }

    private readonly record struct Node(double Square, double Weight);
}
