using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Rig.Data.Experiments;
using Rig.Data.Results;
using Rig.Data.RunFolders;

namespace Rig.Tests.Engine.Experimenting;

public sealed class ConditionTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private string Folder => _scratch.PathOf("day");

    private string Hold => $"run {_scratch.Write("hold.yaml", "name: hold\nsteps: [{hold: {seconds: 1}}]\n")}";

    [Fact]
    public void A_drug_that_halves_the_gain_gives_two_right_rows_when_its_condition_is_named()
    {
        var rows = WithDrug("condition control", "condition drug");

        Assert.Equal(["control", "drug"], rows.Select(row => (string?)row["condition"]));
        Assert.InRange((double)rows[1]["gain"]! / (double)rows[0]["gain"]!, 0.45, 0.55);
        Assert.All(rows, row => Assert.Null(row["warnings"]));
        Assert.Equal(["control", "drug"], Units("estimate").Select(unit => (string?)unit!["condition"]));
        Assert.Contains("Only the condition control is decoded", Cli.Run("decode", Folder).Error);
        Assert.Equal(
            ["control", "drug"],
            Cli.Run("population", Folder, "--json").Json["groups"]!.AsArray().Select(one => (string?)one!["group"]));
    }

    [Fact]
    public void A_drug_with_no_condition_is_measured_again_warned_of_and_never_pooled_until_it_is_corrected()
    {
        var row = Assert.Single(WithDrug("", ""));

        var runs = StoredFibre.OfExperiment(Folder)[0].Runs;
        var (before, after) = (GainOf(runs[0]), GainOf(runs[1]));
        Assert.InRange(RunReader.ReadManifest(runs[1]).DurationS!.Value, 10, 70);
        Assert.Matches(@"changed between 01-\S+ and 02-\S+ its gain went to (4\d|5\d)%", (string)row["warnings"]!);
        Assert.Equal(after, (double)row["gain"]!, 0.05 * after);
        Assert.Contains("The fibre changed", Units("estimate")[0]!["warnings"]!.ToJsonString());
        Assert.Equal(0, Cli.Run("report", Folder).ExitCode);
        Assert.Contains("no: the fibre changed", File.ReadAllText(Path.Combine(Folder, "fibre-001", "report.html")));

        var corrected = Day("fibre", "for 1 run 2 condition drug");

        Assert.Equal([null, "drug", null], corrected.Select(one => (string?)one["condition"]));
        Assert.Equal(before, (double)corrected[0]["gain"]!, 0.05 * before);
        Assert.All(corrected, one => Assert.Null(one["warnings"]));
    }

    [Fact]
    public void The_advice_after_a_change_moves_every_run_that_followed_it()
    {
        Day("next");
        var warning = (string)DayWith(gain: 0.5, "run characterise", "run characterise")[0]["warnings"]!;

        var rows = Day([.. Regex.Matches(warning, "`(for .*?)`").Select(order => order.Groups[1].Value)]);

        Assert.Equal([" 1", "NAME 2"], rows.Select(row => $"{row["condition"]} {row["runs"]}"));
    }

    [Fact]
    public void A_condition_waits_its_turn_and_stands_for_later_fibres_and_openings_until_it_is_changed()
    {
        Day("fibre", Hold, "condition  warm   saline", Hold, "fibre", Hold);
        var rows = Day("fibre", Hold, "condition none", Hold, "condition warm saline", Hold);

        Assert.Equal(
            ["1  1", "1 warm saline 1", "2 warm saline 1", "3 warm saline 2", "3  1"],
            rows.Select(row => $"{row["fibre"]} {row["condition"]} {row["runs"]}"));
    }

    [Fact]
    public void Conditions_that_differ_only_in_their_capitals_are_warned_of_once()
    {
        Day("condition drug", "fibre", Hold);
        using var day = new OpenDay(Folder);

        day.End("condition Drug", "fibre", Hold, Hold);

        Assert.Equal(1, Regex.Count(day.Said, "The conditions 'drug' and 'Drug' are kept apart"));
    }

    [Fact]
    public void Each_condition_has_a_report_and_one_that_is_merged_away_leaves_nothing_behind()
    {
        Day("fibre", Hold, "condition drgu", Hold);
        Cli.Run("report", Folder);
        var fibre = Path.Combine(Folder, "fibre-001");

        Assert.Contains("href=\"report-2.html\">drgu", File.ReadAllText(Path.Combine(fibre, "report.html")));
        Assert.Contains("fibre-001/report-2.html", File.ReadAllText(Path.Combine(Folder, "report.html")));

        Assert.Single(Day("for 1 run 2 condition none"));
        Assert.Empty(Directory.GetFileSystemEntries(fibre, "*-2*"));
    }

    [Fact]
    public void Clearing_the_queue_keeps_a_condition_that_holds_now_and_drops_one_that_waited_for_a_run()
    {
        using var day = new OpenDay(Folder);

        day.End("condition drug", "fibre", Hold, "condition washout", Hold, "clear", "fibre", Hold);

        Assert.Equal("drug", Assert.Single(day.Fibres).Condition);
    }

    [Fact]
    public void A_script_corrects_earlier_fibres_in_order_and_the_record_only_grows()
    {
        var rows = Day(
            "fibre", Hold, "note one", "note oops", "fibre", Hold, "for 1 retract", "for fibre-001 depth 120",
            "for 1 exclude", "for 2 condition drug", "for 1 note two", "fibre", "note mine", "note no", "retract");

        Assert.Equal(
            ["one; two 120 true ", "  false drug", "mine  false "],
            rows.Select(row => $"{row["note"]} {row["depth_um"]} {row["excluded"]} {row["condition"]}"));
        Assert.Contains("oops", File.ReadAllText(Path.Combine(Folder, "fibre-001", "notes.jsonl")));
    }

    [Fact]
    public void Correcting_the_last_run_says_that_the_runs_to_come_keep_their_condition()
    {
        using var day = new OpenDay(Folder);

        day.End("condition control", "fibre", Hold, "for 1 condition drug");

        Assert.Contains("still in the condition control. If that is wrong too, give `condition drug`.", day.Said);
    }

    [Fact]
    public void A_closed_day_is_corrected_with_no_rig_and_an_open_one_is_left_alone()
    {
        Day("fibre", Hold, Hold, "fibre");

        string[] corrections = ["1 run 2 condition drug", "2 depth -50", "2 note 007", "2 exclude", "day note warm"];
        Assert.All(corrections, words => Assert.Equal(0, Cli.Run(["correct", Folder, .. words.Split(' ')]).ExitCode));
        var missing = Cli.Run("correct", Folder, "3", "exclude");

        Assert.Equal((2, true), (missing.ExitCode, missing.Error.Contains("The day has no fibre 3.")));
        Assert.Matches(@"(?s),drug,.*true,-50,'007", File.ReadAllText(Path.Combine(Folder, "fibres.csv")));
        Assert.Contains("warm", File.ReadAllText(Path.Combine(Folder, "report.html")));
        using var open = new OpenDay(Folder);
        Assert.Contains("in use by another Rig", Cli.Run("correct", Folder, "2", "include").Error);
    }

    [Theory]
    [InlineData("for 7 note lost", "'note lost' was NOT saved. The day has no fibre 7.")]
    [InlineData("for 1 retract", "There is no note to take back.")]
    [InlineData("for 1 run 5 condition drug", "fibre-001 has no run 5 to correct.")]
    [InlineData("for 1 condition x", "Name the run to correct, as in `for 1 run 2 condition x`.")]
    [InlineData("for 1 run characterise", "needs a fibre's number, and then note")]
    [InlineData("for one exclude", "needs a fibre's number, and then note")]
    [InlineData("for 1 run 1 exclude", "needs a fibre's number, and then note")]
    [InlineData("condition", "A condition needs a name")]
    public void A_correction_that_cannot_be_made_says_why_and_changes_nothing(string line, string reason)
    {
        Day("fibre", Hold, "condition drug", Hold);
        using var day = new OpenDay(Folder);

        Assert.Contains(reason, day.Control.Submit(line, "dashboard"));

        day.End();
        Assert.False(File.Exists(Path.Combine(Folder, "fibre-001", "notes.jsonl")));
    }

    [Fact]
    public void A_note_made_in_a_run_is_an_event_of_that_run_and_is_drawn_on_its_time_plot()
    {
        using var day = new OpenDay(Folder, Unit(gain: 1));
        var run = Path.Combine(Folder, "fibre-001", "01-long");
        var protocol = _scratch.Write("long.yaml", "name: long\nsteps: [{hold: {seconds: 9000}}]");
        day.Send("fibre", "note before", $"run {protocol}");
        day.Await(() => day.Feed.Run?.Stage.TimeS > 1);

        var earliestS = day.Feed.Run!.Stage.TimeS;
        day.End("note drug on", "stop");

        var note = Assert.Single(RunReader.Load(run).Notes);
        Assert.Equal("drug on", note.Text);
        Assert.InRange(note.TimeS, earliestS, RunReader.ReadManifest(run).DurationS!.Value);
        Cli.Run("report", run);
        Assert.Contains(">drug on<", File.ReadAllText(Path.Combine(run, "figures", "time.svg")));
    }

    [Fact]
    public void Single_runs_of_one_unit_are_pooled_only_within_their_condition()
    {
        string[] conditions = ["control", "drug", "control"];
        var runs = conditions.Select((condition, i) =>
        {
            var folder = _scratch.PathOf($"run{i}");
            Cli.Run("run", Hold[4..], "--out", folder, "--unit", "a", "--seed", "1", "--condition", condition);
            return folder;
        }).ToList();

        Assert.Equal(
            ["control 2", "drug 1"], StoredFibre.Find(runs).Select(one => $"{one.Condition} {one.Runs.Count}"));
        Assert.Equal("drug", (string?)Cli.Run("estimate", runs[1], "--json").Json["units"]![0]!["condition"]);
    }

    public void Dispose() => _scratch.Dispose();

    private static double GainOf(string run) => RunEstimate.Of(RunReader.Load(run)).Estimate.MainResponse!.Gain;

    private JsonArray Units(string command) => Cli.Run(command, Folder, "--json").Json["units"]!.AsArray();

    private string Unit(double gain) =>
        _scratch.Write("rig.yaml", $"unit: {{kind: otolith, like: macaque-regular, gain: {gain}}}");

    private List<JsonObject> WithDrug(string before, string after)
    {
        Day(before, "next");
        return DayWith(gain: 0.5, after, "run characterise");
    }

    private List<JsonObject> Day(params string[] lines) => DayWith(gain: 1, lines);

    private List<JsonObject> DayWith(double gain, params string[] lines)
    {
        using var day = new OpenDay(Folder, Unit(gain));
        day.End(lines);
        return [.. day.Results.Select(row => row.ToJson())];
    }
}
