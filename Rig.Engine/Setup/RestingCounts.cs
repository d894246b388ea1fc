using Rig.Drivers.Devices;

namespace Rig.Engine.Setup;

/// <summary>
/// What one ADC channel reads while its axis stands still, even if that is astride the sensor's wrap.
/// </summary>
/// <param name="Mean">Free of glitches, and finer than one count if there is noise.</param>
/// <param name="Noise">The standard deviation, glitches included.</param>
internal readonly record struct RestingCounts(double Mean, double Noise)
{
    public static RestingCounts Of(IEnumerable<int> counts, int bits)
    {
        var sorted = counts.Order().ToList();
        var median = sorted[sorted.Count / 2];
        var isAstride = SensorWrap.IsBetween(sorted[0], sorted[^1], bits);
        var lowest = isAstride ? sorted[0] : 0;
        var lap = isAstride ? sorted[^1] - lowest + 1 : 1 << bits;
        var deviations = sorted.ConvertAll(count => Math.IEEERemainder(count - median, lap));
        var centre = deviations.Average();
        var noise = Math.Sqrt(deviations.Average(deviation => Math.Pow(deviation - centre, 2)));
        var mean = median + deviations.Where(deviation => Math.Abs(deviation) <= 3 * noise + 1).Average();
        return new RestingCounts(lowest + (mean - lowest + lap) % lap, noise);
    }
}
