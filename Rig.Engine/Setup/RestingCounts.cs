namespace Rig.Engine.Setup;

/// <summary>What one ADC channel reads while its axis stands still, even if that is astride the sensor's wrap.</summary>
/// <param name="Mean">Free of glitches, and finer than one count if there is noise.</param>
/// <param name="Noise">The standard deviation, glitches included.</param>
internal readonly record struct RestingCounts(double Mean, double Noise)
{
    public static RestingCounts Of(IEnumerable<int> counts, int bits)
    {
        var (sorted, range) = (counts.Order().ToList(), 1 << bits);
        var median = sorted[sorted.Count / 2];
        var deviations = sorted.ConvertAll(count => Math.IEEERemainder(count - median, range));
        var centre = deviations.Average();
        var noise = Math.Sqrt(deviations.Average(deviation => Math.Pow(deviation - centre, 2)));
        var mean = median + deviations.Where(deviation => Math.Abs(deviation) <= 3 * noise + 1).Average();
        return new RestingCounts((mean + range) % range, noise);
    }

    /// <summary>The short way round.</summary>
    public double CountsTo(RestingCounts other, int bits) => Math.IEEERemainder(other.Mean - Mean, 1 << bits);
}
