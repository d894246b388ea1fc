using MathNet.Numerics.Distributions;

namespace Rig.Tests.Models.Synthetic;

/// <summary>Makes a source of intervals of mean 1, which is told the present rate at each draw.</summary>
internal delegate Func<double, double> IntervalLaw(Random random);

internal static class IntervalLaws
{
    /// <summary>Wald plus exponential, on the line that Paulin, Pullar and Hoffman's afferents follow.</summary>
    public static IntervalLaw Exwald(double cv)
    {
        const double Mu = 12.191;
        var tau = 0.001;
        while (Math.Sqrt(Mu * Mu * Mu / Lambda(tau) + tau * tau) / (Mu + tau) < cv)
        {
            tau *= 1.01;
        }

        return random =>
            _ => (InverseGaussian.Sample(random, Mu, Lambda(tau)) + Exponential.Sample(random, 1 / tau)) / (Mu + tau);

        static double Lambda(double tau) => Math.Pow(10, 3.2031 - 0.60277 * Math.Log10(tau));
    }

    /// <summary>With a CV that grows as a power of the mean interval, up to 1.</summary>
    public static IntervalLaw GrowingGamma(double cvAt50Sps, double exponent) => random => rateSps =>
    {
        var shape = Math.Pow(Math.Min(1, cvAt50Sps * Math.Pow(50 / Math.Max(rateSps, 1), exponent)), -2);
        return Gamma.Sample(random, shape, shape);
    };

    /// <summary>Log-normal, each correlated with the last.</summary>
    public static IntervalLaw Correlated(double cv, double correlation) => random =>
    {
        var state = Normal.Sample(random, 0, 1);
        return _ =>
        {
            state = correlation * state + Normal.Sample(random, 0, Math.Sqrt(1 - correlation * correlation));
            return Math.Exp(cv * state - cv * cv / 2);
        };
    };
}
