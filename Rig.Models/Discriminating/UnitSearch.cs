namespace Rig.Models.Discriminating;

/// <summary>Peaks of one shape and height, in order of time.</summary>
internal sealed record PeakGroup(Template Template, List<Peak> Members)
{
    public double SpanS => Members[^1].TimeS - Members[0].TimeS;
}

/// <summary>Looks among recent peaks for the largest group that could be a cell.</summary>
internal static class UnitSearch
{
    /// <summary>Only peaks this far out of the noise are searched, and a unit's mean must lie further out.</summary>
    public const double PeakSds = 4, UnitSds = 5;

    /// <summary>A group must last this long, which is longer than a knock on the table rings.</summary>
    private const double ShortestS = 0.5;

    private const int FewestPeaks = 8, MostSeeds = 40, MostSteps = 20;

    private static readonly double[] MainsHalfCyclesS = [1 / 100.0, 1 / 120.0];

    public static PeakGroup? Largest(List<Peak> peaks, double noiseSd)
    {
        var tried = new HashSet<Peak>(ReferenceEqualityComparer.Instance);
        var seeds = peaks.Where(peak => peak.Size >= UnitSds * noiseSd).OrderByDescending(peak => peak.Size);
        PeakGroup? largest = null;
        foreach (var seed in seeds.Where(tried.Add).Take(peaks.Count < FewestPeaks ? 0 : MostSeeds))
        {
            if (seed.Size < largest?.Template.Size)
            {
                break;
            }

            var group = Settle(new Template(seed.Shape), peaks, tried);
            var isUnit = group.Members.Count >= FewestPeaks && group.Template.Size >= UnitSds * noiseSd;
            if (isUnit && !(group.Template.Size <= largest?.Template.Size) && !KeepsTimeWithMains(group.Members))
            {
                largest = group;
            }
        }

        return largest?.SpanS >= ShortestS ? largest : null;
    }

    /// <summary>
    /// Moves a template to the mean of the peaks that are like it, until it rests. In the tail of the noise it slides
    /// down, and so only a true heap of heights holds it.
    /// </summary>
    private static PeakGroup Settle(Template template, List<Peak> peaks, HashSet<Peak> tried)
    {
        List<Peak> members = [];
        for (var step = 0; step < MostSteps; step++)
        {
            var (before, mean) = (members.Count, new float[Waveform.Points]);
            members = peaks.FindAll(template.Resembles);
            tried.UnionWith(members);
            if (members.Count == before || members.Count == 0)
            {
                break;
            }

            for (var i = 0; i < members.Count; i++)
            {
                Waveform.Blend(mean, members[i].Shape, 1.0 / (i + 1));
            }

            template = new Template(mean);
        }

        return new(template, members);
    }

    private static bool KeepsTimeWithMains(List<Peak> peaks)
    {
        const double ToleranceS = 0.0001, LockedShare = 0.7;
        var intervalsS = peaks.Zip(peaks.Skip(1), (one, next) => next.TimeS - one.TimeS).ToList();
        return MainsHalfCyclesS.Any(halfS => LockedShare * intervalsS.Count
            < intervalsS.Count(intervalS => Math.Abs(Math.IEEERemainder(intervalS, halfS)) < ToleranceS));
    }
}
