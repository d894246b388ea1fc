namespace Rig.Models.Estimation.Assumptions;

/// <summary>What is believed of a fibre's resting rate and overall gain before any spike.</summary>
internal static class RatePrior
{
    /// <summary>
    /// In spikes/s per g, or per 100 deg/s. Published fibres of both kinds lie within about one deviation.
    /// </summary>
    public const double TypicalGain = 55, GainSd = 70;

    /// <summary>
    /// The priors on the dynamics scale with the gain, but not below this, so that a weak start can still grow.
    /// </summary>
    public const double LeastGain = 12;

    /// <summary>So wide that any resting rate is as good as another.</summary>
    public const double TypicalBaseSps = 60, BaseSdSps = 150;
}
