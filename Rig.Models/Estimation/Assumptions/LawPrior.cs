namespace Rig.Models.Estimation.Assumptions;

/// <summary>What is believed, before any spike, of how a fibre's rate departs from a straight line.</summary>
/// <param name="N">The likeliest exponent of the rate law.</param>
/// <param name="LogPowerSd">Of its logarithm: 0.5 allows a factor of 2.7 either way, at 95%.</param>
/// <param name="SquareSd">Of the square of the dynamic response, as a share of that response at its usual size.</param>
/// <param name="AsymmetrySd">Of half the share by which excitation exceeds inhibition. 0.003 forbids it.</param>
/// <param name="Share">Its prior probability. They add up to 1.</param>
internal sealed record LawPrior(double N, double LogPowerSd, double SquareSd, double AsymmetrySd, double Share)
{
    /// <summary>The law is as likely to come before the dynamics (1) as after them (0).</summary>
    public const double LawFirstMean = 0.5, LawFirstSd = 0.6;

    /// <summary>A linear fibre, as transfer functions describe.</summary>
    public static LawPrior Straight { get; } =
        new(N: 1, LogPowerSd: 0.03, SquareSd: 0.005, AsymmetrySd: 0.003, Share: 0.3);

    /// <summary>The 1973 law, about the middle of that paper's exponents of 0.9 to 1.6.</summary>
    public static LawPrior Power { get; } =
        new(N: 1.25, LogPowerSd: 0.5, SquareSd: 0.2, AsymmetrySd: 0.003, Share: 0.45);

    /// <summary>Holds both, and lets excitation exceed inhibition, by 16% at one deviation.</summary>
    public static LawPrior Any { get; } =
        new(N: 1.2, LogPowerSd: 0.5, SquareSd: 0.3, AsymmetrySd: 0.08, Share: 0.15);

    /// <summary>A leaky integrator, whose rate rises steeply from its threshold and then ever less so.</summary>
    public static LawPrior Concave { get; } =
        new(N: 0.6, LogPowerSd: 0.6, SquareSd: 0.3, AsymmetrySd: 0.08, Share: 0.1);

    /// <summary>The loosest first.</summary>
    public static LawPrior[] All { get; } = [Any, Power, Straight, Concave];
}
