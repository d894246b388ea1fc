using System.CommandLine;
using System.Text.Json.Nodes;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Engine.Experimenting;
using Rig.Engine.Live;

namespace Rig.Controller.Commands;

internal static class ExperimentCommand
{
    public static Command Create(Shell shell)
    {
        var folder =
            new Argument<string>("DIR") { Description = "The experiment's folder: a new one, or one to carry on." };
        var (rig, json) = (CommonOptions.Rig(), CommonOptions.Json());
        var flags = new RecordingOptions("By default 1 at a terminal, and flat out for a script.");
        var command = new Command(
            "experiment", "Keep the rig open all day: listen, characterise fibres, and tabulate them.")
        {
            folder, rig, flags.Subject, flags.Side, flags.Species, flags.Seed, flags.Pace, flags.Yes, flags.At, json,
        };
        var dashboard = new DashboardOption(command);
        command.SetAction(parsed =>
        {
            var rigFile = ExperimentRequest.LoadRig(parsed.GetValue(rig));
            var settings = flags.Read(parsed, rigFile, shell);
            var request = new ExperimentRequest(parsed.GetRequiredValue(folder), rigFile, settings);
            return Run(request, dashboard.Read(parsed), shell, parsed.GetValue(json));
        });
        return command;
    }

    private static int Run(ExperimentRequest request, DashboardRequest? page, Shell shell, bool json)
    {
        var settings = request.Settings;
        RecordingOptions.Check(settings, request.Rig, shell);
        var isWatched = request.Rig.IsAllVirtual && (page is not null || shell.Interactive);
        request = request with { Settings = settings with { Pace = settings.Pace ?? (isWatched ? 1 : null) } };
        using var displays = new Displays(shell, page, OrderReader.Verbs);
        using var experiment = Experiment.Open(request, shell, displays.Control, displays.Feed);
        if (experiment is null)
        {
            shell.Tell("The experiment was not opened, and nothing has moved.");
            return ExitCode.Aborted;
        }

        if (!shell.Interactive)
        {
            new Thread(() => experiment.Read(shell.OpenInput())) { Name = "input", IsBackground = true }.Start();
        }

        ExperimentEnding ending;
        using (displays.Show())
        {
            ending = experiment.Run();
        }

        Conclude(experiment.Feed, ending, shell, json);
        return ending.IsBadInput ? ExitCode.BadInput : ExitCode.For(ending.Status);
    }

    private static void Conclude(LiveFeed feed, ExperimentEnding ending, Shell shell, bool json)
    {
        var day = feed.Day!;
        var table = Path.Combine(day.Folder, ExperimentFiles.Table);
        var report = Path.Combine(day.Folder, ExperimentFiles.Report);
        if (json)
        {
            shell.WriteJson(new JsonObject
            {
                ["experiment"] = day.Folder,
                ["status"] = ending.Status.Name(),
                ["reason"] = ending.Reason,
                ["simulated"] = feed.Simulated,
                ["table"] = table,
                ["report"] = report,
                ["fibres"] = Json.Array(day.Results, fibre => fibre.ToJson()),
            });
        }
        else
        {
            var count = day.Results.DistinctBy(row => row.Fibre.Manifest).Count();
            shell.Out.WriteLine($"{(feed.Simulated ? "SIMULATED " : "")}experiment {day.Folder}: {count} fibre(s)");
            TextTable.Write(shell.Out, FibreTable.Headings, day.Results.Select(FibreTable.Row));
        }

        shell.Tell($"table: {table}\nreport: {report}");
        if (ending.Status == RunStatus.Faulted)
        {
            shell.Fail($"{ending.Reason}");
        }

        if (ending.Alarm is { } alarm)
        {
            shell.Tell(alarm);
        }
    }
}
