using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>The rate that a fit predicts, between bounds that allow for its uncertainty and for its rivals.</summary>
internal readonly record struct RateForecast(double LowSps, double BestSps, double HighSps)
{
    private const double StandardErrors = 2.5;

    /// <summary>The steepest tuning expected of an afferent.</summary>
    private const double SteepestSpsPerG = 100;

    public static RateForecast Unknown { get; } = new(0, double.PositiveInfinity, double.PositiveInfinity);

    public static RateForecast Of(LawFit? fit, in MotionSample sample)
    {
        if (fit is null)
        {
            return Unknown;
        }

        Span<double> gradient = stackalloc double[LawParameters.Count];
        var bestSps = new LawGradient(fit.Law).Accumulate(sample.FeltG, sample.FeltRateGPerS, 1, gradient);
        var (lowSps, highSps) = (bestSps, bestSps);
        foreach (var rival in fit.Rivals)
        {
            var rivalSps = rival.RateSps(sample.FeltG, sample.FeltRateGPerS);
            (lowSps, highSps) = (Math.Min(lowSps, rivalSps), Math.Max(highSps, rivalSps));
        }

        // Beyond the poses seen so far the fit is a guess, whatever its covariance says.
        var doubtSps = StandardErrors * Math.Sqrt(fit.Covariance.Form(gradient, gradient));
        if (fit.ConeDeg > Verdict.WidestConeDeg || fit.Poses.IsPlanar)
        {
            doubtSps += SteepestSpsPerG * fit.Poses.DistanceBeyond(sample.FeltG);
        }

        return new RateForecast(Math.Max(0, lowSps - doubtSps), bestSps, highSps + doubtSps);
    }

    /// <summary>Raises the lower bound with what needs no fit: a rate seen a moment ago cannot have fallen far if the head has not moved far.</summary>
    public double LowSpsGiven(double seenSps, Vec3 movedG) => Math.Max(LowSps, Math.Min(BestSps, seenSps - SteepestSpsPerG * movedG.Length));
}
