using System.CommandLine;
using System.Text.RegularExpressions;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Data.Exporting;
using Rig.Data.Files;
using Rig.Data.Results;
using Rig.Data.RunFolders;

namespace Rig.Controller.Commands;

internal static partial class ExportCommand
{
    public static Command Create(Shell shell)
    {
        var run = CommonOptions.Run();
        var nwb = new Option<string>("--nwb") { Description = "The NWB file to write. It must not exist.", HelpName = "F", Required = true };
        var subject = new Option<string?>("--subject") { Description = "The animal's name, if the run has none or a wrong one." };
        var species = new Option<string?>("--species") { Description = "Its Latin name, such as \"Felis catus\"." };
        var sex = new Option<string?>("--sex") { Description = "Male, female, unknown or other.", HelpName = "M|F|U|O" };
        var age = new Option<string?>("--age") { Description = "Its age as an ISO 8601 duration, such as P90D or P2Y6M." };
        var command = new Command("export", "Write a run as an NWB file for an archive.") { run, nwb, subject, species, sex, age };
        command.SetAction(parsed =>
        {
            var facts = new SubjectFacts(parsed.GetValue(subject), parsed.GetValue(species), Sex(parsed.GetValue(sex)), Age(parsed.GetValue(age)));
            Export(parsed.GetRequiredValue(run), NewPath(parsed.GetRequiredValue(nwb)), facts, shell);
        });
        return command;
    }

    private static void Export(string folder, string path, SubjectFacts subject, Shell shell)
    {
        var run = RunReader.Load(folder);
        var estimate = RunEstimate.Of(run);
        subject = subject with { Id = subject.Id ?? run.Manifest.Subject };
        try
        {
            NwbExport.Write(run, estimate, subject, path);
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            throw new IOException($"{path}: cannot write the file. {error.Message} The run is unchanged; export it to another place.");
        }

        run.Warnings.ToList().ForEach(shell.Warn);
        if (!run.Manifest.Simulated && (subject.Id is null || subject.Species is null || subject.Age is null))
        {
            shell.Warn("Archives ask for the subject's name, species and age. Give them with --subject, --species and --age.");
        }

        var simulated = run.Manifest.Simulated ? "SIMULATED " : "";
        shell.Out.WriteLine($"{simulated}run exported to {path}: {run.Recording.Spikes.Count} spikes, {run.Recording.Steps.Count} step(s), {EstimateText.Brief(estimate.Estimate)}");
    }

    private static string NewPath(string path) =>
        string.IsNullOrWhiteSpace(path) || Path.EndsInDirectorySeparator(path) || Directory.Exists(path) ? throw new BadInputException($"--nwb needs a file's name, such as {Path.Combine(path, "unit.nwb")}.")
        : Path.Exists(path) ? throw new BadInputException($"{path}: the file already exists, and is never overwritten. Choose another name.")
        : path;

    private static string? Sex(string? typed) => typed?.ToUpperInvariant() switch
    {
        null => null,
        ("M" or "F" or "U" or "O" or "MALE" or "FEMALE" or "UNKNOWN" or "OTHER") and var word => word[..1],
        _ => throw new BadInputException($"--sex cannot be '{Spelling.Excerpt(typed)}'. Give M, F, U (unknown) or O (other)."),
    };

    private static string? Age(string? typed) => typed is null || AgePattern().IsMatch(typed.ToUpperInvariant())
        ? typed?.ToUpperInvariant()
        : throw new BadInputException($"--age cannot be '{Spelling.Excerpt(typed)}'. Give an ISO 8601 duration such as P90D, P12W or P2Y6M, or a range such as P1Y/P2Y.");

    [GeneratedRegex(@"^P([0-9]+(\.[0-9]+)?[YMWD]){1,4}(/(P([0-9]+(\.[0-9]+)?[YMWD]){1,4})?)?\z")]
    private static partial Regex AgePattern();
}
