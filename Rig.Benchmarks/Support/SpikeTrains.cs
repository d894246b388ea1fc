using System.Globalization;

namespace Rig.Benchmarks.Support;

internal static class SpikeTrains
{
    private const int Pattern = 40;
    private const double ToleranceS = 2e-5;

    /// <summary>
    /// Finds a recording's first and last intervals among the emulator's own, and counts what it fired between them.
    /// </summary>
    public static (int Recorded, int Fired) Compare(string recordedFile, string firedFile)
    {
        var (recorded, fired) = (Times(recordedFile), Times(firedFile));
        return (recorded.Length, Find(recorded.Length - Pattern - 1) + Pattern + 1 - Find(0));

        int Find(int from) =>
            Enumerable.Range(0, fired.Length - Pattern).First(at => Enumerable.Range(1, Pattern).All(i =>
                Math.Abs(fired[at + i] - fired[at + i - 1] - (recorded[from + i] - recorded[from + i - 1])) < ToleranceS));
    }

    private static double[] Times(string path) =>
        [.. File.ReadLines(path).Skip(1).SkipLast(1)
            .Select(line => double.Parse(line.Split(',')[0], CultureInfo.InvariantCulture))];
}
