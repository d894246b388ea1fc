namespace Rig.Models.Numerics;

/// <summary>Summaries that a minority of wild values cannot move.</summary>
internal static class Robust
{
    /// <summary>For a normal density.</summary>
    public const double SdPerMedianDistance = 1.4826;

    /// <summary>Sorts the values.</summary>
    public static double Median(Span<double> values)
    {
        values.Sort();
        return (values[(values.Length - 1) / 2] + values[values.Length / 2]) / 2;
    }

    /// <summary>The median, and the SD that the median distance from it implies. Overwrites the values.</summary>
    public static (double Median, double Sd) MedianAndSd(Span<double> values)
    {
        var median = Median(values);
        foreach (ref var value in values)
        {
            value = Math.Abs(value - median);
        }

        return (median, SdPerMedianDistance * Median(values));
    }
}
