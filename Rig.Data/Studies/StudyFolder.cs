using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Files;
using Rig.Data.Results;
using Rig.Data.RunFolders;

namespace Rig.Data.Studies;

/// <summary>The files of a study. A study replaces its own, but keeps methods that the user has edited.</summary>
internal static class StudyFolder
{
    private const string Results = "study.json", Summary = "summary.csv", Methods = "methods.md";

    /// <summary>Refuses a folder in which a study would overwrite something else, or be taken for data.</summary>
    public static void CheckUsable(string folder)
    {
        if (FolderPath.IsUnusable(folder))
        {
            throw new BadInputException($"--out '{folder}' is not a folder. Name one; it is made if need be.");
        }

        string[] data = [ExperimentFiles.Manifest, ExperimentFiles.FibreManifest, FileNames.Manifest];
        string[] own = [ExperimentFiles.Table, ExperimentFiles.Report, Summary, Methods];
        if (Array.Find(IsOne(folder) ? data : [.. data, .. own], name => Path.Exists(Path.Combine(folder, name)))
            is { } found)
        {
            throw new BadInputException(
                $"--out {folder}: this holds {found}, which is no study's, and nothing else is ever overwritten. "
                + "Name a new folder.");
        }

        var place = new DirectoryInfo(FolderPath.Full(folder));
        if (place.Parent?.FullName is { } parent && (ExperimentFiles.IsFibre(parent)
            || (ExperimentFiles.IsExperiment(parent) && place.Name.StartsWith("fibre-", StringComparison.Ordinal))))
        {
            throw new BadInputException($"--out {folder}: this would be taken for a fibre or a run. Name another.");
        }
    }

    public static bool IsOne(string folder) =>
        File.Exists(Path.Combine(folder, Results)) && !ExperimentFiles.IsExperiment(folder);

    /// <summary>Returns the results, as <c>study.json</c> has them.</summary>
    public static JsonObject Write(Study study, string folder)
    {
        CheckUsable(folder);
        var (json, methods) = (ToJson(study, folder), StudyMethods.Markdown(study));
        json["methods_sha256"] = Sha256Hex.Of(methods);
        if (KeepEditedMethods(folder, methods) is { } kept)
        {
            json["warnings"]!.AsArray().Add($"{Methods} was written afresh. The one with your edits is now {kept}.");
        }

        Save(Results, Json.Format(json, indented: true) + "\n");
        Save(ExperimentFiles.Table, Csv(study.Rows.ConvertAll(row => row.Cells)));
        Save(Summary, Csv(StudySummary.Of(study).ConvertAll(summary => summary.ToCells())));
        Save(Methods, methods);
        StudyReport.Write(study, folder);
        return json;

        void Save(string name, string text)
        {
            var path = Path.Combine(folder, name);
            try
            {
                Directory.CreateDirectory(folder);
                AtomicFile.Write(path, text);
            }
            catch (Exception error) when (DiskErrors.Is(error))
            {
                throw new IOException(
                    $"{path}: cannot write the file, so the study in {folder} is not whole. {error.Message} "
                    + "Close it if a spreadsheet has it open, and run the study again.",
                    error);
            }
        }
    }

    /// <summary>Renames the methods unless they are known to be as Rig wrote them, and returns any new path.</summary>
    private static string? KeepEditedMethods(string folder, string fresh)
    {
        var path = Path.Combine(folder, Methods);
        if (!File.Exists(path))
        {
            return null;
        }

        var hash = Sha256Hex.Of(File.ReadAllBytes(path));
        if (hash == Sha256Hex.Of(fresh)
            || File.ReadAllText(Path.Combine(folder, Results)).Contains(hash, StringComparison.Ordinal))
        {
            return null;
        }

        var kept = Enumerable.Range(1, int.MaxValue).Select(n => Path.Combine(folder, $"methods-edited-{n}.md"))
            .First(name => !Path.Exists(name));
        BusyFile.Move(path, kept, overwrite: false);
        return kept;
    }

    private static string Csv(List<JsonObject> rows) => FibreTable.Csv(rows, rows[0]);

    private static JsonObject ToJson(Study study, string folder) => new()
    {
        ["simulated"] = study.Simulated,
        ["gain_hz"] = study.Hz,
        ["animals"] = study.Animals.Count,
        ["fibres"] = study.Fibres,
        ["groups"] = Json.Array(study.Animals.GroupBy(animal => animal.Group), same => new JsonObject
        {
            ["group"] = same.Key,
            ["subjects"] = Json.Texts(same.Select(animal => animal.Subject)),
        }),
        ["conditions"] = Json.Texts(study.Conditions is [Study.NoCondition] ? [] : study.Conditions),
        ["tests"] = study.Tests,
        ["comparisons"] = Json.Array(study.Comparisons, comparison => comparison.ToJson()),
        ["left_out"] = Json.Array(study.Omissions, omission => new JsonObject
        {
            ["subject"] = omission.Subject,
            ["unit"] = omission.Fibre?.Name,
            ["condition"] = omission.Fibre?.Condition,
            ["from"] = omission.From,
            ["reason"] = omission.Reason,
        }),
        ["warnings"] = Json.Texts(study.Warnings),
        ["table"] = Path.Combine(folder, ExperimentFiles.Table),
        ["summary"] = Path.Combine(folder, Summary),
        ["methods"] = Path.Combine(folder, Methods),
        ["report"] = Path.Combine(folder, ExperimentFiles.Report),
    };
}
