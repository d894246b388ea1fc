namespace Rig.Models.Estimation;

/// <summary>What the data say of a unit's polarization vector.</summary>
/// <param name="Law">Null when the data cannot fix a direction; the warnings then say why.</param>
/// <param name="Cone95Deg">The half-angle that holds the true vector 95% of the time, counting statistical error only.</param>
public sealed record VectorEstimate(RateLaw? Law, double? Cone95Deg, int Spikes, IReadOnlyList<string> Warnings)
{
    public bool Identified => Law is not null;

    /// <summary>When the unit was lost, if it was. Nothing later is in the fit.</summary>
    public double? LostAtS { get; init; }

    /// <summary>The shear-force law does not describe this unit, so a vector means little. The warnings say how.</summary>
    public bool LawRejected { get; init; }

    /// <summary>A law that predicts the rate on the path travelled, even if it fixes no direction; null if the rate does not follow tilt.</summary>
    public RateLaw? Predictor => Law ?? (Fit is { Tuned: true } && !LawRejected ? Fit.Law : null);

    /// <summary>The best fit, kept even when it fixes no direction: it still predicts rates and guides the next move.</summary>
    internal LawFit? Fit { get; init; }
}
