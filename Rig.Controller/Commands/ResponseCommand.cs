using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Models.Responses;

namespace Rig.Controller.Commands;

internal static class ResponseCommand
{
    public static Command Create(Shell shell)
    {
        var (run, json) = (CommonOptions.Run(), CommonOptions.Json());
        var command = new Command("response", "Measure gain and phase in a run's sine steps, and name the kind of cell.") { run, json };
        command.SetAction(parsed => Show(RunReader.Load(parsed.GetRequiredValue(run)), shell, parsed.GetValue(json)));
        return command;
    }

    private static void Show(LoadedRun run, Shell shell, bool json)
    {
        var response = ResponseAnalysis.Of(run.Recording);
        response = response with { Warnings = [.. run.Warnings, .. response.Warnings] };
        if (json)
        {
            shell.WriteJson(ResponseJson.Of(response, run.Manifest));
        }
        else
        {
            ResponseText.Write(response, run, shell.Out);
        }

        response.Warnings.ToList().ForEach(shell.Warn);
    }
}
