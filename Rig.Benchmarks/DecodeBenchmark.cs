using Rig.Models.Decoding;
using Rig.Models.Recordings;
using Rig.Tests.Models.Synthetic;

namespace Rig.Benchmarks;

/// <summary>Populations of the independent generator, each fitted on 150 s and decoded for 100 s.</summary>
internal sealed class DecodeBenchmark : IBenchmark
{
    private const double FromS = 150;
    private const double DecodedS = 100;

    private static readonly (string Name, int[] Sizes, Func<int, TiltPath, SyntheticUnit> Make)[] Populations =
    [
        ("1973 law, CV 0.03", [10, 30, 100], Nerve.Static),
        ("Regular, macaque dynamics", [10, 30, 100], Nerve.Like("regular otolith, macaque")),
        ("Mixed forms, half irregular", [10, 30, 100], Nerve.Mixed),
        ("Irregular, macaque dynamics", [30], Nerve.Like("irregular otolith, macaque")),
        ("2% missed and 2% false spikes", [30],
            (seed, path) => Nerve.Static(seed, path) with { FalseShare = 0.02, MissedShare = 0.02 }),
        ("Rates wander by 2%", [30], (seed, path) => Nerve.Static(seed, path) with { Wander = 0.02 }),
        ("Vectors near one plane", [30], Nerve.Flattened(0.15)),
    ];

    public string Name => "decode";

    public void Run(TextWriter output)
    {
        var table = new MarkdownTable(
            output, "Population", "Fibres", "RMS error", "In cone", "Mean cone", "Poisson", "Population vector",
            "CPU ms a second");
        foreach (var (name, sizes, make) in Populations)
        {
            var nerve = Nerve.Of(sizes[^1], 1, Nerve.Wander(1, FromS + DecodedS), make);
            var units = nerve.Record();
            var fitted = HeadDecoder.Decode(units, FromS).Units;
            var wholeTrace = units[0].Recording.Motion;
            var knownTrace = wholeTrace.Until(HeadDecoder.FitsUntilS(FromS));
            foreach (var size in sizes)
            {
                var trains = fitted.Zip(units).Take(size)
                    .Where(pair => pair.First.WhyLeftOut is null)
                    .Select(pair => new FittedTrain(pair.First.Estimate.Fit!, pair.Second.Recording.Spikes))
                    .ToList();
                DecodedHead Decode(MotionTrack trace) =>
                    new DecodingPass(new DecodedHead(fitted, trace, FromS), knownTrace, trains).Decode();

                var head = Decode(wholeTrace);
                var (rmsDeg, coverage) = nerve.Score(head.Samples);

                // With no trace to compare with, the two baselines do not run, and the decoder is timed alone.
                var cpuMs = CpuMs(() => Decode(knownTrace));
                table.Row(
                    name,
                    trains.Count,
                    $"{rmsDeg:F2}°",
                    MarkdownTable.Percent(coverage),
                    $"{head.Samples.Average(sample => sample.Cone95Deg):F2}°",
                    $"{head.Errors!.PoissonRmsDeg:F2}°",
                    $"{head.Errors.PopulationVectorRmsDeg:F0}°",
                    $"{cpuMs / DecodedS:F1}");
            }
        }
    }

    private static double CpuMs(Action work)
    {
        var before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalMilliseconds;
    }
}
