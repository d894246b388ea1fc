using Rig.Models.Numerics;

namespace Rig.Models.Estimation;

/// <summary>From the covariance of a fit to the half-angle that holds the true vector 95% of the time.</summary>
internal static class Cone
{
    /// <summary>A rival this far behind in log likelihood is over 400 times less likely, and is ruled out.</summary>
    public const double RivalLoss = 6;

    /// <summary>Below this the loss is as good as quadratic across the cone.</summary>
    private const double ProfileFromDeg = 0.6;

    private const double ChiSquare95 = 5.991;

    /// <summary>The circle that holds 95% of an elliptical Gaussian: 1.96 of the longer sd for a needle, and 2.45 for a disc.</summary>
    public static double RadiusDeg(SquareMatrix covariance)
    {
        var (major, minor, _) = Ellipse(covariance);
        var ratio = Math.Sqrt(Math.Max(minor, 0) / major);
        return double.RadiansToDegrees(Math.Sqrt(major) * (1.960790 + ratio * (0.004071 + ratio * (0.114276 + ratio * 0.371625))));
    }

    /// <summary>What a variance must grow by when it was itself estimated with few degrees of freedom: 2 F(2, ν) over χ²(2), at 95%.</summary>
    public static double SmallSampleFactor(double freedom) => freedom * (Math.Pow(20, 2 / freedom) - 1) / ChiSquare95;

    /// <summary>
    /// The radius, widened where the loss rises more slowly than its curvature promised and to take in any rival.
    /// </summary>
    /// <param name="optima">Best first, as <paramref name="solver"/> scores them.</param>
    public static (double ConeDeg, List<RateLaw> Rivals) Checked(SquareMatrix covariance, List<Optimum> optima, LawSolver solver, double overdispersion)
    {
        var coneDeg = RadiusDeg(covariance);
        if (coneDeg is > ProfileFromDeg and < Verdict.WidestConeDeg)
        {
            coneDeg = Math.Max(Profiled(optima[0], solver, coneDeg), Profiled(optima[0], solver, -coneDeg));
        }

        var rivals = new List<RateLaw>();
        var ownDeg = coneDeg;
        for (var i = 1; i < optima.Count && optima[i].Loss < optima[0].Loss + RivalLoss * Math.Max(1, overdispersion); i++)
        {
            var apartDeg = optima[i].Law.Vector.AngleToDeg(optima[0].Law.Vector);
            if (apartDeg > ownDeg * Math.Max(1, 2 * (optima[i].Loss - optima[0].Loss) / RivalLoss))
            {
                rivals.Add(optima[i].Law);
                coneDeg = Math.Max(coneDeg, apartDeg + ownDeg);
            }
        }

        return (double.IsNaN(coneDeg) ? 180 : Math.Min(coneDeg, 180), rivals);
    }

    /// <summary>How far the vector must turn, one way along its least certain direction, for the rise in loss that the quadratic promised.</summary>
    private static double Profiled(Optimum best, LawSolver solver, double turnDeg)
    {
        var covariance = best.Equations.Curvature.Inverse();
        var promised = Math.Pow(double.DegreesToRadians(turnDeg), 2) / (2 * Ellipse(covariance).Major);
        var stretch = double.PositiveInfinity;
        for (var i = 0; i < 4 && stretch > 1.1 && Math.Abs(turnDeg) <= Verdict.WidestConeDeg; i++)
        {
            stretch = Math.Sqrt(promised / Math.Clamp(Rise(best, covariance, solver, turnDeg, 0.02 * promised), promised / 4, promised));
            turnDeg *= stretch;
        }

        return Math.Abs(turnDeg);
    }

    /// <summary>The rise in loss when the vector is turned and all else is refitted.</summary>
    private static double Rise(Optimum best, SquareMatrix covariance, LawSolver solver, double turnDeg, double tolerance)
    {
        var (major, _, angle) = Ellipse(covariance);
        var ((sin, cos), turn) = (Math.SinCos(angle), Math.Tan(double.DegreesToRadians(turnDeg)));
        var step = new double[LawParameters.Count];
        for (var p = 0; p < step.Length; p++)
        {
            step[p] = turn * (cos * covariance[p, 0] + sin * covariance[p, 1]) / major;
        }

        var (first, second) = best.Law.Vector.Tangents();
        var normal = (cos * first + sin * second - turn * best.Law.Vector).Normalized();
        return solver.Minimize(LawParameters.Moved(best.Law, step), tolerance, normal).Loss - best.Loss;
    }

    /// <summary>The variances along the axes of the vector's error ellipse, and the longer axis's angle from the first tangent.</summary>
    public static (double Major, double Minor, double Angle) Ellipse(SquareMatrix covariance)
    {
        var (mean, half, cross) = ((covariance[0, 0] + covariance[1, 1]) / 2, (covariance[0, 0] - covariance[1, 1]) / 2, covariance[0, 1]);
        var split = Math.Sqrt(half * half + cross * cross);
        return (mean + split, mean - split, Math.Atan2(cross, half) / 2);
    }
}
