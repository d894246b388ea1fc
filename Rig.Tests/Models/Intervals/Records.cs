using System.Globalization;
using MathNet.Numerics.Distributions;
using Rig.Models.Intervals;
using Rig.Simulation;
using Rig.Simulation.Units;

namespace Rig.Tests.Models.Intervals;

/// <summary>Interval records for tests: drawn without the density under test, or read from real data.</summary>
internal static class Records
{
    public static Exwald Afferent(double tauMs)
    {
        var (muMs, lambdaMs, _) = ExwaldFamily.AtTau(tauMs);
        return new Exwald(muMs, lambdaMs, tauMs);
    }

    /// <summary>Records of 20 s, with τ spread from 0.01 to 100 ms.</summary>
    public static IEnumerable<(Exwald Law, double[] IntervalsMs)> Afferents(int count) => Enumerable.Range(0, count)
        .Select(i => Afferent(Math.Pow(10, -2 + 4.0 * i / (count - 1))))
        .Select((law, seed) => (law, Draw(law, (int)(20_000 / (law.MuMs + law.TauMs)), seed)));

    public static double[] Draw(Exwald law, int count, int seed) =>
        Draw(
            random => InverseGaussian.Sample(random, law.MuMs, law.LambdaMs) + law.TauMs * random.NextExponential(),
            count,
            seed);

    public static double[] Draw(Func<Random, double> intervalMs, int count, int seed)
    {
        var random = RandomStreams.For(seed, "record");
        return [.. Enumerable.Range(0, count).Select(_ => intervalMs(random))];
    }

    /// <summary>The intervals between the same spikes, as a clock with this tick stamps them.</summary>
    public static double[] Stamped(double[] intervalsMs, double tickMs)
    {
        var timeMs = 0.0;
        return Differences(
            [0, .. intervalsMs.Select(intervalMs => Math.Floor((timeMs += intervalMs) / tickMs) * tickMs)]);
    }

    public static Dictionary<string, double[]> Real(string file) => Rows(Needs.SharedData(file))
        .GroupBy(row => row[0], row => Number(row[1]))
        .ToDictionary(unit => unit.Key, unit => Differences([.. unit]));

    public static IEnumerable<string[]> Rows(string path) =>
        File.ReadLines(path).Skip(1).Select(line => line.Split(','));

    public static double Number(string text) =>
        text == "inf" ? double.PositiveInfinity : double.Parse(text, CultureInfo.InvariantCulture);

    private static double[] Differences(double[] timesMs) =>
        [.. timesMs.Skip(1).Zip(timesMs, (later, earlier) => later - earlier)];
}
