namespace Rig.Models.Intervals;

/// <summary>
/// CV*: the CV that a squirrel-monkey afferent would have at a mean interval of 15 ms (Goldberg, Smith and Fernández
/// 1984).
/// </summary>
internal static class NormalizedCv
{
    private static readonly double[] MeansMs =
        [5, 5.5, 6, 6.5, 7, 7.5, 12.5, 17.5, 22.5, 27.5, 32.5, 37.5, 42.5, 47.5, 52.5];
    private static readonly double[] Factors =
        [.36, .40, .46, .53, .55, .56, .84, 1.15, 1.49, 1.66, 1.68, 1.80, 1.82, 1.88, 1.93];
    private static readonly double[] Powers =
        [.63, .66, .73, .79, .80, .81, .97, 1.02, 1.04, 1.01, .96, .93, .91, .90, .89];

    /// <summary>Null for a mean outside the table.</summary>
    public static double? Of(double cv, double meanMs)
    {
        for (var i = 1; i < MeansMs.Length && meanMs >= MeansMs[0]; i++)
        {
            if (meanMs <= MeansMs[i])
            {
                var fraction = (meanMs - MeansMs[i - 1]) / (MeansMs[i] - MeansMs[i - 1]);
                return Math.Pow(
                    cv / double.Lerp(Factors[i - 1], Factors[i], fraction),
                    1 / double.Lerp(Powers[i - 1], Powers[i], fraction));
            }
        }

        return null;
    }
}
