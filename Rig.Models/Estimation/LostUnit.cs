using System.Runtime.CompilerServices;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation;

/// <summary>Finds the time after which a recording no longer holds the unit.</summary>
internal static class LostUnit
{
    /// <summary>The log likelihood by which noise must beat the unit.</summary>
    private const double Evidence = 20;

    /// <summary>Even a Poisson unit skips this many spikes only once in 160,000 intervals.</summary>
    private const double MissingSpikes = 12;

    /// <summary>Near the null the prediction may be wrong by this much.</summary>
    private const double DoubtSps = 2;

    /// <summary>The start of a final stretch that random triggers at a steady rate explain far better than the fit does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double? NoiseFromS(IntervalFit fit)
    {
        var data = fit.Data;
        double? fromS = null;
        double best = Evidence, durationS = 0, logDurations = 0, unit = 0;
        for (var i = data.Count - 1; i >= VectorEstimator.FewestIntervals; i--)
        {
            // Both likelihoods are densities of the log interval.
            var count = data.Count - i;
            durationS += data[i].DurationS;
            logDurations += Math.Log(data[i].DurationS / data[i].Precision);
            unit -= fit.Noise.Loss.At(data[i].Standardized).Loss;
            var advantage = count * (Math.Log(count / durationS) - 1) + logDurations - unit;
            if (advantage > best)
            {
                (best, fromS) = (advantage, data[i - 1].EndS);
            }
        }

        return fromS;
    }

    /// <summary>The start of a final silence, broken by a few stray triggers at most, in which the law expects many spikes.</summary>
    public static double? SilentFromS(UnitRecording recording, RateLaw law)
    {
        const int MaxStrays = 5;
        var (spikes, toS) = (recording.Spikes, recording.Motion.EndS);
        double? fromS = null;
        var last = spikes.IndexAtOrAfter(toS) - 1;
        if (last < spikes.Count - 1 && !spikes.EndsInterval(last + 1))
        {
            return null;
        }

        for (var spike = last; spike >= Math.Max(0, last - MaxStrays); spike--)
        {
            fromS = ExpectedSpikes(recording.Motion, law, spikes.TimeS(spike), toS) > MissingSpikes * (1 + last - spike) ? spikes.TimeS(spike) : fromS;
            toS = spikes.TimeS(spike);
            if (!spikes.EndsInterval(spike))
            {
                break;
            }
        }

        return fromS;
    }

    private static double ExpectedSpikes(MotionTrack motion, RateLaw law, double fromS, double toS)
    {
        var pieces = (int)Math.Clamp((toS - fromS) / 0.1, 1, 200);
        var expected = 0.0;
        for (var piece = 0; piece < pieces; piece++)
        {
            var sample = motion.At(fromS + (piece + 0.5) * (toS - fromS) / pieces);
            expected += sample.IsKnown ? Math.Max(0, law.RateSps(sample.FeltG, sample.FeltRateGPerS) - DoubtSps) * (toS - fromS) / pieces : 0;
        }

        return expected;
    }
}
