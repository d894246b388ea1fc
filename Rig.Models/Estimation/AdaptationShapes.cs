namespace Rig.Models.Estimation;

/// <summary>
/// What adaptation would add to each block's log rate. An adapting unit overshoots by a share of how far its rate is
/// from its own recent mean, and a few fixed memories together stand for any time constant between them.
/// </summary>
internal static class AdaptationShapes
{
    public const int Count = 4;

    /// <summary>The prior standard deviation of each share.</summary>
    public const double ShareSd = 0.1;

    private static ReadOnlySpan<double> MemoriesS => [1.5, 4, 10, 25];

    /// <summary><see cref="Count"/> values for each block. The unit is taken to have adapted to its first pose.</summary>
    public static double[] Of(ScoreBlocks blocks)
    {
        var shapes = new double[blocks.Count * Count];
        for (var memory = 0; memory < Count; memory++)
        {
            var recentSps = blocks.RateSps(0);
            for (var block = 0; block < blocks.Count; block++)
            {
                var (rateSps, memories) = (blocks.RateSps(block), blocks.DurationS(block) / MemoriesS[memory] + 1e-6);
                var forgotten = 1 - Math.Exp(-memories);

                // Near silence the log rate is too far from linear for a larger value to mean anything.
                shapes[block * Count + memory] = Math.Max((1 - recentSps / rateSps) * forgotten / memories, -5);
                recentSps += forgotten * (rateSps - recentSps);
            }
        }

        return shapes;
    }
}
