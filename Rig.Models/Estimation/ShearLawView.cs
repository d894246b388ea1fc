using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Fitting;
using Rig.Models.Estimation.Model;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>
/// An otolith's model in the terms of the 1973 law: its adapted rates, and one lead for all its dynamics.
/// </summary>
internal static class ShearLawView
{
    public static RateLaw Of(FibreFit fit) =>
        new(fit.Model.Direction, F0Sps(fit.Model), Math.Max(0, KSps(fit.Model)), fit.Model.N, LeadS(fit));

    public static VectorEstimate AddTo(VectorEstimate estimate, FibreFit fit) => estimate with
    {
        Law = Of(fit),
        F0Ci95 = Range(fit.Belief, F0Sps),
        KCi95 = KRange(fit.Belief),
        NCi95 = Range(fit.Belief, model => model.N),
    };

    /// <summary>The other way: the model of a law that was written down, not fitted.</summary>
    public static RateModel Model(RateLaw law)
    {
        var values = new double[Parameter.Count];
        var atNoShearSps = law.KSps / Math.Pow(2, law.N);
        values[Parameter.Base] = law.F0Sps + atNoShearSps;
        values[Parameter.LogPower] = Math.Log(law.N);
        values[Parameter.Slope] = law.N * atNoShearSps;
        values[Parameter.FirstFilter] =
            values[Parameter.Slope] * (law.LeadS - RateModel.AheadS) / FilterBank.TimeConstantsS[0];
        return new RateModel(Sense.Force, Kinematics.Gravity(Pose.Level, HeadMount.Aligned), law.Vector, values);
    }

    private static Range95 Range(Belief belief, Func<RateModel, double> quantity)
    {
        var (low, high) = belief.Range(quantity);
        return new Range95(low, high);
    }

    private static double F0Sps(RateModel model) => model.AdaptedDriveSps(-1);

    private static double KSps(RateModel model) => model.AdaptedDriveSps(1) - model.AdaptedDriveSps(-1);

    /// <summary>
    /// The vector is the direction that excites, so no K is negative, and cutting those values off loses no true one.
    /// A fit that itself falls below zero is taken as zero, and keeps its whole margin above that.
    /// </summary>
    private static Range95 KRange(Belief belief)
    {
        var (low, high) = belief.Range(KSps);
        return new Range95(Math.Max(0, low), high - Math.Min(0, KSps(belief.Model)));
    }

    /// <summary>The lead that gives the model's phase at the motion's own frequency, or at most 3 Hz.</summary>
    private static double LeadS(FibreFit fit)
    {
        var hz = Math.Min(fit.MotionHz, Thresholds.PhaseJudgedBelowHz);
        return hz == 0 ? 0 : Math.Tan(fit.Model.Response(hz).Phase) / (2 * Math.PI * hz);
    }
}
