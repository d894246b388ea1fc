using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>The rate that a fit predicts, between bounds that allow for its uncertainty and for its rivals.</summary>
internal readonly record struct RateForecast(double LowSps, double BestSps, double HighSps)
{
    private const double StandardErrors = 2.5;

    /// <summary>The square root of an afferent's rate changes no faster than this with the stimulus, up to K = 140 spikes/s.</summary>
    private const double SteepestRootPerG = 6;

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

        // Beyond the poses seen so far a fit that fixes no direction is a guess, whatever its covariance says.
        var doubtSps = StandardErrors * Math.Sqrt(fit.Covariance.Form(gradient, gradient));
        var beyondG = fit.ConeDeg > Verdict.WidestConeDeg || fit.Poses.IsPlanar ? fit.Poses.DistanceBeyond(sample.FeltG) : 0;
        return new RateForecast(Changed(lowSps - doubtSps, -beyondG), bestSps, Changed(highSps + doubtSps, beyondG));
    }

    /// <summary>Raises the lower bound with what needs no fit: a rate seen a moment ago cannot have fallen far if the head has not moved far.</summary>
    public double LowSpsGiven(double seenSps, Vec3 movedG) => Math.Max(LowSps, Math.Min(BestSps, Changed(seenSps, -movedG.Length)));

    /// <summary>The furthest that a rate can rise, or with a negative distance fall, as the stimulus moves.</summary>
    private static double Changed(double rateSps, double distanceG)
    {
        var root = Math.Max(0, Math.Sqrt(Math.Max(0, rateSps)) + SteepestRootPerG * distanceG);
        return root * root;
    }
}
