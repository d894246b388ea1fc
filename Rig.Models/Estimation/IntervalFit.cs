namespace Rig.Models.Estimation;

/// <summary>The law and the interval noise, fitted in turn to intervals that are all in memory.</summary>
/// <param name="Data">Left evaluated at the best optimum.</param>
/// <param name="Optima">Best first.</param>
internal sealed record IntervalFit(Observations Data, PoseSpread Poses, IntervalNoise Noise, List<Optimum> Optima)
{
    /// <summary>A start whose loss on the mean rates is this far behind cannot win on the intervals.</summary>
    private const double HopelessLoss = 25;

    private const double Tolerance = 0.005;

    public RateLaw Law => Optima[0].Law;

    public LawSolver Solver => new(Data, Noise.Loss);

    public static IntervalFit Of(Observations data)
    {
        var poses = PoseSpread.Of(data);
        var starts = StartSearch.Optima(StartSearch.Group(data), poses, StudentLoss.Robust);
        var fit = From(starts[0].Law, data, poses);
        var own = fit.Optima[0];
        for (var i = 1; i < starts.Count && starts[i].Loss < starts[0].Loss + HopelessLoss; i++)
        {
            StartSearch.Insert(fit.Optima, fit.Solver.Minimize(Approach(starts[i].Law, data), 10 * Tolerance));
        }

        if (fit.Optima[0].Loss < own.Loss - 1)
        {
            // The noise was learned at the wrong optimum.
            var rivals = fit.Optima;
            fit = From(rivals[0].Law, data, poses);
            for (var i = 1; i < rivals.Count; i++)
            {
                StartSearch.Insert(fit.Optima, fit.Solver.Minimize(rivals[i].Law, 10 * Tolerance));
            }
        }

        data.Evaluate(fit.Law);
        return fit;
    }

    private static IntervalFit From(RateLaw start, Observations data, PoseSpread poses)
    {
        var law = WithMedianIntegralOfOne(Lifted(start, data), data);
        IntervalScatter.Fit(data, null);
        law = new LawSolver(data, StudentLoss.Robust).Minimize(law, 0.5).Law;
        data.Evaluate(law);
        law = WithMedianIntegralOfOne(law, data);
        var scatter = IntervalScatter.Fit(data, null);
        for (var round = 0; ; round++)
        {
            law = WithMeanIntegralOfOne(law, data);
            var noise = IntervalNoise.Fit(data, scatter);
            var optimum = new LawSolver(data, noise.Loss).Minimize(law, Tolerance);
            var moved = optimum.Law.Vector.AngleToDeg(law.Vector);
            if (round == 3 || (round > 0 && moved < Cone.RadiusDeg(optimum.Equations.Curvature.Inverse()) / 4))
            {
                return new IntervalFit(data, poses, noise, [optimum]);
            }

            (law, scatter) = (optimum.Law, noise.Scatter);
            data.Evaluate(law);
        }
    }

    /// <summary>Brings a start near enough for a loss that ignores large residuals.</summary>
    private static RateLaw Approach(RateLaw start, Observations data) => new LawSolver(data, StudentLoss.Robust).Minimize(Lifted(start, data), 0.5).Law;

    /// <summary>Raises f0 until the law predicts some firing wherever the unit fired, since a silenced prediction has no gradient.</summary>
    private static RateLaw Lifted(RateLaw law, Observations data)
    {
        const double LeastSps = 0.5;
        data.Evaluate(law);
        var lowestSps = double.PositiveInfinity;
        for (var i = 0; i < data.Count; i++)
        {
            lowestSps = Math.Min(lowestSps, data[i].PredictedSps);
        }

        if (lowestSps < LeastSps)
        {
            law = law with { F0Sps = law.F0Sps + LeastSps };
            data.Evaluate(law);
        }

        return law;
    }

    /// <summary>Mean rates count missed and false spikes, so a start from them can be off by far more than the intervals scatter.</summary>
    private static RateLaw WithMedianIntegralOfOne(RateLaw law, Observations data) => Scaled(law, data, Math.Exp(-Robust.OfResiduals(data).Median));

    /// <summary>The noise density may sit anywhere, so this fixes the scale of the rates.</summary>
    private static RateLaw WithMeanIntegralOfOne(RateLaw law, Observations data)
    {
        const double InlierZ = 6;
        double weights = 1e-9, integrals = 1e-9;
        for (var i = 0; i < data.Count; i++)
        {
            var weight = Math.Abs(data[i].Standardized) < InlierZ && data[i].Residual < 2.5 ? data[i].Precision * data[i].Precision : 0;
            (weights, integrals) = (weights + weight, integrals + weight * data[i].PredictedSps * data[i].DurationS);
        }

        return Scaled(law, data, weights / integrals);
    }

    /// <summary>Multiplies the law's rates, and shifts the residuals to match.</summary>
    private static RateLaw Scaled(RateLaw law, Observations data, double scale)
    {
        var shift = Math.Log(scale);
        for (var i = 0; i < data.Count; i++)
        {
            data[i].Residual += shift;
        }

        return law with { F0Sps = scale * law.F0Sps, KSps = scale * law.KSps };
    }
}
