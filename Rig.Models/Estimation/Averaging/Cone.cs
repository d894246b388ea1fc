using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Solving;
using Rig.Models.Numerics;

namespace Rig.Models.Estimation.Averaging;

/// <summary>From the covariance of a fit to the half-angle that holds the true direction 95% of the time.</summary>
internal static class Cone
{
    private const int MostProfileSteps = 4;
    private const double ChiSquare95 = 5.991;

    /// <summary>
    /// The circle that holds 95% of an elliptical Gaussian: 1.96 of the longer sd for a needle, and 2.45 for a disc.
    /// </summary>
    public static double RadiusDeg(SquareMatrix covariance)
    {
        var (major, minor, _) = Ellipse(covariance);
        var ratio = Math.Sqrt(Math.Max(minor, 0) / major);
        var deviations = 1.960790 + ratio * (0.004071 + ratio * (0.114276 + ratio * 0.371625));
        return double.RadiansToDegrees(Math.Sqrt(major) * deviations);
    }

    /// <summary>
    /// The radius to report. A wide ellipse rests on a rough linear step, so as it widens the circle grows to enclose
    /// all of it, not only 95% of its weight.
    /// </summary>
    public static double ReportedDeg(SquareMatrix covariance)
    {
        var radiusDeg = RadiusDeg(covariance);
        var enclosingDeg = double.RadiansToDegrees(Math.Sqrt(ChiSquare95 * Ellipse(covariance).Major));
        var share = (radiusDeg - Widenings.EncloseFromDeg) / (Widenings.EncloseByDeg - Widenings.EncloseFromDeg);
        return double.Lerp(radiusDeg, enclosingDeg, Math.Clamp(share, 0, 1));
    }

    /// <summary>
    /// What a variance must grow by when it was itself estimated with few degrees of freedom: 2 F(2, ν) over χ²(2), at
    /// 95%.
    /// </summary>
    public static double SmallSampleFactor(double freedom) => freedom * (Math.Pow(20, 2 / freedom) - 1) / ChiSquare95;

    /// <summary>
    /// A radius, widened where the loss about an optimum rises more slowly than its curvature promised.
    /// </summary>
    public static double ProfiledDeg(double coneDeg, Optimum best, ModelSolver solver) =>
        coneDeg is > Widenings.ProfileFromDeg and < Thresholds.WidestConeDeg
            ? Math.Max(Profiled(best, solver, coneDeg), Profiled(best, solver, -coneDeg))
            : coneDeg;

    /// <summary>A radius, widened to take in every other optimum that the data do not rule out.</summary>
    /// <param name="optima">Best first.</param>
    /// <param name="overdispersion">How many times less the data say than their loss claims.</param>
    public static (double ConeDeg, List<RateModel> Rivals) WithRivals(
        double ownDeg, List<Optimum> optima, double overdispersion)
    {
        var (coneDeg, rivals, best) = (ownDeg, new List<RateModel>(), optima[0]);
        var ruledOutLoss = best.Loss + Widenings.RivalLoss * Math.Max(1, overdispersion);
        foreach (var optimum in optima.Skip(1).TakeWhile(optimum => optimum.Loss < ruledOutLoss))
        {
            var apartDeg = optimum.Model.Direction.AngleToDeg(best.Model.Direction);
            if (apartDeg > ownDeg * Math.Max(1, 2 * (optimum.Loss - best.Loss) / Widenings.RivalLoss))
            {
                rivals.Add(optimum.Model);
                coneDeg = Math.Max(coneDeg, apartDeg + ownDeg);
            }
        }

        return (double.IsNaN(coneDeg) ? 180 : Math.Min(coneDeg, 180), rivals);
    }

    /// <summary>
    /// The variances along the axes of the direction's error ellipse, and the longer axis's angle from the first
    /// tangent.
    /// </summary>
    public static (double Major, double Minor, double Angle) Ellipse(SquareMatrix covariance)
    {
        var mean = (covariance[0, 0] + covariance[1, 1]) / 2;
        var half = (covariance[0, 0] - covariance[1, 1]) / 2;
        var split = double.Hypot(half, covariance[0, 1]);
        return (mean + split, mean - split, Math.Atan2(covariance[0, 1], half) / 2);
    }

    /// <summary>
    /// How far the direction must turn, one way along its least certain line, for the rise in loss that the quadratic
    /// promised.
    /// </summary>
    private static double Profiled(Optimum best, ModelSolver solver, double turnDeg)
    {
        const double SettledStretch = 1.1;
        var covariance = best.Equations.Curvature.Inverse();
        var promised = Math.Pow(double.DegreesToRadians(turnDeg), 2) / (2 * Ellipse(covariance).Major);
        var stretch = double.PositiveInfinity;
        bool IsOpen() => stretch > SettledStretch && Math.Abs(turnDeg) <= Thresholds.WidestConeDeg;
        for (var i = 0; i < MostProfileSteps && IsOpen(); i++)
        {
            var rise = Rise(best, covariance, solver, turnDeg, tolerance: 0.02 * promised);
            stretch = Math.Sqrt(promised / Math.Clamp(rise, promised / 4, promised));
            turnDeg *= stretch;
        }

        return Math.Abs(turnDeg);
    }

    /// <summary>The rise in loss when the direction is turned and all else is refitted.</summary>
    private static double Rise(
        Optimum best, SquareMatrix covariance, ModelSolver solver, double turnDeg, double tolerance)
    {
        var (major, _, angle) = Ellipse(covariance);
        var (sin, cos) = Math.SinCos(angle);
        var turn = Math.Tan(double.DegreesToRadians(turnDeg));
        var step = new double[Parameter.Count];
        for (var p = 0; p < step.Length; p++)
        {
            step[p] =
                turn * (cos * covariance[p, Parameter.FirstTurn] + sin * covariance[p, Parameter.SecondTurn]) / major;
        }

        var (first, second) = best.Model.Tangents;
        var normal = (cos * first + sin * second - turn * best.Model.Direction).Normalized();
        return solver.Minimize(best.Model.Moved(step), tolerance, normal).Loss - best.Loss;
    }
}
