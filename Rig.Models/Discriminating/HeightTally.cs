using MathNet.Numerics.Distributions;

namespace Rig.Models.Discriminating;

/// <summary>
/// The heights of recent peaks of a unit's shape, each as a share of the unit's height at the time. The unit makes a
/// heap at 1, and noise and neighbours make heaps below it.
/// </summary>
internal sealed class HeightTally
{
    private const int Kept = 400;
    private const double BinWidth = 0.025;

    /// <summary>The threshold stays between these shares. The lower lets the unit's height fall by a third.</summary>
    private const double LowestValley = 0.6, HighestValley = 0.875;

    private readonly Queue<double> _shares = new();

    public void Add(double share)
    {
        _shares.Enqueue(share);
        if (_shares.Count > Kept)
        {
            _shares.Dequeue();
        }
    }

    /// <summary>The bottom of the first valley below the unit's heap.</summary>
    public double Valley()
    {
        const double KernelSd = 0.04, HeapShare = 0.012, StrayPeaks = 2;

        // A few imagined spikes keep the valley below the unit's place while the unit is silent.
        const double ImaginedPeaks = 3, ImaginedSd = 0.15;
        var counts = new int[(int)(1.2 / BinWidth)];
        foreach (var share in _shares.Where(share => share < counts.Length * BinWidth))
        {
            counts[(int)(share / BinWidth)]++;
        }

        var (valley, least) = (HighestValley, double.PositiveInfinity);
        for (var at = HighestValley; at > LowestValley / 2; at -= BinWidth)
        {
            var density = ImaginedPeaks * Bell(at - 1, ImaginedSd);
            for (var bin = 0; bin < counts.Length; bin++)
            {
                density += counts[bin] == 0 ? 0 : counts[bin] * Bell((bin + 0.5) * BinWidth - at, KernelSd);
            }

            if (density > 1.5 * least + Math.Max(StrayPeaks, HeapShare * _shares.Count))
            {
                return Math.Max(valley, LowestValley);
            }

            (valley, least) = density < least ? (at, density) : (valley, least);
        }

        return LowestValley;
    }

    /// <summary>
    /// For each spike that is taken between two limits, how many are missed and how many are false. Both heaps are
    /// taken to be Gaussian, as Hill and colleagues (2011) take them, and of one width.
    /// </summary>
    public (double Missed, double False) Errors(double low, double high)
    {
        const double UpperQuartileSds = 0.6745;
        var taken = _shares.Where(share => share >= low && share <= high).Order().ToList();
        if (taken.Count < 4)
        {
            return (0, 0);
        }

        // The upper half of the heap is the half that the threshold has not cut.
        var middle = taken[taken.Count / 2];
        var sd = Math.Max(1e-6, (taken[taken.Count * 3 / 4] - middle) / UpperQuartileSds);
        double Below(double share) => Normal.CDF(middle, sd, share);
        var held = Math.Max(0.5, Below(high) - Below(low));
        double Others(double from, double to) => Math.Max(
            0, _shares.Count(share => share >= from && share < to) - taken.Count * (Below(to) - Below(from)) / held);

        // In a Gaussian's tail, the ratio of each band of one SD to the band before falls by a factor of e.
        var (near, far) = (Others(low - sd, low), Others(low - 2 * sd, low - sd));
        var ratio = near > 0 ? near / Math.Max(near, far) : 0;
        return (1 / held - 1, Math.Min(1, near * ratio / Math.E * (1 + ratio / (Math.E * Math.E)) / taken.Count));
    }

    private static double Bell(double distance, double sd) => Math.Exp(-0.5 * distance * distance / (sd * sd));
}
