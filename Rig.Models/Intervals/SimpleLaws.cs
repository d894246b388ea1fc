using MathNet.Numerics;

namespace Rig.Models.Intervals;

/// <summary>
/// Maximum-likelihood fits of the five laws with two parameters. The shape comes first where a law has one.
/// </summary>
internal static class SimpleLaws
{
    public static CandidateLaw Wald(IntervalSample sample)
    {
        var law = ExwaldFit.Wald(sample).Law;
        return new([("mu_ms", law.MuMs), ("lambda_ms", law.LambdaMs)], law.LogDensity);
    }

    public static CandidateLaw LogNormal(IntervalSample sample)
    {
        var centre = sample.Mean(Math.Log);
        var variance = sample.Mean(t => Math.Pow(Math.Log(t) - centre, 2));
        return new(
            [("sigma", Math.Sqrt(variance)), ("median_ms", Math.Exp(centre))],
            t => -Math.Pow(Math.Log(t) - centre, 2) / (2 * variance) - Math.Log(t * Math.Sqrt(2 * Math.PI * variance)));
    }

    public static CandidateLaw Weibull(IntervalSample sample) => CandidateLaw.BestAlong(
        sample,
        logShape =>
        {
            var (shape, longestMs) = (Math.Exp(logShape), sample.ValuesMs[^1]);
            var scaleMs = longestMs * Math.Pow(sample.Mean(t => Math.Pow(t / longestMs, shape)), 1 / shape);
            return new(
                [("shape", shape), ("scale_ms", scaleMs)],
                t => Math.Log(shape / t) + shape * Math.Log(t / scaleMs) - Math.Pow(t / scaleMs, shape));
        },
        Math.Log(0.02),
        Math.Log(20 * sample.MeanMs / sample.SdMs + 5));

    public static CandidateLaw Erlang(IntervalSample sample) =>
        CandidateLaw.BestWhole(sample, GammaShape(sample), shape => Gamma(shape, sample.MeanMs));

    /// <summary>
    /// The best real shape of 1 or more, by Minka's approximation: close enough to choose a whole one.
    /// </summary>
    public static double GammaShape(IntervalSample sample)
    {
        var gap = sample.Mean(t => t / sample.MeanMs - 1 - Math.Log(t / sample.MeanMs));
        return Math.Max(1, (3 - gap + Math.Sqrt((gap - 3) * (gap - 3) + 24 * gap)) / (12 * gap));
    }

    public static CandidateLaw Gamma(double shape, double meanMs)
    {
        var (scaleMs, logGamma) = (meanMs / shape, SpecialFunctions.GammaLn(shape));
        return new(
            [("shape", shape), ("mean_ms", meanMs)],
            t => shape * Math.Log(t / scaleMs) - t / scaleMs - Math.Log(t) - logGamma);
    }

    /// <summary>The best scale lies between the harmonic and the arithmetic mean.</summary>
    public static CandidateLaw BirnbaumSaunders(IntervalSample sample) => CandidateLaw.BestAlong(
        sample,
        logScale =>
        {
            var scaleMs = Math.Exp(logScale);
            var square = sample.Mean(t => (t - scaleMs) * (t - scaleMs) / (t * scaleMs));
            return new(
                [("shape", Math.Sqrt(square)), ("scale_ms", scaleMs)],
                t => Math.Log((t + scaleMs) / (t * Math.Sqrt(8 * Math.PI * square * scaleMs * t)))
                    - (t - scaleMs) * (t - scaleMs) / (2 * square * t * scaleMs));
        },
        -Math.Log(sample.Mean(t => 1 / t)),
        Math.Log(sample.MeanMs));
}
