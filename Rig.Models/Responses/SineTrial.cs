using Rig.Models.Estimation.Model;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>What was measured in one sine step.</summary>
/// <param name="Cycle">The head's motion at even steps through one cycle.</param>
/// <param name="MotionError">The relative standard error of that motion.</param>
internal sealed record SineTrial(
    StepSpan Step, SineShape Sine, HeadMotion[] Cycle, double MotionError, FoldedSpikes Spikes)
{
    /// <summary>A signal below this share of the parts that make it up is only their measurement error.</summary>
    private const double LeastFeltShare = 0.1;

    public bool MovesSled => Sine.Amplitude.SledM != 0;

    /// <param name="kind">The kind of cell, which sets the phase that is expected of it.</param>
    public StepResponse Describe(ResponseKind kind)
    {
        var (modulation, phaseMarginDeg) = Spikes.Confidence(MotionError);
        var turn = Swing(KindModel.Canal);
        var translation = Swing(KindModel.Translation);
        var felt = Swing(KindModel.Otolith);
        var (name, unit, drive) = MovesSled
            ? ("translation", "g", translation)
            : (Sense.Turn.Signal(), Sense.Turn.SignalUnit(), turn);

        // Nothing is felt when tilt and translation cancel, or in a turn about the vertical.
        var tiltG = double.DegreesToRadians(turn.Amplitude) / (2 * Math.PI * Sine.Hz);
        var isFelt = felt.Amplitude > LeastFeltShare * Math.Max(translation.Amplitude, tiltG);
        var showsRate = modulation.Low > 0 && !Spikes.IsPhaseLocked;
        var firing = showsRate ? Spikes.FiringSwingSps(modulation) : null;
        var threshold = showsRate ? ThresholdShare(firing ?? modulation) : null;

        // A turn leads the tilt that it makes by a quarter cycle, so each looks shifted to a cell of the other sense.
        var turnShiftDeg = !MovesSled && kind is ResponseKind.Otolith or ResponseKind.Tilt ? -90 : 0;
        return new StepResponse(
            Step,
            Sine.Hz,
            Spikes.Cycles,
            Spikes.Spikes,
            Spikes.MeanRateSps,
            modulation,
            Against(name, unit, drive, turnShiftDeg),
            isFelt ? Against(Sense.Force.Signal(), "g", felt, kind == ResponseKind.Canal ? 90 : 0) : null,
            Spikes.HistogramSps(drive.Along(drive.Direction).Phase))
        {
            FiringSwingSps = firing,
        };

        Transfer Against(string signalName, string signalUnit, VectorSine signal, double shiftDeg)
        {
            var reference = signal.Along(signal.Direction);
            var (peak, ratio) = (reference.Magnitude, Spikes.SwingSps / reference);
            var phaseDeg = Bounded.Around(double.RadiansToDegrees(ratio.Phase), phaseMarginDeg);
            var excitation = Excitation.Of(signal.Direction, ratio, Excitation.UsualLeadDeg + shiftDeg);
            return new Transfer(signalName, signalUnit, signal.Direction, peak, modulation.Over(peak), phaseDeg)
            {
                Excitation = modulation.Low > 0 ? excitation : null,
                FiringGain = firing?.Over(peak),
                Threshold = threshold?.Over(1 / peak),
            };
        }
    }

    /// <summary>The share of the stimulus that moves the rate by one standard deviation, where d′ is 1.</summary>
    private Bounded? ThresholdShare(Bounded swingSps)
    {
        if (Spikes.RateScatter() is not var (scatterSps, error))
        {
            return null;
        }

        var share = scatterSps / swingSps.Value;
        double Factor(double boundSps) =>
            Math.Exp(double.Hypot(Belief.Deviations95 * error, Math.Log(boundSps / swingSps.Value)));
        return new Bounded(share, share / Factor(swingSps.High), share * Factor(swingSps.Low));
    }

    /// <summary>The oscillation of the signal that a kind of cell follows.</summary>
    private VectorSine Swing(KindModel model) =>
        VectorSine.Of(Array.ConvertAll(Cycle, head => model.Signal(head)));
}
