using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Averaging;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Noise;
using Rig.Models.Estimation.Observing;
using Rig.Models.Estimation.Solving;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation.Fitting;

/// <summary>A fibre of one sense, roughly fitted to mean rates.</summary>
/// <param name="Spread">Of its stimulus.</param>
/// <param name="Starts">Best first.</param>
internal sealed record SenseFit(
    Observations Intervals, StimulusSpread Spread, List<Optimum> Starts, double LogEvidence);

/// <summary>
/// Asks whether the rate follows force, angular velocity or neither. All three explain the same mean rates, and each
/// may put as much as it likes down to the train's own bursts and wander, so such noise wins no direction.
/// </summary>
internal sealed record KindComparison(SenseFit Otolith, SenseFit Canal, double UntunedLogEvidence)
{
    /// <summary>
    /// The band between the filters of 10 s and 0.3 s holds what a canal feels, and little of the encoder's noise.
    /// </summary>
    private const int SlowFilter = 5, FastFilter = 2;

    public SenseFit Likelier => Canal.LogEvidence > Otolith.LogEvidence ? Canal : Otolith;

    public double LogOdds => Likelier.LogEvidence - UntunedLogEvidence;

    public bool Responds => LogOdds > Thresholds.RespondsLogOdds;

    public bool IsKindClear => Math.Abs(Canal.LogEvidence - Otolith.LogEvidence) > Thresholds.KindLogOdds;

    public static KindComparison Of(IntervalReader reader, SpikeRange[] ranges, Observations forces, Vec3 levelG)
    {
        var turns = reader.Read(ranges, Sense.Turn);
        var motionHz = MotionFrequency.Hz(turns);
        var (forceBins, turnBins) = (MeanRates.Of(forces, motionHz), MeanRates.Of(turns, motionHz));
        return new KindComparison(
            FitSense(forces, forceBins, StimulusSpread.Of(forces), Sense.Force, levelG),
            FitSense(turns, turnBins, TurnSpread(turnBins), Sense.Turn, default),
            Untuned(turnBins));
    }

    private static StimulusSpread TurnSpread(Observations bins)
    {
        var spread = StimulusSpread.Of(
            bins.Count, bin => bins.Middle(bin).Output(SlowFilter) - bins.Middle(bin).Output(FastFilter));
        var noise =
            Math.Max(Thresholds.TurnNoiseDegPerS / FilterBank.TurnDegPerS, Thresholds.TurnNoiseShare * spread.Widest);
        return spread with { Noise = noise };
    }

    private static SenseFit FitSense(
        Observations intervals, Observations bins, StimulusSpread spread, Sense sense, Vec3 level)
    {
        var typical = FibreForms.Typical(sense, level, new Vec3(1, 0, 0));
        var starts = StartSearch.Optima(bins, typical, spread, StudentLoss.Robust, FibreForms.Loose);
        var best = starts[0].Model;
        var logEvidence = spread.IsStill ? double.NegativeInfinity : Evidence(bins, best, FibreForms.All(best));
        return new SenseFit(intervals, spread, starts, logEvidence);
    }

    private static double Untuned(Observations bins)
    {
        var meanSps = Enumerable.Range(0, bins.Count).Average(bin => bins[bin].ObservedSps);
        var steady = FibreForms.Typical(Sense.Turn, default, new Vec3(1, 0, 0), meanSps, gain: 0);
        return Evidence(bins, steady, [FibreForms.Untuned]);
    }

    private static double Evidence(Observations bins, RateModel model, FibrePrior[] forms)
    {
        for (var bin = 0; bin < bins.Count; bin++)
        {
            bins[bin].Precision = 1;
        }

        return Posterior.LogEvidenceOf(new ScoreTally(model, SquaredLoss.Instance, blockSize: 1).Add(bins), forms);
    }
}
