using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Fitting;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Observing;
using Rig.Models.Intervals;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>
/// A fibre's rate and regularity with the head level. Regularity is that of its rest, if there is enough. Otherwise
/// both are from its model if it has one, or else as counted.
/// </summary>
internal static class RestingDischarge
{
    /// <summary>
    /// A resting rate is given only if its standard error is within this share of it, or this many spikes/s.
    /// </summary>
    private const double LargestErrorShare = 0.1, LargestErrorSps = 3;

    /// <summary>Well inside the rates for which CV* is defined.</summary>
    private const double LeastTabledSps = 24, MostTabledSps = 160;

    /// <summary>Intervals count toward the CV if their rate is within about this share of the one wanted.</summary>
    private const double NearShare = 0.12;

    /// <summary>That share is widened until it takes in enough intervals.</summary>
    private const double Widening = 1.5, WidestShare = 10, EnoughIntervals = 150;

    private const double LevelWithinG = 0.05;

    /// <summary>Beyond both of these, an interval of a regular fibre is a missed or false spike.</summary>
    private const double OutlierZ = 7, OutlierResidual = 0.25;

    /// <summary>Puts the CV and CV* of the fibre's rest in place of the fit's, if it rested for long enough.</summary>
    /// <param name="mostIntervals">Later rests are passed over, so that a live estimate's cost stays the same.</param>
    public static VectorEstimate WithRest(VectorEstimate estimate, UnitRecording recording, int mostIntervals)
    {
        if (SteadyCv.Of(RestingIntervalsMs(recording, estimate.LostAtS, mostIntervals)) is not { } steady)
        {
            return estimate;
        }

        var error = steady.Error;
        estimate = estimate.RestSps is null ? WithRate(estimate, 1000 / steady.MeanMs, error.RateSdSps) : estimate;
        estimate = estimate with { Cv = steady.Cv, CvCi95 = CvRange(error) };
        return steady.CvStar is null && estimate.CvStar is not null
            ? estimate with { CvSource = CvSource.RestAndFit }
            : estimate with { CvStar = steady.CvStar, CvStarCi95 = CvStarRange(error), CvSource = CvSource.Rest };
    }

    /// <summary>From a model, and the intervals that it was fitted to.</summary>
    public static VectorEstimate Modelled(VectorEstimate estimate, Belief belief, Observations intervals)
    {
        var (restSps, sdSps) = (belief.Model.RestSps, belief.Sd(model => model.RestSps));
        var isKnown = sdSps < Math.Max(LargestErrorShare * restSps, LargestErrorSps);
        intervals.Evaluate(belief.Model);

        // CV* is the same at any rate, so a fibre that rests outside the table is measured where it was driven into it.
        var wantedSps = Math.Clamp(restSps, LeastTabledSps, MostTabledSps);
        var sums = new Moments();
        var enough = Math.Min(EnoughIntervals, intervals.Count / 2.0);
        for (var width = NearShare; sums.Weight < enough && width < WidestShare; width *= Widening)
        {
            sums = Near(intervals, wantedSps, width);
        }

        return With(estimate, isKnown ? restSps : null, sdSps, sums);
    }

    /// <summary>
    /// From the intervals alone: all of them if the unit ignores motion, and otherwise those at rest.
    /// </summary>
    public static VectorEstimate Counted(VectorEstimate estimate, KindComparison kinds)
    {
        var (forces, turns) = (kinds.Otolith.Intervals, kinds.Canal.Intervals);
        var levelG = kinds.Otolith.Starts[0].Model.Level;
        var ignoresMotion = !kinds.Responds && !estimate.IsStill;
        var sums = new Moments();
        for (var i = 0; i < forces.Count; i++)
        {
            var isLevel = (forces.Middle(i).Now - levelG).Length < LevelWithinG;
            var isStill = estimate.IsStill
                || turns.Middle(i).Now.Length < Stillness.StillDegPerS / FilterBank.TurnDegPerS;
            if (ignoresMotion || (isLevel && isStill))
            {
                sums.Add(1, forces[i].DurationS, forces[i].DurationS);
            }
        }

        return With(estimate, 1 / sums.MeanIntervalS, sums.Error.RateSdSps, sums);
    }

