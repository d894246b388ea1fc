using Rig.Controller.Commands;
using Rig.Controller.Terminal;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Models.Estimation;
using Rig.Models.Recordings;
using Rig.Tests.Models.Synthetic;

namespace Rig.Benchmarks;

/// <summary>The rig time that seek and the two sweeps need for a 1° cone, in whole runs of the virtual rig.</summary>
internal sealed class SeekBenchmark : IBenchmark
{
    private const int Units = 50;
    private const int FirstSeed = 1001;

    public string Name => "seek";

    public void Run(TextWriter output)
    {
        output.WriteLine("| CV | Protocol | Reach 1° | Median time | Median cone | Median error | Cone holds the truth |\n|---|---|---|---|---|---|---|");
        foreach (var cv in new[] { 0.03, 0.1, 0.3 })
        {
            Report(output, cv, "seek", "[{seek: {cone: 1, timeout: 180}}]");
            Report(output, cv, "sweeps at 10 deg/s", Sweeps(10));
            Report(output, cv, "sweeps at 25 deg/s", Sweeps(25));
        }
    }

    private static string Sweeps(int speed) =>
        $$$"""[{move: {pitch: 360, speed: {{{speed}}}}}, {move: {roll: -90, speed: {{{Math.Max(speed, 20)}}}}}, {move: {pitch: 0, speed: {{{speed}}}}}]""";

    private static void Report(TextWriter output, double cv, string name, string steps)
    {
        var runs = Enumerable.Range(FirstSeed, Units).AsParallel().Select(seed => Measure(cv, steps, seed)).ToList();
        var result = new AccuracyResult([.. runs.Select(run => (run.Estimate, run.ErrorDeg))]);
        var medianS = Robust.Median(runs.Select(run => run.Estimate.Cone95Deg <= 1 ? run.TimeS : double.PositiveInfinity).ToArray());
        var time = double.IsFinite(medianS) ? $"{medianS:F1} s" : $"over {runs.Max(run => run.TimeS):F0} s";
        output.WriteLine($"| {cv} | {name} | {runs.Count(run => run.Estimate.Cone95Deg <= 1)} of {Units} | {time} | {result.MedianConeDeg:F2}° | {result.MedianErrorDeg:F2}° | {100 * result.Coverage:F0}% |");
    }

    private static (double TimeS, VectorEstimate Estimate, double ErrorDeg) Measure(double cv, string steps, int seed)
    {
        var scratch = Directory.CreateTempSubdirectory("rig-seek-");
        try
        {
            var (protocol, rig, folder) = (Path.Combine(scratch.FullName, "protocol.yaml"), Path.Combine(scratch.FullName, "rig.yaml"), Path.Combine(scratch.FullName, "run"));
            File.WriteAllText(protocol, $"steps: {steps}");
            File.WriteAllText(rig, $"unit: {{cv: {cv}}}");
            using var errors = new StringWriter();
            if (CommandLine.Run(["run", protocol, "--rig", rig, "--seed", $"{seed}", "--out", folder], new Shell(TextReader.Null, TextWriter.Null, TextWriter.Synchronized(errors), Interactive: false)) != 0)
            {
                throw new InvalidOperationException($"Seed {seed} failed: {errors}");
            }

            var run = RunReader.Load(folder);
            var (timeS, estimate) = (run.Recording.Steps[0].Kind == StepKind.Seek ? null : FirstReached(run)) ?? (run.Manifest.DurationS!.Value, VectorEstimator.Estimate(run.Recording));
            return (timeS, estimate, estimate.Law?.Vector.AngleToDeg(RunSummary.TrueVector(run.Manifest)!.Value) ?? 180);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    /// <summary>Where an operator who looked once a second would have stopped the sweeps. The first sweep alone never suffices.</summary>
    private static (double TimeS, VectorEstimate Estimate)? FirstReached(LoadedRun run)
    {
        var (motion, nextS) = (new MotionTrackBuilder(run.Manifest.Mount, maxGapS: 1), run.Recording.Steps[0].EndS + 1);
        foreach (var row in RunReader.Positions(run.Folder))
        {
            var timeS = Microseconds.ToSeconds(row.TimeUs);
            motion.Add(timeS, row.Pose);
            if (timeS >= nextS)
            {
                var estimate = VectorEstimator.Estimate(run.Recording with { Motion = motion.Snapshot() });
                if (estimate.Cone95Deg <= 1)
                {
                    return (timeS, estimate);
                }

                nextS++;
            }
        }

        return null;
    }
}
