using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Figures;

/// <summary>Means over a short time. What a gap hides, or no law predicts, is NaN.</summary>
internal sealed record RateBin(double TimeS, Pose Pose, double RateSps, double PredictedSps, double Shear);

/// <summary>The measured rate beside the predicted one.</summary>
internal static class RateBins
{
    private const int SamplesPerBin = 4;

    /// <summary>Bins lie on multiples of their width, so a live trace does not shimmer. Over a long span they are spaced out.</summary>
    public static List<RateBin> Over(UnitRecording recording, RateLaw? law, double fromS, double toS, double widthS, int maxBins)
    {
        var bins = new List<RateBin>();
        var first = (long)Math.Ceiling(Math.Max(fromS, recording.Motion.StartS) / widthS);
        var end = (long)Math.Floor(Math.Min(toS, recording.Motion.EndS) / widthS);
        for (var (index, stride) = (first, Math.Max(1, (end - first + maxBins - 1) / maxBins)); index < end && recording.Motion.Count > 0; index += stride)
        {
            var (startS, endS) = (index * widthS, (index + 1) * widthS);
            var (predictedSps, shear) = Predicted(recording.Motion, law, startS, endS);
            bins.Add(new RateBin((startS + endS) / 2, recording.Motion.At((startS + endS) / 2).Pose, MeasuredSps(recording, startS, endS), predictedSps, shear));
        }

        return bins;
    }

    public static (double RateSps, double Shear) Predicted(MotionTrack motion, RateLaw? law, double fromS, double toS)
    {
        if (law is null)
        {
            return (double.NaN, double.NaN);
        }

        var (rateSps, meanShear) = (0.0, 0.0);
        var samples = Math.Clamp((int)((toS - fromS) / MotionTrack.StepS), 1, SamplesPerBin);
        for (var i = 0; i < samples; i++)
        {
            var sample = motion.At(fromS + (i + 0.5) / samples * (toS - fromS));
            var shear = law.Shear(sample.FeltG, sample.FeltRateGPerS);
            (rateSps, meanShear) = (rateSps + law.RateSps(shear) / samples, meanShear + shear / samples);
        }

        return (rateSps, meanShear);
    }

    /// <summary>Counts intervals with their fractions, which is free of the rounding noise of counting spikes.</summary>
    public static double MeasuredSps(UnitRecording recording, double fromS, double toS)
    {
        var spikes = recording.Spikes;
        var (first, last) = (spikes.IndexAtOrAfter(fromS), spikes.IndexAtOrAfter(toS));
        if (spikes.Count < 2)
        {
            return (last - first) / (toS - fromS);
        }

        // The interval that is still open at either end is unknown, until it has lasted long enough to count as silence.
        var (startsS, endsS) = (spikes.TimeS(0), spikes.TimeS(spikes.Count - 1));
        if ((first == 0 && startsS - recording.Motion.StartS < 3 * (spikes.TimeS(1) - startsS))
            || (last == spikes.Count && recording.Motion.EndS - endsS < 3 * (endsS - spikes.TimeS(spikes.Count - 2))))
        {
            return double.NaN;
        }

        var intervals = 0.0;
        for (var i = Math.Max(first, 1); i <= Math.Min(last, spikes.Count - 1); i++)
        {
            var (openS, closeS) = (spikes.TimeS(i - 1), spikes.TimeS(i));
            intervals += !spikes.EndsInterval(i) ? double.NaN : closeS > openS ? (Math.Min(closeS, toS) - Math.Max(openS, fromS)) / (closeS - openS) : 1;
        }

        return intervals / (toS - fromS);
    }
}
