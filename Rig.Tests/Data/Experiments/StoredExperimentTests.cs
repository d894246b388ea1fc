using System.Text.Json.Nodes;
using PureHDF;
using Rig.Data.Experiments;
using Rig.Data.Figures;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Models.Geometry;

namespace Rig.Tests.Data.Experiments;

/// <summary>
/// The fixture is an experiment of format 1, and must never be rewritten. Its second fibre is excluded.
/// </summary>
public sealed class StoredExperimentTests : IDisposable
{
    private static readonly string Stored = Repository.Fixture("experiment-format-1");

    private readonly ScratchFolder _scratch = new();

    [Fact]
    public void A_stored_experiment_gives_each_fibre_its_notes_and_its_true_direction()
    {
        var fibres = StoredFibre.OfExperiment(Stored);
        var units = Cli.Run("estimate", Stored, "--json").Json["units"]!.AsArray();

        Assert.Equal([("=large, \"clean\" spike", 1250, false), (null, (double?)null, true)], fibres.Select(Notes));
        Assert.Equal([2, 1], units.Select(unit => (int)unit!["runs"]!));
        Assert.All(fibres, fibre => Assert.Empty(fibre.Load().Warnings));
        var truth = RunSummary.TrueVector(RunReader.ReadManifest(fibres[0].Runs[0]))!.Value;
        Assert.InRange(Vector(units[0]!["vector"]!).AngleToDeg(truth), 0, 3);

        static (string?, double?, bool) Notes(StoredFibre fibre) =>
            (fibre.Notebook.Text, fibre.Notebook.DepthUm, fibre.Notebook.Excluded);
    }

    [Fact]
    public void A_population_counts_each_fibre_once_however_it_is_named_and_leaves_out_the_excluded()
    {
        var day = _scratch.Copy(Stored, "day");
        var runs = StoredFibre.OfExperiment(day).SelectMany(fibre => fibre.Runs).ToArray();

        foreach (var named in (string[][])[[day], runs, [day, runs[0], Path.Combine(day, "fibre-001")]])
        {
            var group = Cli.Run(["population", .. named, "--json"]).Json["groups"]![0]!;
            Assert.Equal("fibre-001", (string?)Assert.Single(group["members"]!.AsArray())!["unit"]);
            Assert.Contains("fibre-002", (string?)group["warnings"]![0]);
        }
    }

    [Fact]
    public void Loose_runs_are_one_fibre_only_if_they_share_a_subject_and_a_unit()
    {
        string[] names = ["a 1", "a 1", "b 1", "a 2"];
        var protocol = _scratch.Write("p.yaml", "steps: [{hold: {seconds: 1}}]");
        var folders = names.Select((_, index) => _scratch.PathOf($"run{index}")).ToArray();
        foreach (var (name, folder) in names.Zip(folders))
        {
            Assert.Equal(
                0, Cli.Run("run", protocol, "--out", folder, "--seed", "1", "--subject", name[..1], "--unit", name[2..])
                    .ExitCode);
        }

        var fibres = StoredFibre.Find(folders);

        Assert.Equal([2, 1, 1], fibres.Select(fibre => fibre.Runs.Count));
        Assert.Equal(2 * fibres[1].Load().Recording.Spikes.Count, fibres[0].Load().Recording.Spikes.Count);
    }

    [Fact]
    public void A_copy_of_a_run_or_of_a_fibre_does_not_count_twice()
    {
        var original = StoredFibre.OfExperiment(Stored)[0];
        var day = _scratch.Copy(Stored, "day");
        _scratch.Copy(original.Folder, "day/fibre-001-backup");
        _scratch.Copy(original.Runs[0], $"day/fibre-001/{Path.GetFileName(original.Runs[0])} copy");

        var fibres = StoredFibre.OfExperiment(day);

        var pooled = fibres[0].Load();
        Assert.Equal((2, original.Load().Recording.Spikes.Count), (fibres.Count, pooled.Recording.Spikes.Count));
        Assert.Equal(2, pooled.Warnings.Count(warning => warning.Contains("is a copy of")));
    }

