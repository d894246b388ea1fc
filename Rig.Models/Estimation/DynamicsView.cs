using System.Numerics;
using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Fitting;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Observing;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>A model's gain and phase, at the frequencies that the motion can speak for.</summary>
internal static class DynamicsView
{
    /// <summary>Papers most often quote this frequency.</summary>
    private const double UsualHz = 0.5;

    private static readonly double[] RoundHz = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2];

    public static VectorEstimate AddTo(
        VectorEstimate estimate, FibreFit fit, Belief loose, IReadOnlyList<StepSpan> steps)
    {
        var sinesHz = steps.Where(step => step is { Fit: true, Sine.Hz: <= MotionFrequency.FastestHz })
            .Select(step => step.Sine!.Hz);
        var isAlongDirection = estimate.Direction is not null;
        var candidates =
            RoundHz.Union(sinesHz).Order().Select(hz => (Hz: hz, Sd: LargerSd(loose, Response(hz)))).ToList();
        var largestSd = Math.Clamp(
            Thresholds.ResponseSdRatio * candidates.Min(candidate => candidate.Sd),
            Thresholds.ResponseSd,
            Thresholds.UselessResponseSd);
        var dynamics = candidates
            .Where(candidate => candidate.Sd <= largestSd)
            .Select(candidate => At(candidate.Hz, fit.Belief, loose, Response(candidate.Hz)))
            .ToList();
        var main = dynamics.MinBy(entry => Math.Abs(Math.Log(entry.Hz / UsualHz)));
        return estimate with { Dynamics = dynamics, MainResponse = main };

        // The gain of a bent rate law is taken where the fibre was driven.
        Func<RateModel, Complex> Response(double hz) => model =>
            (isAlongDirection ? 1 : fit.Spread.MainPart(model.Direction).Length)
            * model.Response(hz, model.Sense == Sense.Force ? model.Direction.Dot(fit.Spread.Mean) : 0);
    }

    private static double LargerSd(Belief belief, Func<RateModel, Complex> response)
    {
        var (logGainSd, phaseSd) = Sds(belief, response);
        return Math.Max(logGainSd, phaseSd);
    }

    private static (double LogGain, double Phase) Sds(Belief belief, Func<RateModel, Complex> response)
    {
        var mean = response(belief.Model);
        return (belief.Sd(model => Change(model).Real), belief.Sd(model => Change(model).Imaginary));

        Complex Change(RateModel model) => response(model) / mean;
    }

    private static FrequencyResponse At(double hz, Belief belief, Belief loose, Func<RateModel, Complex> response)
    {
        var mean = response(belief.Model);
        var (logGainSd, phaseSd) = Sds(belief, response);
        var (looseLogGainSd, loosePhaseSd) = Sds(loose, response);
        var rippleSd = Widenings.RippleSd + Widenings.RippleSdPerHz * hz;
        var gainFactor = Math.Exp(Belief.Deviations95 * double.Hypot(rippleSd, Math.Max(logGainSd, looseLogGainSd)));
        var phaseDeg = double.RadiansToDegrees(mean.Phase);
        var marginDeg =
            double.RadiansToDegrees(Belief.Deviations95 * double.Hypot(rippleSd, Math.Max(phaseSd, loosePhaseSd)));
        return new FrequencyResponse(
            hz,
            mean.Magnitude,
            new Range95(mean.Magnitude / gainFactor, mean.Magnitude * gainFactor),
            phaseDeg,
            new Range95(phaseDeg - marginDeg, phaseDeg + marginDeg));
    }
}
