using Rig.Models.Estimation.Fitting;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Observing;
using Rig.Models.Geometry;
using Rig.Models.Recordings;
using static Rig.Models.Estimation.Assumptions.RunChangeLimits;

namespace Rig.Models.Estimation;

/// <summary>One run of a fibre, fitted by itself.</summary>
internal sealed record FittedRun(string Name, UnitRecording Recording, VectorEstimate Estimate);

/// <summary>
/// Finds how a fibre differs between two runs. A difference must exceed both its error and the little by which any
/// healthy fibre wanders, because a regular fibre's errors are so small that every wander would be significant.
/// </summary>
internal static class FibreChange
{
    private const int MostTimesCompared = 1500;

    /// <summary>A clause for each difference, such as "its resting rate went from 80 to 41 spikes/s".</summary>
    public static List<string> Between(FittedRun earlier, FittedRun later)
    {
        var (a, b) = (earlier.Estimate, later.Estimate);
        string?[] differences = [Direction(a, b) ?? Response(earlier, later), Rest(a, b), Regularity(a, b)];
        return [.. differences.OfType<string>()];
    }

    private static string? Direction(VectorEstimate a, VectorEstimate b)
    {
        if ((a.Direction, b.Direction) is not ({ } from, { } to))
        {
            return null;
        }

        var angleDeg = from.AngleToDeg(to);
        return a.Kind != b.Kind ? $"it went from {a.Kind} to {b.Kind}".ToLowerInvariant()
            : angleDeg > a.DirectionCone95Deg + b.DirectionCone95Deg + DirectionWanderDeg
                ? $"its direction turned by {angleDeg:0}°"
                : null;
    }

    private static string? Rest(VectorEstimate a, VectorEstimate b)
    {
        if ((a.RestSps, b.RestSps) is not ({ } fromSps, { } toSps))
        {
            return null;
        }

        var wanderSps = Math.Max(RestWanderSps, RestWanderShare * Math.Max(fromSps, toSps));
        return Math.Abs(toSps - fromSps) > wanderSps + Deviations * double.Hypot(RestSd(a), RestSd(b))
            ? $"its resting rate went from {fromSps:0} to {toSps:0} spikes/s"
            : null;

        static double RestSd(VectorEstimate run) =>
            run.RestCi95 is var (low, high) ? (high - low) / 2 / Belief.Deviations95 : 0;
    }

    private static string? Regularity(VectorEstimate a, VectorEstimate b) =>
        (a.CvStar, b.CvStar) is ({ } from, { } to) && Math.Min(a.Spikes, b.Spikes) >= FewestSpikes
        && Math.Max(from / to, to / from) > CvWanderRatio
            ? $"its CV* went from {from:0.000} to {to:0.000}"
            : null;

    /// <summary>Each run's model foretells the other run's response, and the surer answer is taken.</summary>
    private static string? Response(FittedRun earlier, FittedRun later)
    {
        var (forward, backward) = (Share(earlier, later), Share(later, earlier));
        var isForward = !(backward?.Sd < (forward?.Sd ?? double.PositiveInfinity));
        if ((isForward ? forward : backward) is not { } share || BeyondWander(share.Value) <= Deviations * share.Sd)
        {
            return null;
        }

        var isAbsent = Math.Abs(share.Value) < Deviations * share.Sd;
        return isAbsent ? $"its response to motion {(isForward ? "vanished" : "appeared")}"
            : share.Value < 0 ? "its response to motion reversed"
            : $"its gain went to {Percent(0):0}% of what it was (95% interval {Math.Min(Percent(-1), Percent(1)):0} "
                + $"to {Math.Max(Percent(-1), Percent(1)):0}%)";

        double Percent(int side) =>
            100 * Math.Pow(share.Value + side * Belief.Deviations95 * share.Sd, isForward ? 1 : -1);

        static double BeyondWander(double ratio) =>
            Math.Abs(ratio - Math.Clamp(ratio, 1 / GainWanderRatio, GainWanderRatio));
    }

