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
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Controller.Commands;

internal static class EstimateCommand
{
    public static Command Create(Shell shell)
    {
        var (run, json) = (CommonOptions.OptionalRun(), CommonOptions.Json());
        var spikes = new Option<string?>("--spikes") { Description = "Spike times: a text file, a Phy folder or an NWB file.", HelpName = "F" };
        var position = new Option<string?>("--position") { Description = "The pitch and roll trace that goes with --spikes.", HelpName = "F" };
        var rates = new Option<string?>("--rates") { Description = "A table of firing rates at static poses.", HelpName = "F" };
        var command = new Command("estimate", "Estimate the polarization vector from a run, or from another rig's files.") { run, spikes, position, rates, json };
        var import = new ImportOptions(command, spikes: true, poses: true);
        command.SetAction(parsed =>
        {
            var asJson = parsed.GetValue(json);
            switch (parsed.GetValue(run), parsed.GetValue(spikes), parsed.GetValue(position), parsed.GetValue(rates))
            {
                case ({ } folder, null, null, null):
                    ShowStored(folder, shell, asJson);
                    break;
                case (null, { } spikeFile, { } positionFile, null):
                    Show(FromTraces(spikeFile, positionFile, import.Read(parsed), shell), shell, asJson);
                    break;
                case (null, null, null, { } rateFile):
                    Show(FromRates(rateFile, import.Read(parsed), shell), shell, asJson);
                    break;
                default:
                    throw new BadInputException("Give one of: a run folder; --spikes together with --position; or --rates.");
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
                run.Warnings.ToList().ForEach(warning => shell.Warn(fibre.IsLoose ? warning : $"{fibre.Name}: {warning}"));
                continue;
            }

            var what = fibre.IsLoose ? "run" : $"{(fibre.Notebook.Excluded ? "EXCLUDED " : "")}fibre of {fibre.Runs.Count} run(s)";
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

    private static List<UnitEstimate> FromTraces(string spikeFile, string positionFile, ImportSettings settings, Shell shell)
    {
        var reading = Task.Run(() => PositionImport.Read(positionFile, settings));
        var spikes = SpikeImport.Read(spikeFile, settings);
        if (!reading.IsCompleted)
        {
            WarmUp();
        }

        var position = reading.GetAwaiter().GetResult();
        Overlap.Check(spikes, position);
        spikes.Notes.Report(shell.Tell, shell.Warn);
        position.Notes.Report(shell.Tell, shell.Warn);
        return [.. spikes.Data.Select(unit => Noting(UnitEstimate.Of(unit.Name, new UnitRecording(unit.Data, position.Data, [])), spikes.Notes, position.Notes))];
    }

    /// <summary>The trace takes longest to read. A made-up recording on the idle core has the fit compiled by the time it is needed.</summary>
    private static void WarmUp()
    {
        var (spikes, motion) = (new SpikeTrainBuilder(), new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 1));
        for (var (i, timeS) = (0, 0.0); i < 400; timeS += 1 / (50 + 30 * Math.Sin(timeS) + i++ % 3))
        {
            spikes.Add(timeS);
            motion.Add(timeS, new Pose(double.RadiansToDegrees(timeS), 10 * timeS));
        }

        Json.Format(UnitEstimate.Of(null, new UnitRecording(spikes.Snapshot(), motion.Finish(), [])).ToJson(), indented: true);
    }

    private static List<UnitEstimate> FromRates(string rateFile, ImportSettings settings, Shell shell)
    {
        var rates = RateImport.Read(rateFile, settings);
        rates.Notes.Report(shell.Tell, shell.Warn);
        return [.. rates.Data.Select(unit => Noting(new UnitEstimate(unit.Name, StaticRateEstimator.Estimate(unit.Data)), rates.Notes))];
    }

    private static UnitEstimate Noting(UnitEstimate unit, params ImportNotes[] imports) =>
        unit with { InputWarnings = [.. imports.SelectMany(notes => notes.Warnings)] };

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
