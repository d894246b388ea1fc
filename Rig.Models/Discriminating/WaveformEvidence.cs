namespace Rig.Models.Discriminating;

/// <summary>What the waveforms say of whether a train is one cell's.</summary>
/// <param name="Snr">The mean peak over the noise's standard deviation, both in the filtered trace.</param>
/// <param name="MissedFraction">The share of the cell's spikes that were not taken.</param>
/// <param name="FalseFraction">The share of those taken that were not the cell's.</param>
/// <param name="ShapeDrift">
/// The most that the mean waveform came to differ from its first, as a share of its size, with height set aside.
/// </param>
/// <param name="ReplacedAtS">When another cell's waveform took the place of the first, if one did.</param>
internal sealed record WaveformEvidence(
    double Snr, double MissedFraction, double FalseFraction, double ShapeDrift, double? ReplacedAtS)
{
    /// <summary>A trace with no noise at all is given this, which no electrode reaches.</summary>
    private const double HighestSnr = 1000;

    private const int ComparedSpikes = 20;

    /// <summary>The most that one cell's shape changes at once, in each second unseen, and in all.</summary>
    private const double SuddenChange = 0.2, ChangePerS = 0.01, MostChange = 0.4;

    /// <summary>The filters settle during the first slice. A change counts only if it lasts.</summary>
    private const int SettlingSlices = 1, LastingSlices = 5;

    /// <summary>All but <see cref="ReplacedAtS"/> describe the first cell. Null if the slices hold no spike.</summary>
    public static WaveformEvidence? Of(IReadOnlyList<WaveformSlice> slices)
    {
        var held = slices.Where(slice => slice is { Spikes: > 0, Mean.Length: Waveform.Points }).ToList();
        if (held.Count == 0)
        {
            return null;
        }

        var kept = FirstCellsSlices(held);
        double? replacedAtS = kept < held.Count ? held[kept - 1].EndS : null;
        held = held[..kept];
        var (spikes, missed) = (held.Sum(slice => (double)slice.Spikes), held.Sum(slice => slice.Missed));
        var first = Pool.Of(held, Math.Min(SettlingSlices, held.Count - 1), 1);
        return new(
            held.Sum(slice => slice.Spikes * SnrOf(slice)) / spikes,
            missed / (spikes + missed),
            held.Sum(slice => slice.False) / spikes,
            Enumerable.Range(SettlingSlices, held.Count).Select(i => Pool.Of(held, i, 1))
                .Max(pool => pool.Spikes < ComparedSpikes ? 0 : first.DistanceTo(pool)),
            replacedAtS);
    }

    private static double SnrOf(WaveformSlice slice) =>
        slice.NoiseSd > 0 ? Math.Min(HighestSnr, Math.Abs(slice.Mean[Waveform.PeakPoint]) / slice.NoiseSd) : HighestSnr;

    /// <summary>Compares the spikes on the two sides of each slice, since the change itself falls within one.</summary>
    private static int FirstCellsSlices(List<WaveformSlice> slices)
    {
        double Change(int middle) => Math.Min(
            Between(middle - 1, middle + 1) ?? 0, Between(middle - 1, middle + LastingSlices) ?? double.MaxValue);

        double? Between(int earlier, int later)
        {
            var (before, after) = (Pool.Of(slices, earlier, -1), Pool.Of(slices, later, 1));
            return Math.Min(before.Spikes, after.Spikes) < ComparedSpikes ? null : before.DistanceTo(after)
                / Math.Min(MostChange, SuddenChange + ChangePerS * (slices[later].StartS - slices[earlier].EndS));
        }

        for (var middle = 1 + SettlingSlices; middle + 1 < slices.Count; middle++)
        {
            if (Change(middle) > 1)
            {
                // The change grows until the slices that follow hold nothing of the first cell.
                while (middle + 2 < slices.Count && Change(middle + 1) > 1.1 * Change(middle))
                {
                    middle++;
                }

                return middle;
            }
        }

        return slices.Count;
    }

    /// <summary>The mean waveform of enough neighbouring slices to be sure of it.</summary>
    /// <param name="NoiseShare">The share of its energy that is noise.</param>
    private sealed record Pool(float[] Mean, int Spikes, double Energy, double NoiseShare)
    {
        public static Pool Of(List<WaveformSlice> slices, int from, int step)
        {
            var (mean, spikes, variance) = (new float[Waveform.Points], 0, 0.0);
            for (var i = from; i >= 0 && i < slices.Count && spikes < ComparedSpikes; i += step)
            {
                spikes += slices[i].Spikes;
                variance += slices[i].Spikes * slices[i].NoiseSd * slices[i].NoiseSd;
                Waveform.Blend(mean, slices[i].Mean, slices[i].Spikes / (double)spikes);
            }

            var energy = Math.Max(double.Epsilon, Waveform.Dot(mean, mean));
            return new(mean, spikes, energy, Waveform.ComparedPoints * variance / spikes / spikes / energy);
        }

        /// <summary>The distance between the two shapes, scaled to one size, beyond what noise explains.</summary>
        public double DistanceTo(Pool other)
        {
            const double NoiseAllowance = 3;
            var squared = 2 - 2 * Waveform.Dot(Mean, other.Mean) / Math.Sqrt(Energy) / Math.Sqrt(other.Energy);
            return Math.Sqrt(Math.Max(0, squared - NoiseAllowance * (NoiseShare + other.NoiseShare)));
        }
    }
}
