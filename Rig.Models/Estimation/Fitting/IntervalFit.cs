using Rig.Models.Estimation.Averaging;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Noise;
using Rig.Models.Estimation.Observing;
using Rig.Models.Estimation.Solving;

namespace Rig.Models.Estimation.Fitting;

/// <summary>
/// The model and the interval noise, fitted in turn to intervals that are all in memory, under the loosest form.
/// </summary>
/// <param name="Data">Left evaluated at the best optimum.</param>
/// <param name="Optima">Best first.</param>
internal sealed record IntervalFit(Observations Data, IntervalNoise Noise, List<Optimum> Optima)
{
    public const double Tolerance = 0.02;

    /// <summary>A start whose loss on the mean rates is this far behind cannot win on the intervals.</summary>
    private const double HopelessLoss = 25;

    /// <summary>Enough to bring a start near, for a loss that ignores large residuals.</summary>
    private const double RoughTolerance = 0.5;

    private const double RivalTolerance = 5 * Tolerance;
    private const int MostRounds = 3;

    public RateModel Model => Optima[0].Model;

    public static IntervalFit Of(SenseFit sense)
    {
        var (data, starts) = (sense.Intervals, sense.Starts);
        var prior = FibreForms.Loose(starts[0].Model);
        var fit = From(starts[0].Model, data, prior);
        var own = fit.Optima[0];
        foreach (var start in starts.Skip(1).TakeWhile(start => start.Loss < starts[0].Loss + HopelessLoss))
        {
            var near = new ModelSolver(data, StudentLoss.Robust, prior)
                .Minimize(Lifted(start.Model, data), RoughTolerance);
            StartSearch.Insert(fit.Optima, fit.Solver(prior).Minimize(near.Model, RivalTolerance));
        }

        if (fit.Optima[0].Loss < own.Loss - 1)
        {
            // The noise was learned at the wrong optimum.
            var rivals = fit.Optima;
            fit = From(rivals[0].Model, data, prior);
            foreach (var rival in rivals.Skip(1))
            {
                StartSearch.Insert(fit.Optima, fit.Solver(prior).Minimize(rival.Model, RivalTolerance));
            }
        }

        data.Evaluate(fit.Model);
        return fit;
    }

    public ModelSolver Solver(FibrePrior prior) => new(Data, Noise.Loss, prior);

    public ScoreTally Tally(RateModel model) =>
        new ScoreTally(model, Noise.Loss, ScoreTally.BlockSizeFor(Data.Count)).Add(Data);

    /// <summary>
    /// With the noise learned again, if a wander had widened it. The optima stay those of the loosest form.
    /// </summary>
    public IntervalFit Discounting(WanderPath wander, RateModel model)
    {
        const double NegligibleShare = 0.15;
        if (wander.Rms < NegligibleShare * Noise.Scatter.Sd)
        {
            return this;
        }

        wander.Discount(Data);
        Data.Evaluate(model);
        return this with { Noise = IntervalNoise.Fit(Data, Noise.Scatter) with { Wander = wander } };
    }

    private static IntervalFit From(RateModel start, Observations data, FibrePrior prior)
    {
        var model = WithMedianIntegralOfOne(Lifted(start, data), data);
        IntervalScatter.Fit(data, null);
        model = new ModelSolver(data, StudentLoss.Robust, prior).Minimize(model, RoughTolerance).Model;
        data.Evaluate(model);
        model = WithMedianIntegralOfOne(model, data);
        var scatter = IntervalScatter.Fit(data, null);
        for (var round = 0; ; round++)
        {
            model = WithMeanIntegralOfOne(model, data);
            var noise = IntervalNoise.Fit(data, scatter);
            var optimum = new ModelSolver(data, noise.Loss, prior).Minimize(model, Tolerance);
            var movedDeg = optimum.Model.Direction.AngleToDeg(model.Direction);
            if (round == MostRounds
                || (round > 0 && movedDeg < Cone.RadiusDeg(optimum.Equations.Curvature.Inverse()) / 4))
            {
                return new IntervalFit(data, noise, [optimum]);
            }

            (model, scatter) = (optimum.Model, noise.Scatter);
            data.Evaluate(model);
        }
    }

    /// <summary>
    /// Raises the rate a little if the fibre fired where it is predicted silent, since silence has no gradient.
    /// </summary>
    private static RateModel Lifted(RateModel model, Observations data)
    {
        const double LeastSps = 0.5;
        data.Evaluate(model);
        if (Enumerable.Range(0, data.Count).Any(i => data[i].PredictedSps < LeastSps))
        {
            model = model.Moved(Parameter.Base, LeastSps);
            data.Evaluate(model);
        }

        return model;
    }

    /// <summary>
    /// Mean rates count missed and false spikes, so a start from them can be off by far more than the intervals
    /// scatter.
    /// </summary>
    private static RateModel WithMedianIntegralOfOne(RateModel model, Observations data) =>
        Scaled(model, data, Math.Exp(-data.RobustResiduals().Median));

    /// <summary>The noise density may sit anywhere, so this fixes the scale of the rates.</summary>
    private static RateModel WithMeanIntegralOfOne(RateModel model, Observations data)
    {
        const double InlierZ = 6;
        const double LargestResidual = 2.5;
        double weights = 1e-9, integrals = 1e-9;
        for (var i = 0; i < data.Count; i++)
        {
            ref var item = ref data[i];
            var weight = Math.Abs(item.Standardized) < InlierZ && item.Residual < LargestResidual
                ? item.Precision * item.Precision
                : 0;
            weights += weight;
            integrals += weight * item.PredictedSps * item.DurationS;
        }

        return Scaled(model, data, weights / integrals);
    }

    /// <summary>Multiplies the model's rates, and shifts the residuals to match.</summary>
    private static RateModel Scaled(RateModel model, Observations data, double scale)
    {
        var shift = Math.Log(scale);
        for (var i = 0; i < data.Count; i++)
        {
            data[i].Residual += shift;
        }

        return model.Scaled(scale);
    }
}
