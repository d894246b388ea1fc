namespace Rig.Models.Intervals;

/// <summary>The Wald–Wolfowitz test that intervals above and below their median come in random order.</summary>
internal static class RunsTest
{
    /// <summary>
    /// Two-sided, by the normal approximation. Intervals at the median are left out; null if too few remain on a side.
    /// </summary>
    public static double? P(double[] intervalsMs, IntervalSample sample)
    {
        var medianMs = (sample.ValueAtRankMs(sample.Count / 2) + sample.ValueAtRankMs((sample.Count + 1) / 2)) / 2;
        var (above, below, runs, previous) = (0, 0, 0, 0);
        foreach (var intervalMs in intervalsMs)
        {
            var (isAbove, isBelow) = (intervalMs - medianMs > 1e-6 ? 1 : 0, medianMs - intervalMs > 1e-6 ? 1 : 0);
            var side = isAbove - isBelow;
            (above, below) = (above + isAbove, below + isBelow);
            if (side != 0)
            {
                (runs, previous) = (runs + (side != previous ? 1 : 0), side);
            }
        }

        if (Math.Min(above, below) < 5)
        {
            return null;
        }

        var changes = 2.0 * above * below / (above + below);
        var z = (runs - 1 - changes) / Math.Sqrt(changes * (changes - 1) / (above + below - 1));
        return 2 * Math.Exp(Faddeeva.LogNormalCdf(-Math.Abs(z)));
    }
}
