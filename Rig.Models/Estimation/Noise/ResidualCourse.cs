using System.Runtime.CompilerServices;
using Rig.Models.Estimation.Observing;
using Rig.Models.Numerics;

namespace Rig.Models.Estimation.Noise;

/// <summary>A step in the residuals: its time, its size as a logarithm, and that size in standard errors.</summary>
internal readonly record struct ResidualStep(double TimeS, double Size, double Z);

/// <summary>
/// How the level and the scatter of a fit's residuals run through time, in blocks of intervals. A level is the log of a
/// rate's ratio, with slow and irregular firing scaled down to the fibre's usual scatter.
/// </summary>
internal sealed class ResidualCourse
{
    private const int BlockSize = 12;

    /// <summary>A step is taken between so many blocks on each side. A wide one shows in an irregular fibre.</summary>
    private const int Narrow = 4, Wide = 12;

    private readonly double[] _startsS;
    private readonly double[] _levels;
    private readonly double[] _logScatters;

    /// <param name="data">As last evaluated and weighed.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ResidualCourse(Observations data, IntervalScatter scatter)
    {
        var count = data.Count / BlockSize;
        (_startsS, _levels, _logScatters) = (new double[count], new double[count], new double[count]);
        Span<double> values = stackalloc double[BlockSize];
        for (var block = 0; block < count; block++)
        {
            for (var i = 0; i < BlockSize; i++)
            {
                values[i] = data[block * BlockSize + i].Standardized;
            }

            var level = MiddleMean(values);
            foreach (ref var value in values)
            {
                value = Math.Abs(value - level);
            }

            (_startsS[block], _levels[block]) = (data[block * BlockSize].StartS, scatter.Sd * level);
            _logScatters[block] = Math.Log(MiddleMean(values) + 1e-3);
        }
    }

    /// <summary>The RMS by which the level strays, beyond what the intervals' own scatter explains.</summary>
    public double Stray
    {
        get
        {
            // Scatter is independent in blocks this far apart, so their product keeps only what lasts.
            const int Lag = 2;
            const double Largest = 0.5;
            var sum = 0.0;
            for (var i = Lag; i < _levels.Length; i++)
            {
                sum += Math.Clamp(_levels[i], -Largest, Largest) * Math.Clamp(_levels[i - Lag], -Largest, Largest);
            }

            return Math.Sqrt(Math.Max(0, sum / Math.Max(1, _levels.Length)));
        }
    }

    /// <summary>The median distance of the level from zero, within a span of time.</summary>
    public double Offset(double fromS, double toS) => Robust.Median(
        _levels.Where((_, block) => _startsS[block] >= fromS && _startsS[block] < toS)
            .Select(Math.Abs).DefaultIfEmpty().ToArray().AsSpan());

    /// <summary>The surest step in level of at least some size, anywhere or else at a given time.</summary>
    public ResidualStep RateStep(double leastSize, double? atS = null) =>
        Surest(_levels, Wide, leastSize, atS, Surest(_levels, Narrow, leastSize, atS, default));

    public ResidualStep ScatterStep(double leastSize, double? atS = null) =>
        Surest(_logScatters, Wide, leastSize, atS, Surest(_logScatters, Narrow, leastSize, atS, default));

    /// <summary>The mean of the middle half, which a few stray intervals do not move. Sorts the values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double MiddleMean(Span<double> values)
    {
        values.Sort();
        var sum = 0.0;
        foreach (var value in values.Slice(values.Length / 4, values.Length / 2))
        {
            sum += value;
        }

        return sum / (values.Length / 2);
    }

    /// <summary>A step's error is taken from all the others, so none stands out in a rate that only wanders.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ResidualStep Surest(double[] values, int width, double leastSize, double? atS, ResidualStep best)
    {
        var means = new double[Math.Max(0, values.Length - width + 1)];
        Span<double> window = stackalloc double[width];
        for (var i = 0; i < means.Length; i++)
        {
            values.AsSpan(i, width).CopyTo(window);
            means[i] = MiddleMean(window);
        }

        // The block in which a step falls belongs to neither side.
        var sizes = new double[Math.Max(0, means.Length - width - 1)];
        var (size, timeS) = (0.0, 0.0);
        for (var i = 0; i < sizes.Length; i++)
        {
            var (fromS, toS) = (_startsS[i + width], _startsS[i + width + 1]);
            sizes[i] = Math.Abs(means[i + width + 1] - means[i]);
            (size, timeS) = sizes[i] > size && !(atS < fromS || atS >= toS) ? (sizes[i], fromS) : (size, timeS);
        }

        var z = size <= leastSize ? 0 : size / (Robust.SdPerMedianDistance * Robust.Median(sizes) + 1e-9);
        return z > best.Z ? new(timeS, size, z) : best;
    }
}
