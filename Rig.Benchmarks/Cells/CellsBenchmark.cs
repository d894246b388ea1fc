using System.Diagnostics;
using System.Text.Json.Nodes;
using Rig.Controller.Commands;
using Rig.Controller.Terminal;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Responses;
using Rig.Simulation;
using Rig.Simulation.Units;

namespace Rig.Benchmarks.Cells;

/// <summary>
/// How often <c>identify</c> names a unit rightly, how each cell answers the four stimuli, and the spiking network's
/// error and speed.
/// </summary>
internal sealed class CellsBenchmark : IBenchmark
{
    private const int Units = 100;

    private static readonly ResponseKind[] Kinds =
        [ResponseKind.Otolith, ResponseKind.Canal, ResponseKind.Mixed, ResponseKind.None];

    private static readonly (string Kind, double Cv, double LeadS)[] Replayed =
    [
        ("otolith", 0.03, 0), ("otolith", 0.03, 0.3), ("otolith", 0.3, 0), ("otolith", 0.3, 0.3), ("otolith", 0.5, 0),
        ("canal", 0.03, 0), ("canal", 0.3, 0), ("canal", 0.5, 0), ("canal", 0.8, 0), ("striolar", 0.03, 0),
        ("striolar", 0.3, 0),
    ];

    public string Name => "cells";

    public void Run(TextWriter output)
    {
        NetworkSpeed(output);
        NetworkError(output);
        FourStimuli(output);
        IdentifyInWholeRuns(output);
        IdentifyInReplay(output);
    }

    private static void NetworkSpeed(TextWriter output)
    {
        var watch = Stopwatch.StartNew();
        var unit = new UnitSettings { Kind = "spiking-nucleus" }.Create(1);
        var startUpS = watch.Elapsed.TotalSeconds;
        var (sine, spikesS) = (new SineTrajectory(Pose.Level, new Pose(0, 11.5, 0.199), 0.5, 48), new List<double>());
        for (var timeS = 0.0; timeS < sine.DurationS; timeS += VirtualClock.StepS)
        {
            var (pose, velocity, acceleration) = sine.At(timeS);
            unit.Step(Kinematics.Head(pose, velocity, acceleration, 0, HeadMount.Aligned), timeS, spikesS);
        }

        output.WriteLine($"The spiking network starts in {startUpS:F1} s and runs at {sine.DurationS / (watch.Elapsed.TotalSeconds - startUpS):F0} times real time.\n");
    }

    private static void NetworkError(TextWriter output)
    {
        var errors = Enumerable.Range(1, 5).Select(seed =>
        {
            using var run = new CellRun(Rig, "tilt-translation", CellRun.OnSled("{kind: spiking-nucleus}"), seed);
            return run.DecodingErrors();
        }).ToList();
        string Row(Func<IEnumerable<double>, double> pick) =>
            string.Join(" | ", errors[0].Select((_, step) => $"{100 * pick(errors.Select(run => run[step])):F1}%"));
        Header(output, "Decoding error, 5 seeds", "Translation", "Tilt", "Sum", "Difference");
        output.WriteLine($"| Mean | {Row(Enumerable.Average)} |\n| Worst | {Row(Enumerable.Max)} |\n");
    }

    private static void FourStimuli(TextWriter output)
    {
        Header(output, "Modulation, spikes/s", "Translation", "Tilt", "Sum", "Difference", "Named");
        foreach (var unit in Enum.GetNames<NucleusCell>()
            .Select(cell => $"{{kind: nucleus, cell: {cell}}}")
            .Prepend("{vector: [0, 1, 0]}")
            .Append("{kind: spiking-nucleus}"))
        {
            using var run = new CellRun(Rig, "tilt-translation", CellRun.OnSled(unit));
            output.WriteLine($"| `{unit}` | {string.Join(" | ", run.Steps("modulation_sps").Select(sps => $"{sps:F1}"))} | {run.Kind} |");
        }

        output.WriteLine();
    }

    private static void IdentifyInWholeRuns(TextWriter output)
    {
        double[] cvs = [0.03, 0.05, 0.1, 0.2, 0.3];
        var right = Enumerable.Range(1, Units).Count(seed =>
        {
            var (kind, lead) = seed % 2 == 0 ? ("canal", "") : ("otolith", seed % 4 == 1 ? ", lead: 0.3" : "");
            using var run =
                new CellRun(Rig, "identify", $"unit: {{kind: {kind}, cv: {cvs[seed % cvs.Length]}{lead}}}", seed);
            return run.Kind == kind;
        });
        output.WriteLine($"In whole runs, identify names {right} of {Units} otolith and canal units rightly.\n");
    }

    private static void IdentifyInReplay(TextWriter output)
    {
        var replay = new IdentifyReplay();
        Header(output, [$"{Units} random units", "CV", "Lead, s", .. Kinds.Select(kind => $"`{kind.Name()}`")]);
        foreach (var (kind, cv, leadS) in Replayed)
        {
            var named = Enumerable.Range(1001, Units)
                .Select(seed => replay.Name(new UnitSettings { Kind = kind, Cv = cv, LeadS = leadS }.Create(seed)))
                .ToList();
            output.WriteLine($"| {kind} | {cv} | {leadS:0.#;;} | {string.Join(" | ", Kinds.Select(answer => named.Count(name => name == answer)))} |");
        }
    }

    private static void Header(TextWriter output, params string[] columns) =>
        output.WriteLine($"| {string.Join(" | ", columns)} |\n|{string.Concat(columns.Select(_ => "---|"))}");

    private static JsonNode Rig(string[] args)
    {
        using var output = new StringWriter();
        var exitCode = CommandLine.Run(args, new Shell(TextReader.Null, output, TextWriter.Null, Interactive: false));
        return exitCode == ExitCode.Done
            ? JsonNode.Parse(output.ToString())!
            : throw new InvalidOperationException($"`rig {string.Join(' ', args)}` exited with {exitCode}.");
    }
}
