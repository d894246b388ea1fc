using System.Xml.Linq;
using Rig.Tests.Compatibility;
using Rig.Tests.Engine.Experimenting;

namespace Rig.Tests.Controller.Commands;

/// <summary>Two virtual days. In the second, a drug silences one fibre and another is excluded.</summary>
public sealed class TwoDays : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public TwoDays()
    {
        Control = Record("007", 1, "fibre", "condition before", "run characterise");
        Treated = Record("t1", 0.5, "fibre", "condition before", "run characterise");
        var tour = _scratch.Write(
            "tour.yaml",
            "steps: [{move: {pitch: 60, roll: 60, speed: 25}}, {move: {pitch: 120, roll: -60, speed: 25}}, "
            + "{move: {pitch: 0, roll: -90, speed: 25}}, {move: {roll: 0, speed: 25}}]");
        Record("t1", 0, "condition drug", $"run {tour}", "fibre", "note two *units*", "exclude");
        Groups = _scratch.Write("groups.csv", "subject,group\nt1,treated\n007,control\nt2,treated\n");
    }

    public string Control { get; }

    public string Treated { get; }

    public string Groups { get; }

    public void Dispose() => _scratch.Dispose();

    private string Record(string subject, double gain, params string[] orders)
    {
        var rig = _scratch.Write("rig.yaml", FormattableString.Invariant(
            $"unit: {{like: macaque-regular, vector: [0.3, 0.95, 0], gain: {gain}}}"));
        using var day = new OpenDay(_scratch.PathOf(subject), rig);
        day.End(orders);
        return _scratch.PathOf(subject);
    }
}

