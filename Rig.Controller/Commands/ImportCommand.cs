using System.CommandLine;
using System.Text.Json.Nodes;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Importing.Readers;
using Rig.Data.Importing.Syncing;
using Rig.Data.Importing.Writing;
using Rig.Data.Reports;
using Rig.Data.Results;
using Rig.Data.RunFolders;

namespace Rig.Controller.Commands;

internal static class ImportCommand
{
    public static Command Create(Shell shell)
    {
        var file = new Argument<string?>("F")
        {
            Description = "A file to list. With --out, it gives both the spikes and the trace.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var folder = new Option<string?>("--out")
        {
            Description = "The new run folder, or experiment if there are several units.",
            HelpName = "DIR",
        };
        var subject = Flag.Optional("--subject", "subject", "The animal's name.");
        var side = CommonOptions.Side();
        var species = CommonOptions.Species();
        var condition = CommonOptions.Condition();
        var json = CommonOptions.Json();
        var command = new Command("import", "Make a run of another rig's files, or list what one holds.")
        {
            file, folder, subject, side, species, condition, json,
        };
        var import = new ImportOptions(command, Inputs.Recording | Inputs.Voltage);
        var sync = new SyncOptions(command);
        command.SetAction(parsed =>
        {
            switch (parsed.GetValue(file), import.Spikes(parsed), parsed.GetValue(folder))
            {
                case ({ } path, null, null) when import.Position(parsed) is null && !sync.IsGiven(parsed):
                    var listing = FileListing.Of(path, import.Read(parsed, Inputs.Recording));
                    shell.Print(
                        parsed.GetValue(json),
                        () => ListingText.ToJson(listing),
                        output => ListingText.Write(listing, path, output));
                    break;
                case (var both, var spikes, { } target) when (both is null) != (spikes is null):
                    RunFolder.CheckIsNew(target);
                    var labels = new RunLabels(
                        parsed.GetValue(subject),
                        parsed.GetValue(side),
                        CommonOptions.ReadSpecies(parsed.GetValue(species), shell),
                        Conditions.Read(parsed.GetValue(condition)));
                    var joined = sync.Join(parsed, import, spikes ?? both!, shell);
                    var recording = joined?.Recording
                        ?? import.Import(parsed, shell, spikes ?? both, import.Position(parsed) ?? both);
                    var runs = joined is null
                        ? ImportWriter.Write(recording, target, labels)
                        : JoinedWriter.Write(joined, target, labels);
                    if (ExperimentFiles.IsExperiment(target))
                    {
                        DayResults.Write(target, shell.Warn);
                    }

                    Tell(recording, joined, runs, target, shell, parsed.GetValue(json));
                    break;
                default:
                    throw new BadInputException(
                        "Give a file alone to list it, or --spikes F --position F --out DIR to import it. "
                        + "For a voltage trace, give --voltage F in place of --spikes F.");
            }
        });
        return command;
    }

    private static void Tell(
        ImportedRecording recording, JoinedRecording? joined, List<ImportedRun> runs, string folder, Shell shell,
        bool json)
    {
        var hasTrace = recording.Position is not null || joined is not null;
        var isExperiment = ExperimentFiles.IsExperiment(folder);
        var simulated = joined?.Simulated ?? recording.Simulated;
        if (!hasTrace)
        {
            shell.Warn("With no --position, the run has no trace, so only its intervals can be analysed.");
        }

        foreach (var (run, unit) in runs.Zip(recording.Units))
        {
            shell.WarnOfEach(run.Unit.Warnings.Except(unit.Warnings));
        }

        if (json)
        {
            shell.WriteJson(new JsonObject
            {
                ["folder"] = folder,
                ["experiment"] = isExperiment,
                ["simulated"] = simulated,
                ["sync"] = joined?.Sync is { } sync ? SyncOptions.ToJson(sync) : null,
                ["units"] = Json.Array(runs, run => new JsonObject
                {
                    ["unit"] = run.Unit.Name,
                    ["run"] = run.Folder,
                    ["spikes"] = run.Spikes,
                    ["warnings"] = Json.Texts(run.Unit.Warnings),
                }),
            });
            return;
        }

        shell.Out.WriteLine(
            $"{(simulated ? "SIMULATED " : "")}{(isExperiment ? "experiment" : "run")} {folder}");
        if (joined?.Sync is not null)
        {
            shell.Out.WriteLine($"sync: {joined.Summary}");
        }

        runs.ForEach(run =>
            shell.Out.WriteLine($"unit {Spelling.Printable(run.Unit.Name)}: {run.Spikes} spikes in {run.Folder}"));
        shell.Tell(!hasTrace
            ? $"Next: rig intervals {folder}"
            : $"Next: rig estimate {folder}, or rig response {folder}");
    }
}
