using Rig.Models.Estimation.Fitting;
using Rig.Models.Estimation.Model;

namespace Rig.Models.Estimation;

/// <summary>An otolith fibre's tuning ratio, at the frequency at which its gain is quoted.</summary>
internal static class TuningView
{
    /// <summary>The ratio is the length of a vector in a plane, where so many deviations hold 95%.</summary>
    private const double PlaneDeviations95 = 2.45;

    /// <param name="anyTuning">Gives the interval, so that a belief in cosine tuning does not narrow it.</param>
    public static VectorEstimate AddTo(VectorEstimate estimate, FibreFit fit, Belief anyTuning)
    {
        if (!estimate.Identified || !fit.Model.HasQuadrature || estimate.MainResponse is not { Hz: var hz })
        {
            return estimate;
        }

        var (ratio, freeRatio) = (Ratio(fit.Model), Ratio(anyTuning.Model));
        var margin = PlaneDeviations95 * Math.Max(Sd(0), Sd(1));
        return estimate with
        {
            TuningRatio = ratio,
            TuningRatioCi95 = new Range95(
                Math.Clamp(freeRatio - margin, 0, ratio), Math.Clamp(freeRatio + margin, ratio, 1)),
        };

        // No ratio can pass 1, since it is the lesser gain over the greater.
        double Ratio(RateModel model) => Math.Min(1, double.Hypot(model.TuningRatio(0, hz), model.TuningRatio(1, hz)));

        double Sd(int tangent) => anyTuning.Sd(model => model.TuningRatio(tangent, hz));
    }
}
