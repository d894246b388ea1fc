using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>
/// Looks for signs that a unit is neither an otolith nor a canal fibre. A sign must be beyond chance and also large
/// beside the modulation that the model explains, since a long recording of any real unit shows some misfit.
/// </summary>
internal static class Misfit
{
    /// <summary>Of the variance of the predicted log rate.</summary>
    private const double StrayShare = 0.15;

    /// <summary>
    /// Any fibre's rate may wander by this share, which is much beside a canal's response to slow turning.
    /// </summary>
    private const double UsualWander = 0.04;

    private const double LeastN = 0.45, MostN = 3.5;

    /// <summary>A larger lead or lag is no longer a response to tilt.</summary>
    private const double LargestPhaseDeg = 65;

    /// <summary>How the model fails, in words; null if it holds.</summary>
    public static string? Of(FibreFit fit, double strayVariance, double modulation)
    {
        if (strayVariance > Math.Max(StrayShare * modulation, UsualWander * UsualWander))
        {
            return "its rate strays from either fit for long stretches, by much more than its intervals scatter";
        }

        if (fit.Model.Sense == Sense.Turn)
        {
            return null;
        }

        var logSd = Math.Sqrt(fit.Belief.Covariance[Parameter.LogPower, Parameter.LogPower]);
        if (fit.Model.N * Math.Exp(logSd / 2) < LeastN || fit.Model.N / Math.Exp(logSd / 2) > MostN)
        {
            return $"its tuning to tilt is far from a cosine (n = {fit.Model.N:G2})";
        }

        return Math.Abs(PhaseDeg(fit.Model)) - fit.Belief.Sd(PhaseDeg) / 2 > LargestPhaseDeg
            ? $"its rate follows the change of tilt more than tilt itself (a phase of {PhaseDeg(fit.Model):F0}°)"
            : null;

        double PhaseDeg(FibreModel model) => double.RadiansToDegrees(model.Response(fit.MotionHz).Phase);
    }
}
