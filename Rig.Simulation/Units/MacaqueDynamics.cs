namespace Rig.Simulation.Units;

/// <summary>
/// The transfer functions that Schneider et al. (2015) fitted to macaque afferents. The figures come from a public
/// transcription, and were not checked against the paper.
/// </summary>
internal static class MacaqueDynamics
{
    // Their otolith form has no gain at 0 Hz and no limit above. Ours levels off at both ends.
    private const double FloorRadPerS = 2 * Math.PI * 0.002;
    private const double CeilingRadPerS = 2000;
    private const double CupulaS = 5.7;

    /// <summary>In spikes/s per g.</summary>
    public static LeadLagChain Otolith(bool regular) => regular
        ? Otolith(k: 59.01, k1: 0.0643, k2: 2.208, a: 0.0138, b: 0.0255)
        : Otolith(k: 112.74, k1: 0.3084, k2: 2.6834, a: 0.0136, b: 0.0318);

    /// <summary>In spikes/s per deg/s.</summary>
    public static LeadLagChain Canal(bool regular) => regular
        ? Canal(k: 2.83, t1: 0.0175, t2: 0.0027)
        : Canal(k: 27.09, t1: 0.03, t2: 0.0006);

    /// <summary>k · s^k1 · (1 + a s)^k2 / (1 + b s), where k2 is between 2 and 3.</summary>
    private static LeadLagChain Otolith(double k, double k1, double k2, double a, double b) => new(
        k * Math.Pow(CeilingRadPerS, k1) * Math.Pow(a * CeilingRadPerS, k2 - 1) * a / b,
        [
            .. LeadLagChain.Power(k1, FloorRadPerS, CeilingRadPerS),
            .. LeadLagChain.Power(k2 - 2, 1 / a, CeilingRadPerS),
            (1 / a, 1 / b),
            (1 / a, CeilingRadPerS),
        ]);

    private static LeadLagChain Canal(double k, double t1, double t2) => new(k, [(0, 1 / CupulaS), (1 / t1, 1 / t2)]);
}
