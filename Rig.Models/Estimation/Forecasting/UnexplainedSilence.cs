using Rig.Models.Estimation.Fitting;
using Rig.Models.Recordings;

namespace Rig.Models.Estimation.Forecasting;

/// <summary>
/// Tells a silence that means the unit is gone from one that its tuning or its irregularity explains.
/// </summary>
internal static class UnexplainedSilence
{
    private const double ShortestS = 1;
    private const double PieceS = 0.1;
    private const int MaxPieces = 64;
    private const int RecentIntervals = 8;

    /// <summary>Enough for a Poisson unit, and few enough to notice within 2 s at 5 spikes/s.</summary>
    private const double MostMissingSpikes = 8;

    /// <summary>Whether the unit should surely have fired between one of its spikes and a later time.</summary>
    public static bool Follows(UnitRecording recording, FibreFit? fit, int spike, double toS)
    {
        var fromS = recording.Spikes.TimeS(spike);
        if (!(toS - fromS >= ShortestS))
        {
            return false;
        }

        var forecaster = new RateForecaster(fit, recording.Motion);
        var (seenSps, gain) = Recent(recording.Spikes, forecaster, spike);
        var lastFelt = recording.Motion.At(fromS).FeltG;
        var pieces = (int)Math.Min(MaxPieces, (toS - fromS) / PieceS);
        var (missing, slowestSps) = (0.0, double.PositiveInfinity);
        for (var piece = 0; piece < pieces; piece++)
        {
            var timeS = fromS + (piece + 0.5) * (toS - fromS) / pieces;
            if (forecaster.At(timeS) is { } forecast)
            {
                var movedG = recording.Motion.At(timeS).FeltG - lastFelt;
                var lowSps = double.IsNaN(movedG.X)
                    ? forecast.LowSps
                    : forecaster.LowSpsGiven(forecast, seenSps, movedG);
                missing += gain * lowSps * (toS - fromS) / pieces;
                slowestSps = Math.Min(slowestSps, forecast.BestSps);
            }
        }

        const double RegularMissingSpikes = 4.5, SpikesPerScatter = 8;
        var scatter = forecaster.ScatterAt(slowestSps);
        var chanceSpikes = Math.Min(MostMissingSpikes, RegularMissingSpikes + SpikesPerScatter * scatter);

        // Slow firing is too irregular to judge by, so the longer the silence the more spikes it must lack.
        const double TrustedFromSps = 2, LongFromS = 2, MostExtraS = 10;
        return missing > chanceSpikes + TrustedFromSps * Math.Clamp(toS - fromS - LongFromS, 0, MostExtraS);
    }

    /// <summary>
    /// A low estimate of the rate just before a spike, and the share of its prediction that the unit was keeping up.
    /// A unit that fades into its null faster than the fit expects is not lost.
    /// </summary>
    private static (double SeenSps, double Gain) Recent(SpikeTrain spikes, RateForecaster forecaster, int spike)
    {
        var first = spike;
        while (first > spike - RecentIntervals && spikes.EndsInterval(first))
        {
            first--;
        }

        var (count, spanS) = (spike - first, spikes.TimeS(spike) - spikes.TimeS(first));
        if (count < RecentIntervals / 2 || !(spanS > 0)
            || forecaster.At(spikes.TimeS(spike) - spanS / 2) is not { } middle)
        {
            return (0, 1);
        }

        var chance = 1 + 2 * forecaster.ScatterAt(count / spanS) / Math.Sqrt(count);
        var seenSps = Math.Min(count / spanS, 1.5 / (spikes.TimeS(spike) - spikes.TimeS(spike - 1)));
        return (seenSps / chance, Math.Min(1, chance * count / spanS / middle.LowSps));
    }
}
