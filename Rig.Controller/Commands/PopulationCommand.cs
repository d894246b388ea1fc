using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Importing;
using Rig.Data.Importing.Readers;
using Rig.Data.Reports;
using Rig.Data.Results;
using Rig.Models.Geometry;
using Rig.Models.Populations;

namespace Rig.Controller.Commands;

internal static class PopulationCommand
{
    public static Command Create(Shell shell)
    {
        var runs = CommonOptions.Runs("Experiments, fibres or runs. Runs of one subject and unit are one fibre.");
        var vectors = Flag.Optional("--vectors", "F", "A table of x, y, z and an optional group, in place of runs.");
        var report = Flag.Optional("--report", "DIR", "A folder for population.html and its figures.");
        var json = CommonOptions.Json();
        var command = new Command(
            "population", "Tabulate many units, with the plane of their vectors and the spread of their interval laws.")
        {
            runs, vectors, report, json,
        };
        var import = new ImportOptions(command, Inputs.Vectors);
        command.SetAction(parsed =>
        {
            var population = (parsed.GetValue(runs) ?? [], parsed.GetValue(vectors)) switch
            {
                ([_, ..] folders, null) when import.Read(parsed, Inputs.RunFolder) is not null =>
                    OfRuns(folders, shell),
                ([], { } path) => OfVectors(path, import.Read(parsed, Inputs.Vectors), shell),
                _ => throw new BadInputException(
                    "Give either run folders or --vectors F. See `rig population --help`."),
            };
            if (parsed.GetValue(report) is { } folder)
            {
                shell.Tell($"report: {PopulationReport.Write(population, folder)}");
            }

            Print(population, parsed.GetValue(json), shell);
            return ExitCode.Done;
        });
        return command;
    }

    private static Population OfVectors(string path, ImportSettings settings, Shell shell)
    {
        var (groups, notes) = VectorImport.Read(path, settings);
        notes.Report(shell.Tell, shell.Warn);
        return new([.. groups.Select(group => PopulationSummary.Of(group.Name, Numbered(group.Name, group.Data)))]);

        static IEnumerable<PopulationUnit> Numbered(string group, IEnumerable<Vec3> vectors) =>
            vectors.Select((vector, index) => new PopulationUnit($"{group} {index + 1}", vector));
    }

    private static Population OfRuns(string[] folders, Shell shell)
    {
        if (Array.Exists(folders, string.IsNullOrWhiteSpace))
        {
            throw new BadInputException("A run folder's name is empty. Give the folder that `rig run` wrote.");
        }

        var distinct = folders.DistinctBy(folder => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)))
            .ToList();
        if (distinct.Count < folders.Length)
        {
            shell.Warn("A run that is named more than once counts once.");
        }

        var fibres = StoredFibre.Find(distinct);
        return fibres.Count > 0
            ? Population.Of(fibres.ConvertAll(FibreResult.Of))
            : throw new BadInputException($"{distinct[0]}: the experiment has no fibres yet.");
    }

    private static void Print(Population population, bool asJson, Shell shell)
    {
        shell.Print(asJson, () => PopulationJson.Of(population), output => PopulationText.Write(output, population));

        foreach (var group in population.Groups)
        {
            foreach (var unit in group.Units)
            {
                shell.WarnOfEach(unit.Warnings.Select(Spelling.Printable), about: unit.Name);
            }

            var byIsNote = group.Warnings.Select(Spelling.Printable)
                .ToLookup(warning => warning.StartsWith(Population.ExclusionNote, StringComparison.Ordinal));
            foreach (var note in byIsNote[true])
            {
                shell.Tell(note);
            }

            shell.WarnOfEach(byIsNote[false], about: FibreText.Label(group.Group, "group"));
        }
    }
}
