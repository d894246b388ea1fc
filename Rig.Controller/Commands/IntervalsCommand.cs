using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Importing;
using Rig.Data.Importing.Readers;
using Rig.Data.Results;
using Rig.Models.Intervals;

namespace Rig.Controller.Commands;

internal static class IntervalsCommand
{
    private const string NoHold =
        "The run has no hold, and intervals from different poses are never pooled. Record one with `rig run spontaneous`.";

    public static Command Create(Shell shell)
    {
        var (run, json) = (CommonOptions.OptionalRun(), CommonOptions.Json());
        var spikes = new Option<string?>("--spikes") { Description = "Spike times from another system, in place of a run.", HelpName = "F" };
        var models = new Option<string?>("--models") { Description = "Also rank twelve interval laws by KL divergence and AIC.", HelpName = "all" };
        var command = new Command("intervals", "Describe resting intervals, and fit and test their Exwald law.") { run, spikes, models, json };
        var import = new ImportOptions(command, spikes: true);
        command.SetAction(parsed =>
        {
            var rankLaws = parsed.GetValue(models) switch
            {
                null => false,
                "all" => true,
                var other => throw new BadInputException($"--models cannot be {ImportNotes.Quote(other)}. Give `--models all`, or leave it out for the Exwald alone."),
            };
            var report = (parsed.GetValue(run), parsed.GetValue(spikes)) switch
            {
                ({ } folder, null) => OfRun(folder, rankLaws, shell),
                (null, { } path) => OfFile(path, import.Read(parsed), rankLaws, shell),
                _ => throw new BadInputException("Give either a run folder or --spikes F. See `rig intervals --help`."),
            };
            Print(report, parsed.GetValue(json), shell);
            return ExitCode.Done;
        });
        return command;
    }

    private static IntervalReport OfFile(string path, ImportSettings settings, bool rankLaws, Shell shell)
    {
        _ = Task.Run(WarmUp);
        var (units, notes) = SpikeImport.Read(path, settings);
        notes.Report(shell.Tell, shell.Warn);
        var entries = OnAllCores(units.Count, i => new(units[i].Name, null, IntervalAnalysis.Of(units[i].Data.IntervalsMs(), rankLaws)));
        return new(entries, null, notes.Warnings);
    }

    /// <summary>Reading a file takes one core. A made-up record on another has the analysis compiled by the time it is needed.</summary>
    private static void WarmUp()
    {
        var intervalsMs = new double[50];
        for (var i = 0; i < intervalsMs.Length; i++)
        {
            intervalsMs[i] = 20 + i % 7 + i % 5;
        }

        new Shell(TextReader.Null, TextWriter.Null, TextWriter.Null, Interactive: false)
            .WriteJson(IntervalJson.Of(new(OnAllCores(1, _ => new("", null, IntervalAnalysis.Of(intervalsMs))), null, [])));
    }

    private static IntervalReport OfRun(string folder, bool rankLaws, Shell shell)
    {
        var isExperiment = ExperimentFiles.IsExperiment(folder);
        List<(string Unit, StepIntervals Intervals)> steps = [];
        List<string> warnings = [];
        var simulated = false;
        foreach (var fibre in StoredFibre.Find(folder))
        {
            if (isExperiment && fibre.Notebook.Excluded)
            {
                warnings.Add($"{fibre.Name} is excluded, and is left out.");
                continue;
            }

            var run = fibre.Load();
            var holds = StepIntervals.Of(run.Recording);
            steps.AddRange(holds.Select(hold => (run.Name, hold)));
            simulated |= run.Manifest.Simulated;
            var own = holds.Count > 0 ? run.Warnings : [.. run.Warnings, NoHold];
            warnings.AddRange(own.Select(warning => isExperiment ? $"{fibre.Name}: {warning}" : warning));
        }

        warnings.ForEach(shell.Warn);
        return new(OnAllCores(steps.Count, i => new(steps[i].Unit, steps[i].Intervals.Step, steps[i].Intervals.Analyse(rankLaws))), simulated, warnings);
    }

    private static IntervalEntry[] OnAllCores(int count, Func<int, IntervalEntry> analyse)
    {
        var entries = new IntervalEntry[count];
        Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, i => entries[i] = analyse(i));
        return entries;
    }

    private static void Print(IntervalReport report, bool asJson, Shell shell)
    {
        if (asJson)
        {
            shell.WriteJson(IntervalJson.Of(report));
        }
        else
        {
            IntervalText.Write(shell.Out, report);
        }

        foreach (var entry in report.Entries)
        {
            foreach (var warning in entry.Analysis.Warnings)
            {
                shell.Warn($"{Spelling.Printable(entry.Title)}: {warning}");
            }
        }
    }
}