    [Fact]
    public void A_fibre_whose_runs_cannot_be_read_is_not_said_to_have_none()
    {
        var fibre = StoredFibre.OfExperiment(_scratch.Copy(Stored, "day"))[1];
        File.WriteAllText(Path.Combine(fibre.Runs[0], FileNames.Manifest), """{"format": 99}""");

        Assert.Equal("None of the fibre's runs can be read.", fibre.Load().Recording.NoFitReason);
    }

    [Fact]
    public void One_run_of_unknown_calibration_leaves_that_of_its_fibre_unknown()
    {
        var fibre = StoredFibre.OfExperiment(_scratch.Copy(Stored, "day"))[0];
        Assert.NotNull(fibre.Load().Manifest.SystematicDeg);
        var path = Path.Combine(fibre.Runs[0], FileNames.Manifest);
        File.WriteAllText(path, File.ReadAllText(path).Replace("\"systematic_deg\"", "\"other\""));

        Assert.Null(fibre.Load().Manifest.SystematicDeg);
    }

    [Fact]
    public void An_exclusion_that_gives_its_reason_still_excludes()
    {
        _scratch.Write(ExperimentFiles.Notes, """{"type": "exclude", "text": "two units"}""" + "\n");

        Assert.True(Notebook.Read(_scratch.Root).Excluded);
    }

    [Theory]
    [InlineData("{\"type\": \"exclude\"}", true, 0)]
    [InlineData("\uFEFF{\"type\": \"exclude\"}\r", true, 0)]
    [InlineData("{\"type\": \"exclude\"}\r\n\r\n ", true, 0)]
    [InlineData("{\"type\": \"exclude\"}\n{\"type\": \"include\"", true, 1)]
    [InlineData("{\"type\": \"excl", false, 1)]
    [InlineData("\0\0\0\0", false, 1)]
    public void A_last_note_with_no_newline_is_read_if_whole_and_warned_of_if_torn(
        string text, bool excluded, int warnings)
    {
        _scratch.Write(ExperimentFiles.Notes, text);

        var notebook = Notebook.Read(_scratch.Root);

        Assert.Equal((excluded, warnings), (notebook.Excluded, notebook.Warnings.Count));
    }

    [Fact]
    public void A_torn_note_of_the_day_is_warned_of_by_its_report_and_its_export()
    {
        const string Warning = "of notes.jsonl is damaged or cut short";
        var day = _scratch.Copy(Stored, "day");
        File.AppendAllText(Path.Combine(day, ExperimentFiles.Notes), """{"type": "no""");

        Assert.Contains(Warning, Cli.Run("report", day).Error);
        Assert.Contains(Warning, File.ReadAllText(Path.Combine(day, ExperimentFiles.Report)));
        Assert.Contains(Warning, Cli.Run("export", day, "--nwb", _scratch.PathOf("day.nwb")).Error);
    }

    [Theory]
    [InlineData("fibre-002", "2026-12-21T11:13", 100004, true)]
    [InlineData("fibre-001", "2026-12-20T11:13", 555, true)]
    [InlineData("fibre-001", "2026-12-22T11:13", 555, true)]
    [InlineData("fibre-001", "2026-12-20T11:13", 100004, false)]
    [InlineData("fibre-001", "2026-12-21T11:13", 555, false)]
    [InlineData("added by hand", "2026-12-22T11:13", 555, false)]
    public void A_first_release_run_from_another_fibre_is_recognised_by_its_name_or_its_time_and_seed(
        string unit, string minute, int seed, bool isForeign)
    {
        var fibre = StoredFibre.OfExperiment(_scratch.Copy(Stored, "day"))[0];
        var path = Path.Combine(fibre.Runs[1], FileNames.Manifest);
        var json = JsonNode.Parse(File.ReadAllText(path))!;
        (json["unit"], json["start_time"], json["seed"]) = (unit, $"{minute}:00.000+00:00", seed);
        File.WriteAllText(path, json.ToJsonString());

        var pooled = StoredFibre.Read(fibre.Folder).Load();

        Assert.Equal(isForeign ? (1, 1) : (2, 0), (pooled.Parts!.Count, pooled.Warnings.Count));
    }

