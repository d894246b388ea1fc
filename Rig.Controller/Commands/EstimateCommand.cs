using System.CommandLine;
using System.Text.Json.Nodes;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Importing;
using Rig.Data.Importing.Readers;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Models.Estimation;

namespace Rig.Controller.Commands;

internal static class EstimateCommand
{
    public static Command Create(Shell shell)
    {
        var (run, json) = (CommonOptions.OptionalRun(), CommonOptions.Json());
        var rates =
            new Option<string?>("--rates") { Description = "A table of firing rates at static poses.", HelpName = "F" };
        var command = new Command("estimate", "Estimate the polarization vector from a run, or from another rig's files.") { run, rates, json };
        var import = new ImportOptions(command, Inputs.Recording | Inputs.Rates);
        command.SetAction(parsed =>
        {
            var asJson = parsed.GetValue(json);
            switch (parsed.GetValue(run), import.Spikes(parsed), import.Position(parsed), parsed.GetValue(rates))
            {
                case ({ } folder, null, null, null):
                    import.Read(parsed, Inputs.RunFolder);
                    ShowStored(folder, shell, asJson);
                    break;
                case (null, not null, not null, null):
                    Show([.. import.Import(parsed, shell).Units.Select(Estimate)], shell, asJson);
                    break;
                case (null, null, null, { } rateFile):
                    Show(FromRates(rateFile, import.Read(parsed, Inputs.Rates), shell), shell, asJson);
                    break;
                default:
                    throw new BadInputException("Give one of: a run folder; --spikes together with --position, which may name the same file; or --rates.");
            }
        });
        return command;
    }

    private static void ShowStored(string folder, Shell shell, bool json)
    {
        JsonArray units = [];
        List<RunManifest> manifests = [];
        foreach (var fibre in StoredFibre.Find(folder))
        {
            var run = fibre.Load();
            var unit = RunEstimate.Of(run);
            manifests.Add(run.Manifest);
            if (json)
            {
                units.Add(fibre.IsLoose ? unit.ToJson() : FibreJson.Naming(unit.ToJson(), fibre));
                run.Warnings.ToList()
                    .ForEach(warning => shell.Warn(fibre.IsLoose ? warning : $"{fibre.Name}: {warning}"));
                continue;
            }

            var what = fibre.IsLoose
                ? "run"
                : $"{(fibre.Notebook.Excluded ? "EXCLUDED " : "")}fibre of {fibre.Runs.Count} run(s)";
            shell.Out.WriteLine($"{(manifests.Count > 1 ? "\n" : "")}{(run.Manifest.Simulated ? "SIMULATED " : "")}{what} {run.Folder}");
            Show([unit], shell, json: false);
        }

        if (json)
        {
            var status = manifests.LastOrDefault()?.Status.Name();
            shell.WriteJson(new JsonObject { ["units"] = units, ["status"] = status, ["simulated"] = manifests.Exists(run => run.Simulated) });
        }
        else if (manifests.Count == 0)
        {
            shell.Warn($"{folder}: the experiment has no fibres yet.");
        }
    }

    private static UnitEstimate Estimate(ImportedUnit unit) =>
        UnitEstimate.Of(unit.Name, unit.Recording) with { InputWarnings = unit.Warnings };

    private static List<UnitEstimate> FromRates(string rateFile, ImportSettings settings, Shell shell)
    {
        var rates = RateImport.Read(rateFile, settings);
        rates.Notes.Report(shell.Tell, shell.Warn);
        return [.. rates.Data.Select(unit =>
            new UnitEstimate(unit.Name, StaticRateEstimator.Estimate(unit.Data)) { InputWarnings = rates.Notes.Warnings })];
    }

    private static void Show(List<UnitEstimate> units, Shell shell, bool json)
    {
        if (json)
        {
            shell.WriteJson(new JsonObject { ["units"] = Json.Array(units, unit => unit.ToJson()) });
            return;
        }

        foreach (var unit in units)
        {
            shell.Out.Write(ReferenceEquals(unit, units[0]) ? "" : shell.Out.NewLine);
            EstimateText.Write(unit, shell.Out, shell.Warn);
            ClassicText.Write(unit.Classic, unit.Estimate, shell.Out);
            EstimateText.WriteDynamics(unit.Estimate, shell.Out);
        }
    }
}