public sealed class StudyCommandTests(TwoDays days) : IClassFixture<TwoDays>, IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private string Out => _scratch.PathOf("out");

    [Fact]
    public void A_study_compares_groups_and_conditions_at_the_frequency_asked_for_and_says_what_it_left_out()
    {
        var result = Study(days.Treated, days.Control, "--groups", days.Groups, "--hz", "0.3");

        var gains = result.Json["comparisons"]!.AsArray().Where(one => (string?)one!["quantity"] == "gain").ToList();
        Assert.Equal(["control treated", "before drug"], gains.Select(one => $"{one!["a"]} {one["b"]}"));
        Assert.InRange((double)gains[0]!["difference"]!, Math.Log(0.45), Math.Log(0.55));
        Assert.InRange((double)gains[1]!["ratio"]!, 0, 0.1);
        var rows = Table("fibres.csv");
        Assert.Equal(["'007", "t1", "t1"], rows.Select(row => row["subject"]));
        Assert.Equal(["false", "false", "true"], rows.Select(row => row["gain_is_bound"]));
        Assert.All(rows, row => Assert.Equal(("0.3", "otolith"), (row["gain_hz"], row["kind"])));
        Assert.Equal(["1", "1", "0"], Table("summary.csv").Select(row => row["responded_share"]));
        var methods = File.ReadAllText(Path.Combine(Out, "methods.md"));
        Assert.Contains(@"t1, fibre-002, from everything. The experimenter excluded it", methods);
        Assert.Contains(@"two \*units\*", methods);
        Assert.Contains("- t2, from everything", methods);
        Assert.Contains("animal 2 of 2", result.Error);
        Assert.Contains("warning: The animal 't2' is left out", result.Error);
        var figures = Directory.GetFiles(Path.Combine(Out, "figures"));
        Assert.Equal(5, figures.Length);
        Assert.All(figures, svg => Assert.Contains("007", XDocument.Load(svg).Root!.Value));
    }

    [Fact]
    public void Every_key_and_column_of_a_study_is_still_there()
    {
        var json = Study(days.Control, days.Treated, "--groups", days.Groups).Json;

        ContractTests.AssertPinned("study.txt", [
            .. ContractTests.Keys("study", json),
            .. Table("summary.csv")[0].Keys.Select(column => $"summary.csv {column}"),
            .. Table("fibres.csv")[0].Keys.Except(File.ReadLines(Path.Combine(days.Control, "fibres.csv")).First()
                .Split(',')).Select(column => $"fibres.csv {column}")]);
    }

    [Fact]
    public void Imports_of_one_subject_in_two_conditions_are_paired_and_the_same_import_twice_is_refused()
    {
        var (before, drug, again) = (Import("before", "before"), Import("drug", "drug"), Import("again", "drug"));

        var result = Study(before, drug);

        var rest = result.Json["comparisons"]!.AsArray().First(one => (string?)one!["quantity"] == "rest_sps")!;
        Assert.Equal(("fibre", 0), ((string?)rest["paired_by"], (double)rest["difference"]!));
        Assert.Contains("'m1' is given twice", Study(before, drug, again).Error);
        Assert.Contains("is simulated and", Study(before, days.Control).Error);
    }

    [Fact]
    public void An_animal_given_twice_is_refused_even_as_a_renamed_copy()
    {
        Assert.Contains("'t1' is given twice", Study(days.Treated, days.Control, days.Treated + "/").Error);
        Assert.Contains("is a copy of", Study(days.Control, _scratch.Copy(days.Control, "backup")).Error);
        Assert.False(Directory.Exists(Out));
    }

    [Theory]
    [InlineData("")]
    [InlineData("fibre-001")]
    [InlineData("fibre-001/01-characterise")]
    [InlineData("fibre-009")]
    [InlineData("fibres.csv")]
    public void A_study_is_never_written_over_an_experiment(string inside)
    {
        var day = _scratch.Copy(days.Control, "day");
        var before = Directory.GetFileSystemEntries(day, "*", SearchOption.AllDirectories).Length;

        var result = Cli.Run("study", days.Treated, "--out", Path.Combine(day, inside));

        Assert.Equal(2, result.ExitCode);
        Assert.Equal(before, Directory.GetFileSystemEntries(day, "*", SearchOption.AllDirectories).Length);
    }

    [Fact]
    public void A_study_replaces_an_earlier_one_but_not_a_table_of_the_users()
    {
        Assert.Equal(2, (int)Rig.Data.StudyFiles.Write([days.Control, days.Treated], Out, null, null)["animals"]!);
        Assert.Equal(1, (int)Study(days.Control, Out).Json["animals"]!);
        Assert.Single(Table("fibres.csv"));

        File.Delete(Path.Combine(Out, "study.json"));

        Assert.Contains("nothing else is ever overwritten", Study(days.Control).Error);
    }

    [Fact]
    public void Every_edit_of_the_methods_is_kept_and_unedited_methods_are_only_replaced()
    {
        string[] edits = ["first edit", "second edit"];
        Study(days.Control, days.Treated);
        foreach (var (index, edit) in edits.Index())
        {
            File.WriteAllText(Path.Combine(Out, "methods.md"), edit);
            Assert.Contains($"methods-edited-{index + 1}.md", Study(days.Control).Error);
        }

        Assert.DoesNotContain("your edits", Study(days.Treated).Error);
        Assert.Equal(edits, Directory.GetFiles(Out, "methods-*").Order().Select(File.ReadAllText));
        Assert.StartsWith("# Methods", File.ReadAllText(Path.Combine(Out, "methods.md")));
    }

    [Theory]
    [InlineData("8", "no fibre's motion can speak for that frequency")]
    [InlineData("0,5", "--hz must be a number")]
    public void A_frequency_that_cannot_be_given_is_refused(string hz, string cause) =>
        Assert.Contains(cause, Study(days.Control, "--hz", hz).Error);

    public void Dispose() => _scratch.Dispose();

    private CliResult Study(params string[] args) => Cli.Run(["study", .. args, "--out", Out, "--json"]);

    private string Import(string name, string condition)
    {
        Assert.NotNull(Cli.Run(
            "import", "--spikes", Repository.Fixture("afferents-spikes.csv"),
            "--position", Repository.Fixture("afferents-position.csv"),
            "--subject", "m1", "--condition", condition, "--out", _scratch.PathOf(name), "--json").Json);
        return _scratch.PathOf(name);
    }

    private List<Dictionary<string, string>> Table(string name)
    {
        var lines = File.ReadAllLines(Path.Combine(Out, name));
        var cells = Array.ConvertAll(lines, line => Rig.Data.Importing.Text.Cells.Of(line, ','));
        return [.. cells.Skip(1).Select(row => cells[0].Zip(row.Concat(cells[0].Select(_ => ""))).ToDictionary())];
    }
}
