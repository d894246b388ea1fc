using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Data.Exporting;
using Rig.Data.Files;
using Rig.Data.Results;

namespace Rig.Controller.Commands;

internal static class ExportCommand
{
    public static Command Create(Shell shell)
    {
        var run = CommonOptions.Run();
        var nwb = new Option<string>("--nwb") { Description = "The NWB file to write. It must not exist.", HelpName = "F", Required = true };
        var subject =
            new Option<string?>("--subject") { Description = "The animal's name, if the run has none or a wrong one." };
        var species = new Option<string?>("--species") { Description = "Its Latin name, such as \"Felis catus\"." };
        var sex =
            new Option<string?>("--sex") { Description = "Male, female, unknown or other.", HelpName = "M|F|U|O" };
        var age =
            new Option<string?>("--age") { Description = "Its age as an ISO 8601 duration, such as P90D or P2Y6M." };
        var experimenter = new Option<string[]>("--experimenter")
        {
            Description = "Who recorded it, as \"Last, First\". May be repeated.",
            HelpName = "NAME",
        };
        var institution =
            new Option<string?>("--institution") { Description = "Where it was recorded.", HelpName = "NAME" };
        var command = new Command("export", "Write a run, a fibre or an experiment as one NWB file for an archive.")
        {
            run, nwb, subject, species, sex, age, experimenter, institution,
        };
        command.SetAction(parsed =>
        {
            var facts = new SubjectFacts(
                parsed.GetValue(subject),
                ArchiveRules.Species(parsed.GetValue(species)),
                ArchiveRules.Sex(parsed.GetValue(sex)),
                ArchiveRules.Age(parsed.GetValue(age)))
            {
                Experimenters = parsed.GetValue(experimenter) ?? [],
                Institution = parsed.GetValue(institution),
            };
            Export(parsed.GetRequiredValue(run), NewPath(parsed.GetRequiredValue(nwb)), facts, shell);
        });
        return command;
    }

    private static void Export(string folder, string path, SubjectFacts subject, Shell shell)
    {
        var session = NwbSession.Read(folder);
        subject = subject with { Id = subject.Id ?? session.Manifest.Subject };
        try
        {
            NwbExport.Write(session, subject, path);
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            throw new IOException(
                $"{path}: cannot write the file. {error.Message} The run is unchanged; export it to another place.");
        }

        session.Warnings.ForEach(shell.Warn);
        ArchiveRules.Warnings(subject, session.Manifest).ForEach(shell.Warn);
        var simulated = session.Manifest.Simulated ? "SIMULATED " : "";
        var size = $"{session.Units.Sum(unit => unit.SpikeTimesS.Count)} spikes, {session.Epochs.Count} step(s)";
        shell.Out.WriteLine(session.IsLoose
            ? $"{simulated}run exported to {path}: {size}, {EstimateText.Brief(session.Units[0].Estimate.Estimate)}"
            : $"{simulated}{session.Units.Count} fibre(s) exported to {path}: {size}");
    }

    private static string NewPath(string path) =>
        string.IsNullOrWhiteSpace(path) || Path.EndsInDirectorySeparator(path) || Directory.Exists(path)
            ? throw new BadInputException($"--nwb needs a file's name, such as {Path.Combine(path, "unit.nwb")}.")
        : Path.Exists(path) ? throw new BadInputException(
            $"{path}: the file already exists, and is never overwritten. Choose another name.")
        : path;
}
