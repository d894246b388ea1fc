using Rig.Models.Recordings;

namespace Rig.Models.Estimation.Observing;

/// <summary>Pools runs of whole intervals into mean rates, which a missed or false spike barely changes.</summary>
internal static class MeanRates
{
    private const int UsualBins = 200;
    private const int MostBins = 1200;

    /// <summary>Longer bins would average quick motion away.</summary>
    private const int MostQuickBins = 3000;

    private const int LeastIntervals = 2;
    private const double LeastBinS = 0.08;

    /// <summary>A bin spans at most this much of a cycle of the motion.</summary>
    private const double MostCycles = 0.17;

    /// <summary>
    /// Every bin starts with the same precision. The bins depend on the intervals alone, not on the sense.
    /// </summary>
    public static Observations Of(Observations intervals, double motionHz)
    {
        var totalS = 0.0;
        for (var i = 0; i < intervals.Count; i++)
        {
            totalS += intervals[i].DurationS;
        }

        var usualS = Math.Max(totalS / UsualBins, LeastBinS);
        var mostBins = intervals.QuickCount == 0 ? MostBins : MostQuickBins;
        var binS = Math.Max(totalS / mostBins, Math.Min(usualS, MostCycles / motionHz));
        var bins = new Observations(Math.Min(intervals.Count, (int)(totalS / binS) + 2), RateScale.Root);
        var (first, durationS, mean) = (0, 0.0, default(FilterBank));
        for (var i = 0; i < intervals.Count; i++)
        {
            foreach (ref readonly var piece in intervals.Pieces(i))
            {
                var pieceS = intervals[i].DurationS / intervals[i].Pieces;
                durationS += pieceS;
                mean = FilterBank.Lerp(mean, piece, (float)(pieceS / durationS));
            }

            var count = i + 1 - first;
            var isFull = durationS >= binS && (count >= LeastIntervals || durationS > 2 * binS);
            var isOnlyBin = bins.Count == 0 && i == intervals.Count - 1;
            if (isFull || isOnlyBin)
            {
                bins.Add(intervals[first].StartS, durationS, count / durationS, [mean], intervals[i].IsQuick);
                (first, durationS) = (i + 1, 0);
            }
        }

        return bins;
    }
}
