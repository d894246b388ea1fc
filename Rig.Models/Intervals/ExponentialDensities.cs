using MathNet.Numerics;

namespace Rig.Models.Intervals;

/// <summary>The Exwald's rivals: other laws convolved with an exponential of mean τ.</summary>
internal static class ExponentialDensities
{
    private const int MaxFractionTerms = 4000;

    public static CandidateLaw Gaussian(double muMs, double sigmaMs, double tauMs) => new(
        [("mu_ms", muMs), ("sigma_ms", sigmaMs), ("tau_ms", tauMs)],
        t =>
        {
            var (z, ratio) = ((t - muMs) / sigmaMs, sigmaMs / tauMs);
            return z < ratio
                ? Math.Log(Faddeeva.Erfcx((ratio - z) / Math.Sqrt(2)) / (2 * tauMs)) - z * z / 2
                : ratio * (ratio / 2 - z) + Faddeeva.LogNormalCdf(z - ratio) - Math.Log(tauMs);
        });

    /// <summary>
    /// The Birnbaum–Saunders density is a Wald's times (1 + u/μ)/2, so the Exwald's closed form serves.
    /// </summary>
    public static CandidateLaw BirnbaumSaunders(double shape, double scaleMs, double tauMs)
    {
        var convolution = new ExwaldConvolution(new Exwald(scaleMs, scaleMs / (shape * shape), tauMs));
        return new(
            [("shape", shape), ("scale_ms", scaleMs), ("tau_ms", tauMs)],
            t =>
            {
                var point = convolution.At(t);
                return point.LogValue + Math.Log((1 + point.WaldPartMs / scaleMs) / (2 * tauMs));
            });
    }

    public static CandidateLaw Gamma(double shape, double meanMs, double tauMs)
    {
        var (ratePerMs, logGamma) = (shape / meanMs, SpecialFunctions.GammaLn(shape));
        return new(
            [("shape", shape), ("mean_ms", meanMs), ("tau_ms", tauMs)],
            t =>
            {
                var x = t * (ratePerMs - 1 / tauMs);
                return x > shape + 1
                    ? Math.Log(SpecialFunctions.GammaLowerRegularized(shape, x) / tauMs) - t / tauMs
                        - shape * Math.Log(x / (t * ratePerMs))
                    : shape * Math.Log(t * ratePerMs) - t * ratePerMs - logGamma
                        - Math.Log(tauMs * GammaFraction(shape, x));
            });
    }

    /// <summary>
    /// x^a · exp(−x) / γ(a, x), by Lentz's method. Unlike library forms of γ it holds for negative x, and does not
    /// underflow.
    /// </summary>
    private static double GammaFraction(double a, double x)
    {
        var (value, upper, lower) = (a, a, 0.0);
        for (var term = 1; term < MaxFractionTerms; term++)
        {
            var numerator = term % 2 == 1 ? -(a + term / 2) * x : term / 2 * x;
            (upper, lower) = (NonZero(a + term + numerator / upper), 1 / NonZero(a + term + numerator * lower));
            value *= upper * lower;
            if (Math.Abs(upper * lower - 1) < 1e-12)
            {
                break;
            }
        }

        return value;

        static double NonZero(double number) => number == 0 ? 1e-150 : number;
    }
}
