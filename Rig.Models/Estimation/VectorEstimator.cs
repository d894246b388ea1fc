using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>Estimates a polarization vector from every interval of a recording, moving or still. Stateless and deterministic.</summary>
public static class VectorEstimator
{
    internal const int FewestIntervals = 30;

    /// <summary>This many intervals find the optimum and the noise. Any more are streamed, to polish it.</summary>
    private const int WorkingIntervals = 6000;

    /// <summary>A pass over more than this is shared between two cores.</summary>
    private const int SharedIntervals = 30_000;

    private const int ChunkIntervals = 512;
    private const int MaxTrims = 4;
    private const int MaxPolishes = 5;

    /// <param name="maxIntervals">A longer recording is thinned to this many, so that the cost stays the same as it grows.</param>
    public static VectorEstimate Estimate(UnitRecording recording, int maxIntervals = int.MaxValue)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(maxIntervals, FewestIntervals);
        var (spikes, reader) = (recording.Spikes, new IntervalReader(recording));
        var range = new SpikeRange(spikes.IndexAtOrAfter(recording.Motion.StartS), spikes.IndexAtOrAfter(recording.Motion.EndS));
        var working = Math.Min(maxIntervals, WorkingIntervals);
        var data = reader.Read(Thinning.Select(recording, reader, range, working));
        if (data.Count < FewestIntervals)
        {
            return Verdict.Unidentified(spikes.Count, TooFew(spikes.Count, data.Count));
        }

        var fit = IntervalFit.Of(data);
        double? lostAtS = null;
        for (var trim = 0; trim < MaxTrims; trim++)
        {
            var fromS = LostUnit.NoiseFromS(fit);
            var end = fromS is null ? range.End : spikes.IndexAtOrAfter(fromS.Value + 1e-7);
            lostAtS = fromS ?? lostAtS;
            if (end >= range.End || (data = reader.Read(Thinning.Select(recording, reader, range with { End = end }, working))).Count < FewestIntervals)
            {
                break;
            }

            (range, fit) = (range with { End = end }, IntervalFit.Of(data));
        }

        var isWhole = range.End - range.First <= working || maxIntervals == working;
        var estimate = Conclude(fit, recording, isWhole ? null : Polish(fit, recording, Thinning.Select(recording, reader, range, maxIntervals)));
        lostAtS ??= LostUnit.SilentFromS(recording, estimate.LawRejected ? null : estimate.Fit);
        return lostAtS is null ? estimate : estimate with
        {
            LostAtS = lostAtS,
            Warnings = [.. estimate.Warnings, $"The unit was lost at about {lostAtS:F1} s. What came later is left out of the fit."],
        };
    }

    private static string TooFew(int spikes, int intervals) =>
        spikes == 0 ? "There are no spikes, so there is nothing to fit."
        : spikes <= FewestIntervals ? $"There are too few spikes to fit: {spikes}, where more than {FewestIntervals} are needed."
        : $"Too few spikes can be fitted: only {intervals} intervals have a known head position and lie in a step that counts toward the fit.";

    /// <param name="polished">The fit to all the intervals, if there are more than <paramref name="fit"/> has seen.</param>
    private static VectorEstimate Conclude(IntervalFit fit, UnitRecording recording, (RateLaw Law, ScoreTally Tally)? polished)
    {
        var working = ScoreTally.Of(fit.Data, fit.Noise.Loss, fit.Law);
        var misfit = LawCheck.Misfit(fit, working, recording.Motion);
        var (law, tally) = polished ?? (fit.Law, working);
        var naive = tally.Equations.Curvature.Inverse();
        var factor = new Dispersion(tally.Blocks, naive).VarianceFactor();
        var drift = fit.Poses.IsStill ? null : GainDrift.Find(tally.Blocks, tally.Equations);
        var covariance = drift is null ? tally.Covariance(law, factor) : drift.Covariance.Scaled(Math.Max(1, new Dispersion(drift.Remainder, naive).VarianceFactor()));

        // How many times less the data say than the curvature of the loss claims.
        var dilution = Math.Max(1, Math.Pow(Cone.RadiusDeg(covariance) / Cone.RadiusDeg(naive), 2));
        var tuned = tally.ModulationChiSquare > Verdict.TunedChiSquare * Math.Max(dilution, drift is null ? factor : GainDrift.HiddenVariance * factor);
        var (coneDeg, rivals) = Cone.Checked(covariance, fit.Optima, fit.Solver, dilution);
        var result = new LawFit(drift is null ? law : LawParameters.Moved(law, drift.Step), covariance, coneDeg, rivals, fit.Poses, tuned) { Noise = fit.Noise, Intervals = tally.Count };
        return Verdict.Of(result, recording.Spikes.Count, misfit);
    }

    /// <summary>Newton steps on more intervals than are held in memory.</summary>
    private static (RateLaw Law, ScoreTally Tally) Polish(IntervalFit fit, UnitRecording recording, SpikeRange[] ranges)
    {
        // A step that promises less than this is shorter than the standard error, so the next would be negligible.
        const double SettledGain = 0.5;
        var (law, tally) = (fit.Law, Stream(fit.Law, fit.Noise, recording, ranges));
        for (var pass = 0; pass < MaxPolishes; pass++)
        {
            var (step, gain) = tally.Equations.Descend();
            var next = LawParameters.Moved(law, step);
            if (gain < SettledGain)
            {
                return (Math.Abs(step[0]) + Math.Abs(step[1]) < 0.01 ? next : law, tally);
            }

            var nextTally = Stream(next, fit.Noise, recording, ranges);
            if (!(nextTally.Equations.Descend().Gain < gain))
            {
                break;
            }

            (law, tally) = (next, nextTally);
        }

        return (law, tally);
    }

    private static ScoreTally Stream(RateLaw law, IntervalNoise noise, UnitRecording recording, SpikeRange[] ranges)
    {
        // A long recording is always halved, whatever the cores, so that its sums are the same on every machine.
        var size = Thinning.Size(ranges);
        var middle = ranges[0].First + size / 2;
        var later = ranges.Length == 1 && size > SharedIntervals ? Task.Run(() => Tally([ranges[0] with { First = middle }])) : null;
        var tally = Tally(later is null ? ranges : [ranges[0] with { End = middle }]);
        if (later is not null)
        {
            tally.Append(later.GetAwaiter().GetResult());
        }

        LawParameters.AddPrior(law, tally.Equations);
        return tally;

        ScoreTally Tally(SpikeRange[] part)
        {
            var (sums, reader, chunk) = (new ScoreTally(size, noise.Loss), new IntervalReader(recording), new Observations(ChunkIntervals, logarithmic: true));
            foreach (var range in part)
            {
                for (var next = range.First; next < range.End; chunk.Clear())
                {
                    next = reader.Read(range with { First = next }, chunk);
                    chunk.Evaluate(law);
                    noise.Scatter.Weigh(chunk);
                    sums.Add(chunk);
                }
            }

            return sums;
        }
    }
}
