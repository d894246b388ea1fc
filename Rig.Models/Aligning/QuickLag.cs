using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Aligning;

/// <summary>
/// Finds a lag too short for the search over rates to see. Under quick noise, a few hundredths of a second reverse a
/// fibre's direction. The spike-triggered average of the motion then stands out at that lag, and not near zero.
/// </summary>
internal static class QuickLag
{
    private const double CellS = FineSignal.CellS;

    /// <summary>In cells: the longest lag that is tried, and the longest that a fibre may have of its own.</summary>
    private const int Reach = 400, Own = 3;

    /// <summary>Motion slower than about this many cells says nothing of so short a lag, and is removed.</summary>
    private const int SlowCells = 50;

    private const int MostSpikes = 6000;

    /// <summary>A wholly random train scores 1 for each signal. A regular one scores far less by chance.</summary>
    private const double LeastScore = 12;

    /// <summary>The best score must pass the median of all, and the best near zero, by these factors.</summary>
    private const double OverChance = 25, OverOwn = 2;

    /// <summary>Null if the spikes follow the quick motion as they stand, or at no lag.</summary>
    public static ClockMatch? Find(SpikeTrain spikes, MotionTrack track, double fromS, double toS)
    {
        var cells = (int)((toS - fromS) / CellS);
        var spikeCells = Enumerable.Range(0, spikes.Count).Select(spikes.TimeS)
            .Where(timeS => timeS > fromS + Reach * CellS && timeS < toS - (Reach + 2) * CellS)
            .Where(timeS => track.HasQuickMotion(timeS, timeS))
            .Select(timeS => (int)Math.Round((timeS - fromS) / CellS))
            .ToList();
        if (spikeCells.Count < MostSpikes / 20)
        {
            return null;
        }

        // Whole stretches are kept, since a regular fibre's spikes say most together with their neighbours.
        spikeCells = [.. spikeCells.Chunk(100).Where((_, i) => i % (spikeCells.Count / MostSpikes + 1) == 0)
            .SelectMany(chunk => chunk)];
        var samples = Enumerable.Range(0, cells).Select(cell => track.InDetailAt(fromS + cell * CellS)).ToArray();
        var scores = new double[2 * Reach + 1];
        foreach (var signal in Signals(samples))
        {
            var sums = new double[scores.Length];
            foreach (var cell in spikeCells)
            {
                for (var i = 0; i < sums.Length; i++)
                {
                    sums[i] += signal[cell - Reach + i];
                }
            }

            scores = [.. scores.Zip(sums, (score, sum) => score + sum * sum / spikeCells.Count)];
        }

        var best = Array.IndexOf(scores, scores.Max());
        var (chance, own) = (scores.Order().ElementAt(Reach), scores[(Reach - Own)..(Reach + Own + 1)].Max());
        return scores[best] > Math.Max(LeastScore, Math.Max(OverChance * chance, OverOwn * own))
            ? new ClockMatch(1, (best - Reach) * CellS)
            : null;
    }

    /// <summary>Each component of force and turning, and its slope, so that a sine scores alike at all lags.</summary>
    private static IEnumerable<double[]> Signals(MotionSample[] samples) =>
        from read in (Func<MotionSample, Vec3>[])[sample => sample.FeltG, sample => sample.TurnDegPerS]
        from component in Enumerable.Range(0, 3)
        let quick = WithoutSlow(Array.ConvertAll(samples, sample => read(sample).ToLanes()[component]))
        let slope = quick.Select((_, i) => quick[Math.Min(i + 1, quick.Length - 1)] - quick[Math.Max(i - 1, 0)])
        from signal in (double[][])[quick, [.. slope]]
        let rms = Math.Sqrt(signal.Average(value => value * value))
        where rms > 1e-5
        select Array.ConvertAll(signal, value => value / rms);

    /// <summary>Less its running mean, and 0 near a gap.</summary>
    private static double[] WithoutSlow(double[] values) =>
    [
        .. values.Select((value, i) => i < SlowCells || i + SlowCells >= values.Length ? 0
            : value - MeanAround(values, i) is var quick && double.IsFinite(quick) ? quick : 0),
    ];

    private static double MeanAround(double[] values, int middle)
    {
        var sum = 0.0;
        foreach (var value in values.AsSpan(middle - SlowCells, 2 * SlowCells + 1))
        {
            sum += value;
        }

        return sum / (2 * SlowCells + 1);
    }
}
