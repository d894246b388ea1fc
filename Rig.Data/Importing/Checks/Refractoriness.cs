namespace Rig.Data.Importing.Checks;

/// <summary>
/// Reads a train's shortest intervals. One cell has none. A spike that was counted twice leaves a heap of them and then
/// none for a while, and cells that were pooled leave them evenly spread.
/// </summary>
internal static class Refractoriness
{
    /// <summary>Two pooled cells, mixed four to one, give this share of a random train's short intervals.</summary>
    private const double PooledShare = 0.32;

    /// <summary>Above this the train is as good as random: many cells, or noise, or a simulation.</summary>
    private const double RandomShare = 0.8;

    private const double WindowS = 0.002;
    private const double LongestDeadTimeS = 0.00105;
    private const double FastestSps = 250;
    private const int FewestShort = 12;
    private const int RateReach = 10;

    /// <summary>A discriminator that fires again on a spike's later phase does so within these times.</summary>
    private static readonly double[] EchoesS = [0.0016, 0.001];

    public static void DropEchoes(SpikeList unit, ImportNotes notes)
    {
        var timesS = unit.TimesS;
        foreach (var echoS in EchoesS)
        {
            var echoes = Intervals(timesS, 0, echoS);
            var justLonger = Intervals(timesS, echoS, 2 * echoS);
            var clearlyLonger = Intervals(timesS, 4 * echoS, double.PositiveInfinity);
            var isHeap = justLonger == 0 ? echoes > 0 : echoes > 4 * justLonger + 5;
            if (isHeap && clearlyLonger > Math.Max(FewestShort, (timesS.Count - echoes) / 2))
            {
                unit.RemoveWithin(echoS);
                notes.Warn($"dropped {ImportNotes.Count(echoes, "spike")} of {unit.Title} that came within "
                    + $"{1000 * echoS:0.#} ms of another, and so were counted twice. No cell fires that fast: "
                    + "check the discriminator or the sorter for double counting.", unit: unit.Name);
                return;
            }
        }
    }

    public static void CheckIsOneCell(SpikeList unit, ImportNotes notes)
    {
        if (ShortIntervals(unit.TimesS) is not { } found || found.Share < PooledShare)
        {
            return;
        }

        var evidence = $"{found.Count} of its intervals are under {1000 * found.UnderS:0.#} ms, "
            + "with no refractory period";
        if (found.Share < RandomShare)
        {
            notes.ForbidFit(unit.Name, $"Two or more cells are pooled in this train: {evidence}. "
                + "A fit would blend them. Sort the spikes into single units.");
        }

        notes.Warn($"{unit.Title} seems to be several cells pooled: {evidence}.", unit: unit.Name);
    }

    /// <summary>
    /// Whether trains share one refractory period, as parts of one cell do. False if they have too few spikes.
    /// </summary>
    public static bool AreOneCell(IEnumerable<SpikeList> parts)
    {
        const double AvoidedShare = 0.2;
        const int MostCompared = 100;

        // The pairs that are a little further apart show how many would fall in one window by chance.
        const int ControlWindows = 25;
        var spikes = parts.SelectMany((part, i) => part.TimesS.Select(timeS => (TimeS: timeS, Part: i))).Order()
            .ToList();
        var (near, control) = (0, 0);
        for (var i = 1; i < spikes.Count; i++)
        {
            for (var j = i - 1; j >= Math.Max(0, i - MostCompared); j--)
            {
                var apartS = spikes[i].TimeS - spikes[j].TimeS;
                if (apartS >= (1 + ControlWindows) * WindowS)
                {
                    break;
                }

                var differ = spikes[i].Part != spikes[j].Part;
                near += differ && apartS < WindowS ? 1 : 0;
                control += differ && apartS >= WindowS ? 1 : 0;
            }
        }

        var byChance = (double)control / ControlWindows;
        return byChance >= FewestShort && near < AvoidedShare * byChance;
    }

    private static int Intervals(ReadOnlySpan<double> timesS, double fromS, double toS)
    {
        var count = 0;
        for (var i = 1; i < timesS.Length; i++)
        {
            var intervalS = timesS[i] - timesS[i - 1];
            count += intervalS >= fromS && intervalS < toS ? 1 : 0;
        }

        return count;
    }

    /// <summary>
    /// The intervals just past the recorder's dead time, as a share of those that a random train of the same rate
    /// would have. Null if they are few, or thin out toward zero as one irregular cell's do.
    /// </summary>
    private static (int Count, double UnderS, double Share)? ShortIntervals(ReadOnlySpan<double> timesS)
    {
        // A little less, so that rounding cannot put a stamp on the wrong side of an edge.
        const double SlackS = 1e-6;
        const double LeastEvenness = 0.6;
        var deadS = double.PositiveInfinity;
        for (var i = 1; i < timesS.Length; i++)
        {
            deadS = Math.Min(deadS, timesS[i] - timesS[i - 1] - SlackS);
        }

        if (!(deadS < LongestDeadTimeS))
        {
            return null;
        }

        var byChance = ShortByChance(timesS);
        var earlier = Intervals(timesS, deadS, deadS + WindowS / 2);
        var later = Intervals(timesS, deadS + WindowS / 2, deadS + WindowS);
        var isSlowEnough = byChance < timesS.Length * (1 - Math.Exp(-WindowS * FastestSps));
        var isEven = Math.Min(earlier, later) > LeastEvenness * Math.Max(earlier, later);
        return isSlowEnough && earlier >= FewestShort && isEven
            ? (earlier + later, deadS + WindowS, (earlier + later) / byChance)
            : null;
    }

    private static double ShortByChance(ReadOnlySpan<double> timesS)
    {
        var count = 0.0;
        for (var i = 1; i < timesS.Length; i++)
        {
            var (first, last) = (Math.Max(0, i - RateReach), Math.Min(timesS.Length - 1, i + RateReach));
            count += 1 - Math.Exp(-WindowS * (last - first) / (timesS[last] - timesS[first]));
        }

        return count;
    }
}
