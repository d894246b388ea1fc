namespace Rig.Models.Estimation;

/// <summary>The range that holds a true value 95% of the time.</summary>
public readonly record struct Range95(double Low, double High)
{
    /// <summary>Whether a value lies in the range.</summary>
    public bool Holds(double value) => value >= Low && value <= High;
}

/// <summary>How a fibre answers a sine along its vector or about its axis.</summary>
/// <param name="Hz">The sine's frequency.</param>
/// <param name="Gain">In the estimate's <see cref="VectorEstimate.GainUnit"/>.</param>
/// <param name="GainCi95">The gain's 95% interval.</param>
/// <param name="PhaseDeg">Positive for a lead, over force for an otolith and over angular velocity for a canal.</param>
/// <param name="PhaseCi95Deg">The phase's 95% interval.</param>
public sealed record FrequencyResponse(double Hz, double Gain, Range95 GainCi95, double PhaseDeg, Range95 PhaseCi95Deg);