    [Fact]
    public void An_imported_fibre_keeps_its_own_run_and_refuses_its_neighbours()
    {
        var (stored, imported) = (_scratch.PathOf("day.nwb"), _scratch.PathOf("imported"));
        Assert.Equal(0, Cli.Run("export", Stored, "--nwb", stored).ExitCode);
        Assert.Equal(0, Cli.Run("import", stored, "--out", imported).ExitCode);
        var fibres = StoredFibre.OfExperiment(imported);
        Assert.Equal([1, 1], fibres.Select(fibre => fibre.Runs.Count));

        _scratch.Copy(fibres[1].Runs[0], "imported/fibre-001/02-copied");

        var first = StoredFibre.Read(fibres[0].Folder);
        Assert.Equal(fibres[0].Runs, first.Runs);
        Assert.Contains(first.Load().Warnings, warning => warning.Contains("a run of another fibre"));
    }

    [Fact]
    public void An_export_has_a_unit_for_each_fibre_on_one_rising_clock()
    {
        var path = _scratch.PathOf("day.nwb");
        var counts = StoredFibre.OfExperiment(Stored).ConvertAll(fibre => (uint)fibre.Load().Recording.Spikes.Count);

        Assert.Equal(0, Cli.Run("export", Stored, "--nwb", path).ExitCode);

        using var file = H5File.OpenRead(path);
        Assert.Equal([counts[0], counts[0] + counts[1]], file.Dataset("units/spike_times_index").Read<uint[]>());
        string[] series = ["units/spike_times", "acquisition/head_position/timestamps", "intervals/epochs/start_time"];
        foreach (var name in series)
        {
            var timesS = file.Dataset(name).Read<double[]>();
            Assert.Equal(timesS.Order(), timesS);
        }
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("-3 dB, \"weak\"", "\"'-3 dB, \"\"weak\"\"\"")]
    [InlineData("@home", "'@home")]
    [InlineData("3-4", "'3-4")]
    [InlineData("1e5", "'1e5")]
    [InlineData("Mar 3", "'Mar 3")]
    [InlineData("2 units\nµ", "2 units µ")]
    public void A_note_stays_text_in_a_spreadsheet(string note, string cell)
    {
        var fibre = StoredFibre.OfExperiment(Stored)[0] with { Notebook = new Notebook { Notes = [note] } };

        var csv = FibreTable.Csv([FibreResult.Unfitted(fibre)]);

        Assert.StartsWith("\uFEFFfibre,subject,side,kind,x,y,z,cone95_deg,", csv, StringComparison.Ordinal);
        Assert.Contains($",{cell},true,", csv);
    }

    [Fact]
    public void On_the_map_equal_patches_of_the_sphere_are_equal_anywhere()
    {
        const double Side = 1e-4;
        Vec3[] places = [new(0, 1, 0), new(1, 0, 0), new(0.1, -0.9, 0.3), new(-0.2, 0.1, -0.95)];
        foreach (var place in places.Select(place => place.Normalized()))
        {
            var (first, second) = place.Tangents();
            var (a, b, c) = (At(default), At(Side * first), At(Side * second));
            var area = Math.Abs(((b.X - a.X) * (c.Y - a.Y)) - ((b.Y - a.Y) * (c.X - a.X)));

            // The ellipse has half the area of the sphere.
            Assert.Equal(0.5, area / (Side * Side), 0.005);

            (double X, double Y) At(Vec3 offset) => DirectionMap.Project((place + offset).Normalized());
        }
    }

    public void Dispose() => _scratch.Dispose();

    private static Vec3 Vector(JsonNode json) => new((double)json[0]!, (double)json[1]!, (double)json[2]!);
}
