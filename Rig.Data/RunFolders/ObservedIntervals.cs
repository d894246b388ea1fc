using Rig.Models.Recordings;

namespace Rig.Data.RunFolders;

/// <summary>The spans of a run within which the spikes follow each other with none lost.</summary>
internal static class ObservedIntervals
{
    /// <summary>
    /// Every spike lies in one span. One that was recorded during a gap has a span of no length to itself.
    /// </summary>
    public static List<(double StartS, double EndS)> Of(SpikeTrain spikes, IEnumerable<RecordedGap> gaps, double endS)
    {
        var spans = new List<(double, double)>();
        var fromS = spikes.Count > 0 ? Math.Min(0, spikes.TimeS(0)) : 0;
        endS = spikes.Count > 0 ? Math.Max(endS, spikes.TimeS(spikes.Count - 1)) : endS;
        foreach (var cut in Cuts(spikes, gaps).Where(cut => cut.StartS < endS).Order())
        {
            if (cut.StartS >= fromS)
            {
                Keep(fromS, cut.StartS);
            }

            for (var i = spikes.IndexAtOrAfter(Math.Max(fromS, Math.BitIncrement(cut.StartS)));
                i < spikes.Count && spikes.TimeS(i) < cut.EndS; i++)
            {
                Keep(spikes.TimeS(i), spikes.TimeS(i));
            }

            fromS = Math.Max(fromS, cut.EndS);
        }

        Keep(fromS, endS);
        return spans;

        void Keep(double startS, double stopS)
        {
            var next = spikes.IndexAtOrAfter(startS);
            var holdsSpike = next < spikes.Count && spikes.TimeS(next) <= stopS;
            if (startS < stopS || holdsSpike)
            {
                spans.Add((startS, stopS));
            }
        }
    }

    /// <summary>
    /// The recorded gaps, and the whole of any broken interval that they do not explain, as at a damaged line.
    /// </summary>
    private static List<(double StartS, double EndS)> Cuts(SpikeTrain spikes, IEnumerable<RecordedGap> gaps)
    {
        var cuts = gaps.Where(gap => gap.EndS > gap.StartS).Select(gap => (gap.StartS, gap.EndS)).Order().ToList();
        var (recorded, next) = (cuts.Count, 0);
        for (var i = 1; i < spikes.Count; i++)
        {
            while (next < recorded && cuts[next].EndS <= spikes.TimeS(i - 1))
            {
                next++;
            }

            if (!spikes.EndsInterval(i) && !(next < recorded && cuts[next].StartS < spikes.TimeS(i)))
            {
                cuts.Add((spikes.TimeS(i - 1), spikes.TimeS(i)));
            }
        }

        return cuts;
    }
}
