using System.Runtime.CompilerServices;
using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Averaging;
using Rig.Models.Estimation.Fitting;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Noise;
using Rig.Models.Estimation.Observing;
using Rig.Models.Estimation.Solving;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Diagnosing;

/// <summary>
/// One fibre fitted to some bins under a repair. It uses the estimator's own model and evidence, so it allows for any
/// dynamics, rate law or wander that a fibre may have.
/// </summary>
/// <param name="Rates">The bins, with the rates that the fit predicts.</param>
internal sealed record BinnedFit(RateBins Bins, RateModel Model, Posterior Posterior, Observations Rates)
{
    public const int FewestBins = 30;

    /// <summary>Each bin's precision is divided by this, so that no bin is dropped as an outlier.</summary>
    private const double Slack = 100;

    public double LogEvidence { get; } = Posterior.LogEvidence;

    /// <summary>The variance from bin to bin, over what the intervals lead one to expect.</summary>
    public double Scatter => Posterior.Best.Noise.Scatter * Slack * Slack;

    /// <summary>The variance of the residuals that neighbouring bins share, in the root of the rate.</summary>
    public double SlowMisfit
    {
        get
        {
            double products = 0, weights = 0;
            for (var i = 1; i < Rates.Count; i++)
            {
                products += Rates[i].Standardized * Rates[i - 1].Standardized;
                weights += Rates[i].Precision * Rates[i - 1].Precision;
            }

            return products / weights;
        }
    }

    public double MeanSps => Enumerable.Range(0, Rates.Count).Average(bin => Rates[bin].PredictedSps);

    /// <summary>The RMS by which the motion moves the rate.</summary>
    public double SwingSps
    {
        get
        {
            var meanSps = MeanSps;
            return DistanceSps(_ => meanSps);
        }
    }

    /// <summary>The likelier of an otolith and a canal fibre; null if the bins are few or nothing moves.</summary>
    public static BinnedFit? Of(RateBins bins, Repair repair, bool[] used)
    {
        if (used.AsSpan().Count(true) < FewestBins)
        {
            return null;
        }

        // A sense whose residuals are far larger than the other's cannot win, and would be slow to fit.
        const double HopelessRatio = 1.6;
        var (force, turn) = (Start(Sense.Force), Start(Sense.Turn));
        var (otolith, canal) = (Fit(force, turn), Fit(turn, force));
        return otolith is null || canal?.LogEvidence > otolith.LogEvidence ? canal : otolith;

        BinnedFit? Fit((RateModel? Model, double Sd) own, (RateModel? Model, double Sd) other) =>
            own.Model is null || own.Sd > HopelessRatio * other.Sd
                ? null
                : From(bins, own.Model, Read(bins, repair, used, own.Model.Sense), noise: null);

        (RateModel? Model, double Sd) Start(Sense sense)
        {
            var rates = Read(bins, repair, used, sense);
            var spread = sense == Sense.Force ? StimulusSpread.Of(rates) : KindComparison.TurnSpread(rates);
            if (spread.IsStill)
            {
                return (null, double.PositiveInfinity);
            }

            var hz = MotionFrequency.Hz(rates);
            var band = sense == Sense.Force && !spread.IsPlanar
                ? MotionBand.WithQuadrature(hz)
                : MotionBand.About(hz, spread.Line);
            var level = sense == Sense.Force ? Kinematics.Gravity(Pose.Level, repair.Track.Mount) : default;
            var typical = FibreForms.Typical(sense, level, new Vec3(1, 0, 0), band: band);
            var model = StartSearch.Optima(rates, typical, spread, StudentLoss.Robust, FibreForms.Loose)[0].Model;
            rates.Evaluate(model);
            var steps = 0.0;
            for (var i = 1; i < rates.Count; i++)
            {
                // Over a few bins, a misfit changes much and a wander little.
                steps += Math.Abs(rates[i].Residual - rates[Math.Max(0, i - 8)].Residual);
            }

            return (model, steps / rates.Count);
        }
    }

