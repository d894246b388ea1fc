using MathNet.Numerics.RootFinding;

namespace Rig.Models.Responses;

/// <summary>The sine behind a rate that is cut off at zero, which raises its mean and shrinks its swing.</summary>
/// <param name="Enlargement">The sine's own swing, as a multiple of the measured swing.</param>
/// <param name="FiringRad">The unit fires within this angle on either side of its peak.</param>
internal readonly record struct ClippedSine(double BaseSps, double Enlargement, double FiringRad)
{
    /// <param name="largestRatio">A cap on swing over mean, since the enlargement grows without bound toward 2.</param>
    public static ClippedSine Of(double meanSps, double swingSps, double largestRatio)
    {
        const double ClippedFromRatio = 1.001;
        if (!(swingSps > ClippedFromRatio * meanSps && meanSps > 0))
        {
            return new ClippedSine(meanSps, 1, Math.PI);
        }

        static double Swing(double angle) => (angle - Math.Sin(angle) * Math.Cos(angle)) / Math.PI;
        static double Mean(double angle) => (Math.Sin(angle) - angle * Math.Cos(angle)) / Math.PI;
        var ratio = Math.Min(swingSps / meanSps, largestRatio);
        var firing = Bisection.FindRoot(angle => Swing(angle) / Mean(angle) - ratio, 0.5, Math.PI);
        return new ClippedSine(-swingSps / Swing(firing) * Math.Cos(firing), 1 / Swing(firing), firing);
    }
}
