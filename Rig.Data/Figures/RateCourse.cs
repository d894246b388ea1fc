using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Figures;

/// <summary>Means over a short time. What a gap hides, or no fit predicts, is NaN.</summary>
internal sealed record TimeBin(double TimeS, Pose Pose, double RateSps, double PredictedSps, double Stimulus);

/// <summary>The measured rate beside the predicted one.</summary>
internal static class RateCourse
{
    /// <summary>A wait of this many times the interval beside it is silence.</summary>
    private const double SilentIntervals = 3;

    /// <summary>Few enough that the arrays behind their predictions are soon collected.</summary>
    private const int BinsAtOnce = 1024;

    /// <summary>
    /// Bins lie on multiples of their width, so a live trace does not shimmer. Over a long span they are spaced out.
    /// </summary>
    public static IEnumerable<(double FromS, double ToS)> Spans(
        MotionTrack motion, double fromS, double toS, double widthS, int maxBins)
    {
        var first = (long)Math.Ceiling(Math.Max(fromS, motion.StartS) / widthS);
        var end = (long)Math.Floor(Math.Min(toS, motion.EndS) / widthS);
        var stride = Math.Max(1, (end - first + maxBins - 1) / maxBins);
        for (var index = first; index < end && motion.Count > 0; index += stride)
        {
            yield return (index * widthS, (index + 1) * widthS);
        }
    }

    /// <summary>Worked out as they are asked for, so that a long run's bins need not all be held.</summary>
    public static IEnumerable<TimeBin> Over(FittedUnit unit, IEnumerable<(double FromS, double ToS)> spans)
    {
        var motion = unit.Recording.Motion;
        return spans.Chunk(BinsAtOnce).SelectMany(some => some.Zip(unit.PredictedSps(some), Bin));

        TimeBin Bin((double, double) span, double predictedSps)
        {
            var (startS, endS) = span;
            var timeS = (startS + endS) / 2;
            var measuredSps = endS > unit.HeardUntilS ? double.NaN : MeasuredSps(unit.Recording, startS, endS);
            return new TimeBin(timeS, motion.At(timeS).Pose, measuredSps, predictedSps, unit.Stimulus(startS, endS));
        }
    }

    /// <summary>
    /// Counts intervals with their fractions, which is free of the rounding noise of counting spikes.
    /// </summary>
    public static double MeasuredSps(UnitRecording recording, double fromS, double toS)
    {
        var spikes = recording.Spikes;
        var (first, last) = (spikes.IndexAtOrAfter(fromS), spikes.IndexAtOrAfter(toS));

        // A fibre's motion can begin before its first step, while no spikes were being recorded.
        var heardFromS = recording.Steps is [var step, ..] ? step.StartS : recording.Motion.StartS;
        if (last == 0 && toS <= heardFromS)
        {
            return double.NaN;
        }

        if (spikes.Count < 2)
        {
            return (last - first) / (toS - fromS);
        }

        // The interval that is still open at either end is unknown, unless it is silence.
        var (startsS, endsS) = (spikes.TimeS(0), spikes.TimeS(spikes.Count - 1));
        var isOpenBefore = startsS - heardFromS < SilentIntervals * (spikes.TimeS(1) - startsS);
        var isOpenAfter = recording.Motion.EndS - endsS < SilentIntervals * (endsS - spikes.TimeS(spikes.Count - 2));
        if ((first == 0 && isOpenBefore) || (last == spikes.Count && isOpenAfter))
        {
            return double.NaN;
        }

        var intervals = 0.0;
        for (var i = Math.Max(first, 1); i <= Math.Min(last, spikes.Count - 1); i++)
        {
            var (openS, closeS) = (spikes.TimeS(i - 1), spikes.TimeS(i));
            intervals += !spikes.EndsInterval(i) ? double.NaN
                : closeS > openS ? (Math.Min(closeS, toS) - Math.Max(openS, fromS)) / (closeS - openS)
                : 1;
        }

        return intervals / (toS - fromS);
    }
}
