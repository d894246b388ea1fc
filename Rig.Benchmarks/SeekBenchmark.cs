using Rig.Benchmarks.Support;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Models.Estimation;
using Rig.Models.Estimation.Averaging;
using Rig.Models.Estimation.Model;
using Rig.Models.Geometry;
using Rig.Models.Numerics;
using Rig.Models.Recordings;
using Rig.Models.Seeking;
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
        var table = new MarkdownTable(
            output, ["Protocol", "Unit", "Whole run", "90% within", "Cone reached", .. AccuracyCells.Columns]);
        var seeks = Study(table, "seek", "Regular otolith", RegularOtolith);
        Study(table, "seek", "1973 law, CV 0.03", "cv: 0.03");
        Study(table, "characterise", "Regular otolith", RegularOtolith);
        Study(table, "characterise", "Irregular otolith", "kind: otolith, like: macaque-irregular");
        Study(table, "characterise", "Regular canal", "kind: canal, like: macaque-regular");
        Study(table, "characterise", "Irregular canal", "kind: canal, like: macaque-irregular");

        var boundS = Robust.Median([.. seeks.Select(TimeIfOnlyDirectionWereUnknownS)]);
        output.WriteLine($"\nWith the dynamics and the law's shape known, 1° would take a median of {boundS:F1} s.");
        PlayToOtherFibres(output, seeks);
    }

    private static List<SeekRun> Study(MarkdownTable table, string protocol, string name, string unit)
    {
        var runs = Enumerable.Range(FirstSeed, Units)
            .AsParallel()
            .AsOrdered()
            .Select(seed => Measure(protocol, unit, seed))
            .ToList();
        double? coneDeg = protocol == "seek" ? 1 : null;
        var result = new AccuracyResult([.. runs.Select(run => (run.Final, run.ErrorDeg))]);
        var wholeS = runs.Select(run => run.Run.Manifest.DurationS!.Value).Order().ToList();
        var reached = runs.Count(run => run.Final.DirectionCone95Deg <= new SeekTarget(coneDeg).ConeDegFor(run.Final));
        string[] times = [$"{Robust.Median([.. wholeS]):F1} s", $"{wholeS[Units * 9 / 10 - 1]:F1} s"];
        table.Row([$"`{protocol}`", name, .. times, $"{reached} of {Units}", .. result.Cells()]);
        return runs;
    }

    private static void PlayToOtherFibres(TextWriter output, List<SeekRun> seeks)
    {
        var table = new MarkdownTable(output, ["The same paths", "Given a vector", .. AccuracyCells.Columns]);
        foreach (var (i, family) in FibreFamily.Otoliths.Where(family => family.Regular).Index())
        {
            var fibres = seeks.Select((run, j) =>
                family.Draw(FirstSeed + 100 * i + j) with { Direction = run.Truth, Path = run.Path });

            // A path that was chosen for another fibre can keep this one silent.
            var given = FibreStudy.Of(fibres).Accuracy.Units.Where(unit => unit.Estimate.Identified).ToList();
            table.Row([family.Form, $"{given.Count} of {Units}", .. new AccuracyResult(given).Cells()]);
        }
    }

    private static SeekRun Measure(string protocol, string unit, int seed)
    {
        using var workspace = new Workspace();
        var rig = workspace.Write($"unit: {{{unit}}}");
        var folder = workspace.NewPath();
        InProcess.Rig("run", protocol, "--rig", rig, "--seed", $"{seed}", "--out", folder, "--json");
        return new SeekRun(RunReader.Load(folder));
    }

    /// <summary>By the Cramér–Rao bound, with the resting rate and the overall gain unknown as well.</summary>
    private static double TimeIfOnlyDirectionWereUnknownS(SeekRun run)
    {
        const double StepS = 0.05;
        var fit = run.Final.Fit!;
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
            Final = VectorEstimator.Estimate(run.Recording);
        }

        public LoadedRun Run { get; }

        public StepSpan Seek { get; }

        public VectorEstimate Final { get; }

        public Vec3 Truth => (RunSummary.TrueVector(Run.Manifest) ?? RunSummary.TrueAxis(Run.Manifest))!.Value;

        public double ErrorDeg => Final.Direction?.AngleToDeg(Truth) ?? 180;

        /// <summary>The measured path, with the encoder's noise averaged out over a quarter of a second.</summary>
        public TiltPath Path => new(Seek.EndS, timeS =>
        {
            var motion = Run.Recording.Motion;
            var poses = Enumerable.Range(-6, 13)
                .Select(step => Math.Clamp(timeS + step * MotionTrack.StepS, motion.StartS, motion.EndS))
                .Select(nearS => motion.At(nearS).Pose)
                .ToList();
            return (poses.Average(pose => pose.PitchDeg), poses.Average(pose => pose.RollDeg));
        });
    }
}