    /// <summary>The intervals of each rest before any loss, until there are about so many in all.</summary>
    private static IEnumerable<double[]> RestingIntervalsMs(UnitRecording recording, double? lostAtS, int mostIntervals)
    {
        var (spikes, left) = (recording.Spikes, (long)mostIntervals);
        foreach (var (fromS, toS) in Stillness.Rests(recording.Motion))
        {
            var last = spikes.IndexAtOrAfter(fromS) + left;
            var enoughS = last < spikes.Count ? spikes.TimeS((int)last) : toS;
            var intervalsMs = spikes.IntervalsMs(fromS, Math.Min(Math.Min(toS, lostAtS ?? toS), enoughS));
            yield return intervalsMs;
            left -= intervalsMs.Length;
            if (left <= 0)
            {
                break;
            }
        }
    }

    private static Moments Near(Observations intervals, double rateSps, double width)
    {
        var sums = new Moments();
        for (var i = 0; i < intervals.Count; i++)
        {
            ref var item = ref intervals[i];
            var distance = Math.Log(item.PredictedSps / rateSps) / width;
            var isOutlier = Math.Abs(item.Standardized) > OutlierZ && Math.Abs(item.Residual) > OutlierResidual;
            if (!isOutlier && Math.Abs(distance) < 2)
            {
                sums.Add(1 - Math.Abs(distance) / 2, item.PredictedSps * item.DurationS, item.DurationS);
            }
        }

        return sums;
    }

    private static VectorEstimate With(VectorEstimate estimate, double? restSps, double sdSps, Moments sums)
    {
        if (sums.Weight < Thresholds.FewestIntervals / 2.0)
        {
            return estimate;
        }

        var error = sums.Error;
        return (restSps is { } known ? WithRate(estimate, known, sdSps) : estimate) with
        {
            Cv = error.Cv,
            CvCi95 = CvRange(error),
            CvStar = NormalizedCv.Of(error.Cv, error.MeanMs),
            CvStarCi95 = CvStarRange(error),
            CvSource = CvSource.Fit,
        };
    }

    private static Range95 CvRange(CvError error)
    {
        var factor = Math.Exp(Belief.Deviations95 * error.LogSd);
        return new(error.Cv / factor, error.Cv * factor);
    }

    private static Range95? CvStarRange(CvError error) =>
        CvRange(error) is var (low, high) && NormalizedCv.Of(low, error.MeanMs) is { } lowStar
            ? new(lowStar, NormalizedCv.Of(high, error.MeanMs)!.Value)
            : null;

    private static VectorEstimate WithRate(VectorEstimate estimate, double restSps, double sdSps)
    {
        var marginSps = Belief.Deviations95 * sdSps;
        var range = new Range95(Math.Max(0, restSps - marginSps), restSps + marginSps);
        return estimate with { RestSps = restSps, RestCi95 = range };
    }

    private sealed class Moments
    {
        private double _values;
        private double _squares;
        private double _cubes;
        private double _fourths;
        private double _durationS;

        public double Weight { get; private set; }

        public double MeanIntervalS => _durationS / Weight;

        public CvError Error
        {
            get
            {
                var mean = _values / Weight;
                double Moment(double sum, int power) => sum / Weight / Math.Pow(mean, power);
                var variance = Math.Max(0, Moment(_squares, 2) - 1);
                var fourth = Moment(_fourths, 4) - 4 * Moment(_cubes, 3) + 6 * Moment(_squares, 2) - 3;

                // In a train with no scatter, the quotient would be one of rounding errors.
                return new(Math.Sqrt(variance), 1000 * MeanIntervalS, Weight, fourth / (variance * variance + 1e-12));
            }
        }

        /// <param name="value">The interval, in units in which its mean does not depend on the motion.</param>
        public void Add(double weight, double value, double durationS)
        {
            Weight += weight;
            _values += weight * value;
            _squares += weight * value * value;
            _cubes += weight * value * value * value;
            _fourths += weight * value * value * value * value;
            _durationS += weight * durationS;
        }
    }
}
