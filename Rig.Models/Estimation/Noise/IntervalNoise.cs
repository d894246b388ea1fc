using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Observing;

namespace Rig.Models.Estimation.Noise;

/// <summary>How a unit's intervals stray from the law, learned from its own residuals.</summary>
internal sealed record IntervalNoise(IntervalScatter Scatter, MixtureLoss Loss)
{
    /// <summary>Null unless the rate wanders enough to blur the intervals' own scatter.</summary>
    public WanderPath? Wander { get; init; }

    /// <summary>Fits observations as last evaluated, and leaves them weighed.</summary>
    public static IntervalNoise Fit(Observations data, IntervalScatter previous)
    {
        var scatter = IntervalScatter.Fit(data, previous);
        var mixture = ResidualMixture.Fit(data, Math.Max(3, NoisePrior.OutlierWidth / scatter.Sd));
        return new IntervalNoise(scatter, new MixtureLoss(mixture, data));
    }
}
