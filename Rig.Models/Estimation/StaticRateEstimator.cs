using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>Estimates a polarization vector from mean rates at held poses, by least squares.</summary>
public static class StaticRateEstimator
{
    /// <summary>The lead leaves no trace in a held pose.</summary>
    private const int Unknowns = LawParameters.Count - 1;

    private const double FloorSps = 0.01;

    public static VectorEstimate Estimate(IReadOnlyList<StaticRate> rates)
    {
        if (rates.Count <= Unknowns)
        {
            return Verdict.Unidentified(0, $"There are too few poses to fit: {rates.Count}, where the law's {Unknowns} unknowns need at least {Unknowns + 1}.");
        }

        var data = new Observations(rates.Count, logarithmic: false);
        foreach (var rate in rates)
        {
            data.Add(0, 1, rate.RateSps, [new Stimulus(Kinematics.Gravity(rate.Pose, HeadMount.Aligned), default)]);
        }

        var (poses, solver) = (PoseSpread.Of(data), new LawSolver(data, StudentLoss.LeastSquares));
        var optima = StartSearch.Optima(data, poses, StudentLoss.LeastSquares);
        var (residualSd, freedom) = (0.0, 0.0);
        for (var round = 0; round < 2; round++)
        {
            (residualSd, freedom) = Weigh(data, solver.At(optima[0].Law));
            var starts = optima;
            optima = [];
            foreach (var start in starts)
            {
                StartSearch.Insert(optima, solver.Minimize(start.Law, 1e-6));
            }
        }

        var allowance = Cone.SmallSampleFactor(freedom);
        var covariance = optima[0].Equations.Curvature.Inverse().Scaled(allowance);
        var (coneDeg, rivals) = Cone.Checked(covariance, optima, solver, allowance);
        var modulationSd = Modulation(data, optima[0].Law);
        var tuned = rates.Count * Math.Pow(modulationSd / residualSd, 2) > Verdict.TunedChiSquare / 2 * allowance;
        var misfit = tuned && residualSd > 0.6 * modulationSd ? $"the rates stray from it by {residualSd:F1} spikes/s, and it explains only {modulationSd:F1}" : null;
        return Verdict.Of(new LawFit(optima[0].Law, covariance, coneDeg, rivals, poses, tuned), 0, misfit);
    }

    /// <summary>Gives every rate the precision that the residuals show, allowing for what the fit has absorbed.</summary>
    private static (double ResidualSd, double Freedom) Weigh(Observations data, Optimum at)
    {
        var covariance = at.Equations.Curvature.Inverse();
        double squares = 0, freedom = data.Count;
        for (var i = 0; i < data.Count; i++)
        {
            squares += data[i].Residual * data[i].Residual;
            freedom -= covariance.Form(data.Jacobian(i), data.Jacobian(i)) * data[i].Precision * data[i].Precision;
        }

        var sd = Math.Max(Math.Sqrt(squares / freedom), FloorSps);
        for (var i = 0; i < data.Count; i++)
        {
            data[i].Precision = 1 / sd;
        }

        return (sd, freedom);
    }

    /// <summary>The standard deviation of the predicted rates.</summary>
    private static double Modulation(Observations data, RateLaw law)
    {
        data.Evaluate(law);
        double sum = 0, squares = 0;
        for (var i = 0; i < data.Count; i++)
        {
            (sum, squares) = (sum + data[i].PredictedSps, squares + data[i].PredictedSps * data[i].PredictedSps);
        }

        return Math.Sqrt(Math.Max(0, squares - sum * sum / data.Count) / data.Count);
    }
}
