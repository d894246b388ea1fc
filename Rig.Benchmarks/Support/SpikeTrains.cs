using System.Globalization;

namespace Rig.Benchmarks.Support;

/// <param name="WorstIntervalS">The largest error in an interval, if no spike is missing.</param>
internal sealed record SpikeCounts(int Recorded, int Fired, double WorstIntervalS);

internal static class SpikeTrains
{
    private const int Pattern = 40;

    /// <summary>
    /// Finds a recording's first and last intervals among the emulator's own, and counts what it fired between them.
    /// </summary>
    public static SpikeCounts Compare(string recordedFile, string firedFile)
    {
        var (recorded, fired) = (Intervals(recordedFile), Intervals(firedFile));
        var (first, last) = (Find(0), Find(recorded.Length - Pattern) + Pattern);
        var worstS = recorded.Zip(fired[first..], (one, other) => Math.Abs(one - other)).Max();
        return new SpikeCounts(recorded.Length + 1, last - first + 1, worstS);

        int Find(int from) => Enumerable.Range(0, fired.Length - Pattern + 1)
            .MinBy(at => Enumerable.Range(0, Pattern).Sum(i => Math.Abs(fired[at + i] - recorded[from + i])));
    }

    private static double[] Intervals(string path)
    {
        // The last line of a file that is still growing may not be whole.
        var times = File.ReadAllText(path).Split('\n')[1..^1]
            .Select(line => double.Parse(line.Split(',')[0], CultureInfo.InvariantCulture))
            .ToList();
        return [.. times.Zip(times.Skip(1), (before, after) => after - before)];
    }
}
