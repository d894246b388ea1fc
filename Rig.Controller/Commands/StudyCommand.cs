using System.CommandLine;
using System.Globalization;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Data.Studies;

namespace Rig.Controller.Commands;

internal static class StudyCommand
{
    public static Command Create(Shell shell)
    {
        var folders = new Argument<string[]>("DIR")
        {
            Description = "An experiment for each animal, recorded or imported.",
            Arity = ArgumentArity.OneOrMore,
        };
        var output = Flag.Required("--out", "OUT", "A folder for the tables, the report and the methods.");
        var groups = Flag.Optional("--groups", "F", "A table of subject and group, so that recording can be blind.");
        var hz = Flag.Optional("--hz", "F", "The frequency of all gains. By default, 0.5 if the motion allows.");
        var json = CommonOptions.Json();
        var command = new Command("study", "Compare groups of animals, or conditions: tables, tests, figures, methods.")
        {
            folders, output, groups, hz, json,
        };
        command.SetAction(parsed =>
        {
            var (outFolder, groupsPath) = (parsed.GetValue(output)!, parsed.GetValue(groups));
            StudyFolder.CheckUsable(outFolder);

            // A shell's * also names the table of groups, and an earlier study.
            var named = parsed.GetValue(folders)!.Where(folder => folder != groupsPath && !StudyFolder.IsOne(folder));
            var study = Study.Of(named, groupsPath, ReadHz(parsed.GetValue(hz)), shell.Tell);
            var results = StudyFolder.Write(study, outFolder);
            shell.Print(parsed.GetValue(json), () => results, text => StudyText.Write(text, study));
            shell.WarnOfEach(results["warnings"]!.AsArray().Select(text => Spelling.Printable((string)text!)));
            shell.Tell($"report: {results["report"]}");
            return ExitCode.Done;
        });
        return command;
    }

    private static double? ReadHz(string? text) =>
        text is null ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var hz) && hz is >= 0.01 and <= 20
            ? hz
        : throw new BadInputException(
            $"--hz must be a number from 0.01 to 20, such as 0.5, but it is '{Spelling.Excerpt(text)}'.");
}
