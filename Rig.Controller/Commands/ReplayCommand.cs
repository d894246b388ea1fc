using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Data.RunFolders;
using Rig.Engine.Running;

namespace Rig.Controller.Commands;

internal static class ReplayCommand
{
    public static Command Create(Shell shell)
    {
        var (folder, json) = (CommonOptions.Run("A run folder."), CommonOptions.Json());
        var pace = CommonOptions.Pace("Recorded seconds to each real second. By default it goes flat out.");
        var command = new Command(
            "replay",
            "Play a run again through the live estimator and displays. Nothing moves, and nothing is written.")
        {
            folder, pace, json,
        };
        var dashboard = new DashboardOption(command);
        command.SetAction(parsed => Run(
            parsed.GetRequiredValue(folder),
            CommonOptions.ReadPace(parsed.GetValue(pace)),
            dashboard.Read(parsed),
            shell,
            parsed.GetValue(json)));
        return command;
    }

    private static int Run(string folder, double? pace, DashboardRequest? page, Shell shell, bool json)
    {
        var run = RunReader.Load(folder);
        using var displays = new Displays(shell, page);
        pace ??= page is null ? null : 1;
        if (Replay.Play(run, displays.Control, displays.Feed, pace, displays.Show) is not { } summary)
        {
            return ExitCode.Aborted;
        }

        shell.Write(summary, json);
        return ExitCode.Done;
    }
}
