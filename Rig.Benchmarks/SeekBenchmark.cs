using Rig.Controller.Commands;
using Rig.Controller.Terminal;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Numerics;
using Rig.Models.Recordings;
using Rig.Tests.Models.Synthetic;

namespace Rig.Benchmarks;

/// <summary>
/// The rig time that seek needs, in whole runs of the virtual rig, and how its paths serve other fibres.
/// </summary>
internal sealed class SeekBenchmark : IBenchmark
{
    private const int Units = 50;
    private const int FirstSeed = 1001;
    private const string RegularOtolith = "kind: otolith, like: macaque-regular";

    public string Name => "seek";

    public void Run(TextWriter output)
    {
        output.WriteLine("| Protocol | Unit | Median time seeking | Whole run | Median cone | Median error | Cone holds the truth |");
        output.WriteLine("|---|---|---|---|---|---|---|");
        var seeks = Report(output, "seek", RegularOtolith);
        Report(output, "seek", "cv: 0.03");
        foreach (var kind in new[] { "otolith", "canal" })
        {
            Report(output, "characterise", $"kind: {kind}, like: macaque-regular");
            Report(output, "characterise", $"kind: {kind}, like: macaque-irregular");
        }

        var boundS = Robust.Median([.. seeks.Select(TimeIfOnlyDirectionWereUnknownS)]);
        output.WriteLine($"\nWith the dynamics and the rate law's shape known, those paths would reach 1° in a median of {boundS:F1} s.");
        output.WriteLine("\n| The same paths | Given a vector | Median cone | Median error | Cone holds the truth |");
        output.WriteLine("|---|---|---|---|---|");
        foreach (var (i, family) in FibreFamily.Otoliths.Where(family => family.Regular).Index())
        {
            var fibres = seeks.Select((run, j) =>
                family.Draw(FirstSeed + 100 * i + j) with { Direction = run.Truth, Path = run.Path });

            // A path that was chosen for another fibre can keep this one silent.
            var given = FibreStudy.Of(fibres).Accuracy.Units.Where(unit => unit.Estimate.Identified).ToList();
            output.WriteLine($"| {family.Form} | {given.Count} of {Units} | {Cells(new AccuracyResult(given))} |");
        }
    }

    private static List<SeekRun> Report(TextWriter output, string protocol, string unit)
    {
        var runs = Enumerable.Range(FirstSeed, Units)
            .AsParallel()
            .AsOrdered()
            .Select(seed => Measure(protocol, unit, seed))
            .ToList();
        var result = new AccuracyResult(
            [.. runs.Select(run => (run.AtSeekEnd, run.AtSeekEnd.Direction?.AngleToDeg(run.Truth) ?? 180))]);
        var seekingS = Robust.Median([.. runs.Select(run => run.Seek.EndS - run.Seek.StartS)]);
        var wholeS = Robust.Median([.. runs.Select(run => run.Run.Manifest.DurationS!.Value)]);
        output.WriteLine($"| `{protocol}` | `{unit}` | {seekingS:F1} s | {wholeS:F1} s | {Cells(result)} |");
        return runs;
    }

    private static string Cells(AccuracyResult result) =>
        $"{result.MedianConeDeg:F2}° | {result.MedianErrorDeg:F2}° | {100 * result.Coverage:F0}%";

    private static SeekRun Measure(string protocol, string unit, int seed)
    {
        var scratch = Directory.CreateTempSubdirectory("rig-seek-");
        try
        {
            var (rig, folder) = (Path.Combine(scratch.FullName, "rig.yaml"), Path.Combine(scratch.FullName, "run"));
            File.WriteAllText(rig, $"unit: {{{unit}}}");
            using var errors = new StringWriter();
            var shell =
                new Shell(TextReader.Null, TextWriter.Null, TextWriter.Synchronized(errors), Interactive: false);
            return CommandLine.Run(["run", protocol, "--rig", rig, "--seed", $"{seed}", "--out", folder], shell) == 0
                ? new SeekRun(RunReader.Load(folder))
                : throw new InvalidOperationException($"Seed {seed} failed: {errors}");
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    /// <summary>By the Cramér–Rao bound, with the resting rate and the overall gain unknown as well.</summary>
    private static double TimeIfOnlyDirectionWereUnknownS(SeekRun run)
    {
        const double StepS = 0.05;
        var fit = run.AtSeekEnd.Fit!;
        var reader = new StimulusReader(run.Run.Recording.Motion, fit.Model.Sense);
        var information = new SquareMatrix(4);
        for (var timeS = StepS; reader.TryRead(timeS, out var stimulus); timeS += StepS)
        {
            var gradient = new double[Parameter.Count];
            var rateSps = fit.Model.RateSps(stimulus, gradient);
            var perGain = Enumerable.Range(Parameter.Slope, 1 + FilterBank.Filters)
                .Sum(p => gradient[p] * fit.Model.Values[p]);
            var precision = fit.Noise!.Loss.Information / Math.Pow(fit.Noise.Scatter.SdAt(rateSps), 2);
            information.AddOuter(
                StepS * precision / Math.Max(rateSps, 1), [.. gradient[..(Parameter.Base + 1)], perGain]);
            if (timeS > 1 && Cone.RadiusDeg(information.Inverse()) <= 1)
            {
                return timeS;
            }
        }

        return double.PositiveInfinity;
    }

    private sealed class SeekRun
    {
        public SeekRun(LoadedRun run)
        {
            Run = run;
            Seek = run.Recording.Steps.Single(step => step.Kind == StepKind.Seek);
            var afterward = Seek with { Fit = false, StartS = Seek.EndS, EndS = double.PositiveInfinity };
            AtSeekEnd = VectorEstimator.Estimate(run.Recording with { Steps = [afterward] });
        }

        public LoadedRun Run { get; }

        public StepSpan Seek { get; }

        /// <summary>Without the return to level, which narrows the cone further.</summary>
        public VectorEstimate AtSeekEnd { get; }

        public Vec3 Truth => (RunSummary.TrueVector(Run.Manifest) ?? RunSummary.TrueAxis(Run.Manifest))!.Value;

        /// <summary>The measured path, with the encoder's noise averaged out over a quarter of a second.</summary>
        public TiltPath Path => new(Seek.EndS, timeS =>
        {
            var motion = Run.Recording.Motion;
            var poses = Enumerable.Range(-6, 13)
                .Select(step =>
                    motion.At(Math.Clamp(timeS + step * MotionTrack.StepS, motion.StartS, motion.EndS)).Pose)
                .ToList();
            return (poses.Average(pose => pose.PitchDeg), poses.Average(pose => pose.RollDeg));
        });
    }
}
