using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>
/// Extra spikes at one moment of each cycle, such as a motor's reversal or a tugged lead gives. They pass for a
/// response, but no cell's rate rises and falls so sharply in a sine.
/// </summary>
/// <param name="SpikesPerCycle">How many more spikes the peak has than the busiest moment nearby.</param>
internal sealed record NarrowPeak(double Hz, double SpikesPerCycle, double WidthS)
{
    public const int FewestCycles = 6;

    private const int Bins = 256;

    /// <summary>In a quicker sine a real fibre may lock to the cycle.</summary>
    private const double FastestHz = 5;

    public string Finding =>
        $"The spikes are locked to one moment of the motion: each {Hz:G3} Hz cycle has a narrow peak of about "
        + $"{SpikesPerCycle:0.#} extra spikes in {1000 * WidthS:0} ms. That is an artefact, and no cell's response.";

    /// <summary>Null if there is none.</summary>
    public static NarrowPeak? Of(SpikeTrain spikes, double hz, IReadOnlyList<double> cycleStartsS)
    {
        const double LeastExtra = 0.6, LeastRatio = 1.4, LeastVariance = 0.2, LeastT = 6;
        var cycles = cycleStartsS.Count;
        if (cycles < FewestCycles || hz > FastestHz)
        {
            return null;
        }

        var folded = new int[Bins];
        foreach (var startS in cycleStartsS)
        {
            for (var i = spikes.IndexAtOrAfter(startS); i < spikes.Count && spikes.TimeS(i) < startS + 1 / hz; i++)
            {
                folded[(int)((spikes.TimeS(i) - startS) * hz * Bins) % Bins]++;
            }
        }

        NarrowPeak? best = null;
        foreach (var width in (int[])[2, 4, 8, 16, 24])
        {
            int Sum(int first) => Enumerable.Range(first + Bins, width).Sum(bin => folded[bin % Bins]);

            // A regular fibre that keeps step with the cycle has another peak an interval away.
            var reach = Math.Clamp(2 * Bins * cycles / Math.Max(1, folded.Sum()), 2 * width, Bins / 3);
            var peak = Enumerable.Range(0, Bins).MaxBy(Sum);
            var flank = Enumerable.Range(width, reach - width).SelectMany(by => (int[])[peak - by, peak + by])
                .MaxBy(Sum);
            double[] extras =
                [.. cycleStartsS.Select(startS => Count(startS, peak, width) - Count(startS, flank, width))];
            var extra = extras.Average();
            var variance = Math.Max(LeastVariance, extras.Sum(each => Math.Pow(each - extra, 2)) / (cycles - 1));
            if (extra > Math.Max(LeastExtra, LeastT * Math.Sqrt(variance / cycles))
                && Sum(peak) > LeastRatio * Sum(flank)
                && !(extra < 1.1 * best?.SpikesPerCycle))
            {
                best = new NarrowPeak(hz, extra, width / hz / Bins);
            }
        }

        return best;

        double Count(double startS, int first, int width) =>
            spikes.IndexAtOrAfter(startS + (first + width) / hz / Bins)
                - spikes.IndexAtOrAfter(startS + first / hz / Bins);
    }
}
