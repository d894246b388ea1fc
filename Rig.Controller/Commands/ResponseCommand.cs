using System.CommandLine;
using System.Text.Json.Nodes;
using Rig.Controller.Terminal;
using Rig.Data.Experiments;
using Rig.Data.Results;
using Rig.Models.Responses;

namespace Rig.Controller.Commands;

internal static class ResponseCommand
{
    public static Command Create(Shell shell)
    {
        var (run, json) = (CommonOptions.Run(), CommonOptions.Json());
        var command = new Command("response", "Measure gain and phase in a run's sine steps, and name the kind of cell.") { run, json };
        command.SetAction(parsed => Show(parsed.GetRequiredValue(run), shell, parsed.GetValue(json)));
        return command;
    }

    private static void Show(string folder, Shell shell, bool json)
    {
        var isExperiment = ExperimentFiles.IsExperiment(folder);
        JsonArray units = [];
        foreach (var fibre in StoredFibre.Find(folder))
        {
            var run = fibre.Load();
            var response = ResponseAnalysis.Of(run.Recording);
            response = response with { Warnings = [.. run.Warnings, .. response.Warnings] };
            var result = ResponseJson.Of(response, run.Manifest);
            units.Add(fibre.IsLoose ? result : FibreJson.Naming(result, fibre));
            if (!json)
            {
                ResponseText.Write(response, run, shell.Out);
            }

            response.Warnings.ToList().ForEach(warning => shell.Warn(isExperiment ? $"{fibre.Name}: {warning}" : warning));
        }

        if (json)
        {
            shell.WriteJson(isExperiment ? new JsonObject { ["units"] = units } : units[0]!.AsObject());
        }
    }
}
