using Rig.Models.Recordings;

namespace Rig.Engine.Live;

/// <summary>The unit's rate over the last second, and its regularity over the last two.</summary>
/// <param name="Cv">Null with too few intervals.</param>
internal readonly record struct RecentFiring(double RateSps, double? Cv)
{
    private const int FewestIntervals = 5;

    public static RecentFiring Of(SpikeTrain? spikes, double nowS)
    {
        if (spikes is null || nowS <= 0)
        {
            return default;
        }

        var rateSps = (spikes.Count - spikes.IndexAtOrAfter(Math.Max(0, nowS - 1))) / Math.Min(nowS, 1);
        var intervalsMs = spikes.IntervalsMs(nowS - 2);

        // From differences between neighbours, so that a rate that is changing with tilt does not count as
        // irregularity.
        var sum = 0.0;
        for (var i = 1; i < intervalsMs.Length; i++)
        {
            sum += Math.Pow(intervalsMs[i] - intervalsMs[i - 1], 2);
        }

        var sdMs = Math.Sqrt(sum / 2 / (intervalsMs.Length - 1));
        return new RecentFiring(rateSps, intervalsMs.Length < FewestIntervals ? null : sdMs / intervalsMs.Average());
    }
}
