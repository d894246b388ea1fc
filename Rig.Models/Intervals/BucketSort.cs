using System.Runtime.CompilerServices;

namespace Rig.Models.Intervals;

/// <summary>
/// Sorts positive numbers by the leading bits in which they differ. It stands in for Array.Sort, whose form for doubles is
/// not compiled ahead of time, and which then costs a short command more than its fits do.
/// </summary>
internal static class BucketSort
{
    private const int SmallBucket = 24;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Sorted(double[] values)
    {
        // Positive doubles rise with their bits.
        var (lowest, highest) = (long.MaxValue, 0L);
        foreach (var value in values)
        {
            (lowest, highest) = (Math.Min(lowest, BitConverter.DoubleToInt64Bits(value)), Math.Max(highest, BitConverter.DoubleToInt64Bits(value)));
        }

        if (highest <= lowest)
        {
            return values;
        }

        var shift = (int)Math.Max(0, long.Log2(highest - lowest) - long.Log2(values.Length));
        var (sorted, ends) = (new double[values.Length], new int[((highest - lowest) >> shift) + 2]);
        foreach (var value in values)
        {
            ends[((BitConverter.DoubleToInt64Bits(value) - lowest) >> shift) + 1]++;
        }

        for (var bucket = 1; bucket < ends.Length; bucket++)
        {
            ends[bucket] += ends[bucket - 1];
        }

        foreach (var value in values)
        {
            sorted[ends[(BitConverter.DoubleToInt64Bits(value) - lowest) >> shift]++] = value;
        }

        for (int bucket = 0, start = 0; bucket < ends.Length; start = ends[bucket++])
        {
            if (ends[bucket] - start > SmallBucket)
            {
                Sorted(sorted[start..ends[bucket]]).CopyTo(sorted, start);
            }
        }

        InsertionSort(sorted);
        return sorted;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void InsertionSort(double[] values)
    {
        for (var i = 1; i < values.Length; i++)
        {
            var (value, at) = (values[i], i);
            for (; at > 0 && values[at - 1] > value; at--)
            {
                values[at] = values[at - 1];
            }

            values[at] = value;
        }
    }
}