    /// <summary>The log evidence for a rate that follows no motion.</summary>
    public static double Untuned(RateBins bins, Repair repair, bool[] used)
    {
        var rates = Read(bins, repair, used, Sense.Turn);
        var meanSps = Enumerable.Range(0, rates.Count).Average(i => rates[i].ObservedSps);
        var steady = FibreForms.Typical(Sense.Turn, default, new Vec3(1, 0, 0), meanSps, gain: 0);
        return Weigh(steady, rates, [FibreForms.Untuned]).LogEvidence;
    }

    /// <summary>The RMS difference between the fitted rate and another, by bin.</summary>
    public double DistanceSps(Func<int, double> otherSps) => Math.Sqrt(
        Enumerable.Range(0, Rates.Count).Average(bin => Math.Pow(Rates[bin].PredictedSps - otherSps(bin), 2)));

    /// <summary>The same fibre fitted again, under a repair much like its own or on other bins.</summary>
    public BinnedFit? Refit(Repair repair, bool[] used) => used.AsSpan().Count(true) < FewestBins
        ? null
        : From(Bins, Model, Read(Bins, repair, used, Model.Sense), Posterior.Best.Noise);

    /// <summary>Beyond the trace and in its holes, the stimulus stays as it last was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Observations Read(RateBins bins, Repair repair, bool[] used, Sense sense)
    {
        const double SlowReadS = 0.1, QuickReadS = 0.008;
        const int MostPieces = 16, MostReads = 12;
        var track = repair.Track;
        var (reader, rates) = (new StimulusReader(track, sense), new Observations(used.Length, RateScale.SoftLog));
        Span<FilterBank> pieces = stackalloc FilterBank[MostPieces];
        for (var i = 0; i < used.Length; i++)
        {
            if (!used[i])
            {
                continue;
            }

            var (fromS, toS, sps, precision) = bins.All[i];
            var isQuick = track.HasQuickMotion(repair.ToTrace(fromS), repair.ToTrace(toS));
            var count = (int)Math.Clamp((toS - fromS) / bins.PieceS, 1, MostPieces);
            var reads = (int)Math.Min((toS - fromS) / count / (isQuick ? QuickReadS : SlowReadS) + 2, MostReads);
            for (var read = 0; read < count * reads; read++)
            {
                var timeS = repair.ToTrace(double.Lerp(fromS, toS, (read + 0.5) / (count * reads)));
                _ = reader.TryRead(Math.Clamp(timeS, track.StartS, track.EndS), out var stimulus);
                pieces[read / reads] = FilterBank.Lerp(pieces[read / reads], stimulus, 1f / (read % reads + 1));
            }

            rates.Add(fromS, toS - fromS, sps, pieces[..count], isQuick);

            // A tally drops a bin that misses by over 22 deviations, but a wrong repair must pay for every bin.
            rates[rates.Count - 1].Precision = precision / Slack;
        }

        return rates;
    }

    /// <summary>The evidence holds only near the best fit, so the fit is repeated until its noise settles.</summary>
    private static BinnedFit From(RateBins bins, RateModel model, Observations rates, BlockNoise? noise)
    {
        const double Tolerance = 0.2, SameNoise = 10;
        for (var round = 0; ; round++)
        {
            var form = FibreForms.Loose(model);
            model = ModelSolver.Minimize(model, Tolerance, each =>
            {
                var blocks = new ScoreTally(each, SquaredLoss.Instance, blockSize: 1).Add(rates).Blocks;
                var equations = form.EquationsAt(each);
                var (slow, weight) = noise is null ? (SlowNoise.None, Slack * Slack) : (noise.Slow, 1 / noise.Scatter);
                equations.Add(weight, slow.Whiten(blocks).Equations);
                return new Optimum(each, equations);
            }).Model;
            var posterior = Weigh(model, rates, FibreForms.All(model));
            var ratio = Slowness(posterior.Best.Noise) / Slowness(noise);
            if (round == 2 || ratio is > 1 / SameNoise and < SameNoise)
            {
                return new BinnedFit(bins, model, posterior, rates);
            }

            noise = posterior.Best.Noise;
        }

        double Slowness(BlockNoise? each) => (each?.Slow.Variance ?? 0) * rates[0].Precision * rates[0].Precision + 0.1;
    }

    private static Posterior Weigh(RateModel model, Observations rates, FibrePrior[] forms) => new(
        new ScoreTally(model, SquaredLoss.Instance, blockSize: 1).Add(rates), forms, TuningPrior.Coarse);
}