    /// <summary>
    /// The response in one run, as a share of what another run's model foretells for that motion. So runs of different
    /// protocols can be compared. Null if the model cannot speak for the motion.
    /// </summary>
    private static (double Value, double Sd)? Share(FittedRun yardstick, FittedRun measured)
    {
        if (yardstick.Estimate is not { Kind: not FibreKind.Other, Fit: { Responds: true } known }
            || measured.Estimate is not { Kind: not FibreKind.Other, IsStill: false, Fit: { Noise: { } noise } seen }
            || (yardstick.Estimate.Direction is null && !Covers(known, seen)))
        {
            return null;
        }

        var (motion, timesS) = (measured.Recording.Motion, TimesToCompare(measured));
        var foretold = Centred(known.Model.RatesSps(motion, timesS));
        double Along(RateModel model) => Slope(model.RatesSps(motion, timesS), foretold).Value;

        (double Value, double Sd) ruler, response;
        if (yardstick.Estimate.Direction is null && HasSameRhythm(known, seen))
        {
            // A model with no direction may be far out in size, so both runs' own spikes are measured against it.
            (ruler, response) = (Counted(yardstick, known.Model), Counted(measured, known.Model));
        }
        else
        {
            // A fit that found no response may be of the wrong sense, so the spikes' own scatter is counted as well.
            var scatterSps = (seen.Responds ? 1 : 2) * Math.Exp(noise.Scatter.LogRate) * noise.Scatter.Sd;
            var scatterSd = scatterSps / Math.Sqrt(seen.Intervals * foretold.Sum(sps => sps * sps) / timesS.Count);
            ruler = (1, known.Belief.Sd(Along));
            response = (Along(seen.Model), Math.Max(seen.Belief.Sd(Along), scatterSd));
        }

        var value = response.Value / ruler.Value;
        var sd = double.Hypot(response.Sd, Math.Max(Math.Abs(value), 0.5) * ruler.Sd) / ruler.Value;
        return ruler.Sd < VaguestShare * ruler.Value && double.IsFinite(value + sd) ? (value, sd) : null;
    }

    /// <summary>A run's own rates, as a share of what a model foretells for them.</summary>
    private static (double Value, double Sd) Counted(FittedRun run, RateModel model)
    {
        var (spikes, timesS) = (run.Recording.Spikes, TimesToCompare(run));
        var intervals = timesS.ConvertAll(spikes.IndexAtOrAfter);
        var (value, sd) = Slope(
            [.. intervals.Select(i => 1 / (spikes.TimeS(i) - spikes.TimeS(i - 1)))],
            Centred(model.RatesSps(run.Recording.Motion, timesS)));

        // Several of the times may lie in one interval, and then tell no more than one does.
        return (value, sd * Math.Sqrt((double)intervals.Count / intervals.Distinct().Count()));
    }

    /// <summary>By least squares, with the standard error that independent residuals would give.</summary>
    private static (double Value, double Sd) Slope(double[] ratesSps, double[] foretold)
    {
        var pairs = Centred(ratesSps).Zip(foretold).ToList();
        var power = pairs.Sum(pair => pair.Second * pair.Second);
        var slope = pairs.Sum(pair => pair.First * pair.Second) / power;
        var squares = pairs.Sum(pair => Math.Pow(pair.First - slope * pair.Second, 2));
        return (slope, Math.Sqrt(squares / pairs.Count / power));
    }

    /// <summary>The two motions have about the same frequency and size.</summary>
    private static bool HasSameRhythm(FibreFit a, FibreFit b) =>
        IsNear(a.MotionHz, b.MotionHz) && IsNear(a.Spread.Widest, SpreadFor(a, b)?.Widest ?? 0);

    private static bool IsNear(double a, double b) => Math.Abs(Math.Log2(a / b)) < NearOctaves;

    /// <summary>The spread, in one run, of what another run's model senses.</summary>
    private static StimulusSpread? SpreadFor(FibreFit known, FibreFit seen) =>
        known.Model.Sense == Sense.Force ? seen.Tilts : seen.Turns;

    /// <summary>
    /// A model with no direction speaks only for the line or the plane of motion that it saw. If even its kind is in
    /// doubt, it speaks only for the frequency that it saw.
    /// </summary>
    private static bool Covers(FibreFit known, FibreFit seen)
    {
        Vec3[] axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];
        return SpreadFor(known, seen) is { } motion
            && (known.IsKindClear || IsNear(known.MotionHz, seen.MotionHz))
            && axes.Select(motion.MainPart).All(part => (known.Spread.MainPart(part) - part).Length < MostOutside);
    }

    /// <summary>Times spread evenly over the stretches in which the fibre was held and heard.</summary>
    private static List<double> TimesToCompare(FittedRun run)
    {
        var spikes = run.Recording.Spikes;
        var (fromS, toS) = (spikes.TimeS(0), run.Estimate.LostAtS ?? spikes.TimeS(spikes.Count - 1));

        // Steps of the golden ratio fall in step with no sine.
        const double Golden = 0.6180339887;
        var timesS = Enumerable.Range(0, MostTimesCompared).Select(i => double.Lerp(fromS, toS, i * Golden % 1));
        return [.. timesS.Where(timeS => spikes.EndsInterval(spikes.IndexAtOrAfter(timeS))).Order()];
    }

    /// <summary>A rate that is unknown, in a gap of the trace, counts for nothing.</summary>
    private static double[] Centred(double[] ratesSps)
    {
        var meanSps = ratesSps.Where(double.IsFinite).DefaultIfEmpty().Average();
        return Array.ConvertAll(ratesSps, rateSps => double.IsFinite(rateSps) ? rateSps - meanSps : 0);
    }
}
