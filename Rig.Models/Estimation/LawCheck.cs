using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>Looks for signs that a unit is not the kind that the shear-force law describes.</summary>
internal static class LawCheck
{
    /// <summary>How the law fails, in words; null if it holds.</summary>
    public static string? Misfit(IntervalFit fit, LawFit result, MotionTrack motion) =>
        result.Tuned && Math.Abs(fit.Law.LeadS) > 1.5 && motion.Count > 0 ? "its rate follows the change of tilt" : null;
}
