using System.Text.Json.Nodes;
using Rig.Benchmarks.Days;
using Rig.Benchmarks.Support;
using Rig.Data.Experiments;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Data.Studies;
using Rig.Engine;
using Rig.Engine.Experimenting;
using Rig.Tests.Models.Synthetic;

namespace Rig.Benchmarks.Studies;

/// <summary>Days on the virtual nerve, half of them at half the gain: the gains found, and a study's time.</summary>
internal sealed class StudyBenchmark : IBenchmark
{
    private const int Recorded = 4, FibresEach = 34;

    public string Name => "study";

    public void Run(TextWriter output)
    {
        using var workspace = new Workspace();
        var recorded = Enumerable.Range(0, Recorded).Select(animal => Record(workspace, animal)).ToList();
        var fits = new MarkdownTable(output, "Fibres", "Recorded", "With a gain", "Gain over true gain");
        var classes = Study.Of(recorded, null, 0.5, _ => { }).Rows.Select(row => (Row: row, Truth: Truth(row)))
            .GroupBy(one => $"{one.Truth.Family}, {GroupOf(one.Row.Animal.Subject[^1] - '0')}");
        foreach (var same in classes.OrderBy(same => same.Key, StringComparer.Ordinal))
        {
            var logs = same.Select(one => Outcome.Gain.Scaled(one.Row) - Math.Log(one.Truth.Gain)).OfType<double>();
            fits.Row(same.Key, same.Count(), logs.Count(), $"{Math.Exp(logs.Average()):F2}");
        }

        var (days, times) = (new List<string>(), new MarkdownTable(output, "Animals", "Fibres", "Time"));
        foreach (var count in (int[])[8, 15, 30])
        {
            while (days.Count < count)
            {
                days.Add(Copy(recorded[days.Count % Recorded], workspace.NewPath(), $"copy{days.Count}"));
            }

            var rows = days.Select((_, animal) => $"copy{animal},{GroupOf(animal)}\n");
            var groups = workspace.Write($"subject,group\n{string.Concat(rows)}");
            var timed = Programs.Median(3, () =>
                Programs.Rig(["study", .. days, "--groups", groups, "--out", workspace.NewPath(), "--json"]));
            times.Row(count, JsonNode.Parse(timed.Out)!["fibres"]!, $"{timed.Seconds:F1} s");
        }
    }

    private static string GroupOf(int animal) => animal % 2 == 0 ? "control" : "treated";

    private static (string Family, double Gain) Truth(StudyRow row)
    {
        var truth = RunReader.ReadManifest(row.Result.Fibre.Runs[0]).Truth!;
        var family = $"{((string)truth["like"]!).Split('-')[1]} {truth["kind"]}";
        return (family, (double)truth["gain_factor"]! * FibreFamily.Named($"{family}, macaque").Draw(0).GainAt(0.5));
    }

    private static string Record(Workspace workspace, int animal)
    {
        var rig = workspace.Write($"unit: {{kind: nerve, gain: {(GroupOf(animal) == "control" ? "1" : "0.5")}}}");
        var settings = new RunSettings { Seed = animal + 1, Subject = $"a{animal}", Side = "left" };
        var request = new ExperimentRequest(workspace.NewPath(), ExperimentRequest.LoadRig(rig), settings)
        {
            DrawsReports = false,
        };
        using var experiment = VirtualDay.Open(request, Enumerable.Repeat("next", FibresEach));
        experiment.Run();
        return request.Folder;
    }

    /// <summary>The day as another animal's, with its fits.</summary>
    private static string Copy(string day, string folder, string subject)
    {
        foreach (var file in Directory.GetFiles(day, "*", SearchOption.AllDirectories))
        {
            var copy = Path.Combine(folder, Path.GetRelativePath(day, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
            if (Path.GetExtension(copy) == ".json")
            {
                var json = JsonNode.Parse(File.ReadAllText(copy))!;
                json["subject"] = subject;
                File.WriteAllText(copy, json.ToJsonString());
            }
        }

        foreach (var (original, fibre) in StoredFibre.OfExperiment(day).Zip(StoredFibre.OfExperiment(folder)))
        {
            StoredFindings.Keep(FibreResult.Of(original).Findings, fibre, StoredFindings.Fingerprint(fibre));
        }

        return folder;
    }
}
