using System.Text.Json.Nodes;
using Rig.Data.RunFolders;
using Rig.Engine.Benches;
using Rig.Engine.Live;
using Rig.Engine.Protocols;
using Rig.Engine.Rigs;
using Rig.Engine.Running;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Tests.Engine.Running;

public sealed class SeekTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private int _runs;

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(9, Explicit = true)]
    public void Random_units_reach_a_one_degree_cone_in_seconds(int units)
    {
        var runs = Enumerable.Range(1, units)
            .Select(seed => Run("seek", "unit: {like: macaque-regular}", seed))
            .ToList();

        Assert.All(runs, run => Assert.InRange(ConeDeg(run), 0, 1));
        Assert.All(runs, run => Assert.Empty(Warnings(run)));
        Assert.InRange(runs.Select(DurationS).Order().ElementAt(units / 2), 3, 18);
        Assert.InRange(runs.Count(run => (double)run["error_deg"]! > ConeDeg(run)), 0, units / 5);
    }

    [Theory]
    [InlineData("otolith", "regular", 1, Explicit = true)]
    [InlineData("otolith", "irregular", 3)]
    [InlineData("canal", "regular", 2, Explicit = true)]
    [InlineData("canal", "irregular", 10)]
    public void Characterise_names_any_fibre_with_a_cone_that_suits_it(string kind, string regularity, double coneDeg)
    {
        var run = Run("characterise", $"unit: {{kind: {kind}, like: macaque-{regularity}}}", 1);

        var estimate = run["estimate"]!;
        Assert.Equal((kind, regularity), ((string?)estimate["kind"], (string?)estimate["regularity"]));
        Assert.InRange(
            (double)(estimate["cone95_deg"] ?? estimate["axis_cone95_deg"])!, (double)run["error_deg"]!, coneDeg);
        Assert.InRange((double)run["duration_s"]!, 5, 45);
        Assert.Empty(Warnings(run));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5, Explicit = true)]
    public void Characterise_comes_home_within_the_seek_and_has_its_cone_there(int units)
    {
        var runs = Enumerable.Range(1, units)
            .Select(seed => Run("characterise", "unit: {like: macaque-regular}", seed))
            .ToList();

        Assert.All(runs, run => Assert.InRange(ConeDeg(run), 0, 1));
        Assert.All(runs, run => Assert.Equal(Pose.Level, Steps(run)[1].To));
        Assert.InRange(runs.Select(run => (double)run["duration_s"]!).Order().ElementAt(units / 2), 5, 18);
    }

    [Theory]
    [InlineData("")]
    [InlineData(", {move: {pitch: 0, roll: 0, speed: 20}}")]
    [InlineData(", {move: {pitch: 10, roll: 0, speed: max}}")]
    public void A_seek_stops_at_its_cone_unless_a_move_to_level_at_full_speed_comes_next(string next)
    {
        var run = Run(_scratch.Write("p.yaml", $"steps: [{{seek: {{cone: 3}}}}{next}]"), "", 1);

        Assert.False(Steps(run)[0].To.IsLevel());
        Assert.InRange(ConeDeg(run), 0, 3);
    }

    [Fact]
    public void A_second_seek_with_little_left_to_do_is_quicker_than_the_first_and_a_third_does_not_move()
    {
        const string Home = "{move: {pitch: 0, roll: 0, speed: max}}";
        var first = Run(_scratch.Write("p.yaml", $"steps: [{{seek: {{cone: 2}}}}, {Home}]"), "", 1);
        var coneDeg = 0.9 * ConeDeg(first);
        var again = FormattableString.Invariant($"{{seek: {{cone: {coneDeg}}}}}, {Home}");

        var run = Run(_scratch.Write("q.yaml", $"steps: [{{seek: {{cone: 2}}}}, {Home}, {again}, {again}]"), "", 1);

        var steps = Steps(run);
        Assert.InRange(steps[2].EndS - steps[2].StartS, 0.3, steps[0].EndS);
        Assert.Equal(steps[4].StartS, steps[4].EndS);
        Assert.InRange(ConeDeg(run), 0, coneDeg);
        Assert.Empty(Warnings(run));
    }

    [Theory]
    [InlineData(4, Explicit = true)]
    [InlineData(7)]
    [InlineData(9, Explicit = true)]
    public void A_seek_that_is_paused_still_comes_home_with_its_cone(double pauseAtS)
    {
        using var run = new VirtualRun(
            "steps: [{seek: {cone: 1}}, {move: {pitch: 0, roll: 0, speed: max}}]", "unit: {like: macaque-regular}");
        run.At(pauseAtS, () => run.Control.Paused = true);
        run.At(pauseAtS + 0.4, () => run.Control.Paused = false);

        var finished = run.Run();

        Assert.Equal((RunStatus.Completed, true), (finished.Ending.Status, finished.Pose.IsLevel()));
        Assert.True(RunReader.Load(run.Folder).Recording.Steps[0].Interrupted);
        Assert.InRange(finished.View.Estimate!.DirectionCone95Deg!.Value, 0, 1);
    }

    [Fact]
    public void The_same_seed_gives_the_same_files_at_any_pace()
    {
        var (flatOut, paced) = (Run("seek", "", 3), Run("seek", "", 3, "--pace", "20"));

        foreach (var file in new[] { "spikes.csv", "position.csv" })
        {
            Assert.Equal(
                File.ReadAllBytes(Path.Combine((string)flatOut["run"]!, file)),
                File.ReadAllBytes(Path.Combine((string)paced["run"]!, file)));
        }
    }

    [Theory]
    [InlineData("unit: {k: 0, f0: 40}", "untuned", 8)]
    [InlineData("unit: {lost_at: 3}", "lost", 8)]
    [InlineData("unit: {lost_at: 0}", "silent", 14)]
    public void A_seek_gives_up_early_and_says_why(string rig, string reason, double withinS)
    {
        var run = Run("seek", rig, 1);

        Assert.InRange(DurationS(run), 3, withinS);
        Assert.Contains(
            reason,
            (string)Assert.Single(Warnings(run), warning => (string?)warning["cause"] == "seek_gave_up")["message"]!);
    }

    [Fact]
    public void A_seek_stops_by_its_timeout_and_the_run_goes_on()
    {
        var run = Run(
            _scratch.Write(
                "p.yaml", "steps: [{seek: {cone: 0.1, timeout: 4}}, {move: {pitch: 0, roll: 0, speed: 25}}]"),
            "", 1);

        var warning = Assert.Single(Warnings(run));
        Assert.Equal("timeout", (string?)warning["cause"]);
        Assert.InRange((double)warning["time_s"]!, 3.5, 4.05);
        Assert.InRange(RunReader.Positions((string)run["run"]!).Last().Pose.Abs().RollDeg, 0, 2);
    }

    [Fact]
    public void A_seek_does_not_move_if_the_cone_is_already_reached()
    {
        var run = Run(_scratch.Write("p.yaml", "steps: [{seek: {cone: 3}}, {seek: {cone: 5}}]"), "", 1);

        var second = RunReader.Load((string)run["run"]!).Recording.Steps[1];
        Assert.Equal(second.StartS, second.EndS);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2, Explicit = true)]
    [InlineData(3, Explicit = true)]
    public void A_seek_keeps_to_narrow_travel_and_to_the_bound_on_time_upside_down(int seed)
    {
        const string Rig = """
            axes: {pitch: {min: -20, max: 150}, roll: {min: -140, max: 30}}
            safety: {max_inverted_seconds: 2}
            head: {pitch: 25}
            """;
        var run = Run("seek", Rig, seed);

        var (uprightUs, lastUs) = (0L, 0L);
        foreach (var row in RunReader.Positions((string)run["run"]!))
        {
            lastUs = row.TimeUs;
            uprightUs = Kinematics.IsInverted(row.Pose, new HeadMount(25, 0, 0)) ? uprightUs : lastUs;
            Assert.InRange(lastUs - uprightUs, 0, 2_000_000);
            Assert.InRange(row.Pose.PitchDeg, -21, 151);
            Assert.InRange(row.Pose.RollDeg, -141, 31);
        }

        Assert.Equal(lastUs, uprightUs);
        Assert.InRange(ConeDeg(run), 0, 1);
    }

    [Theory]
    [InlineData(1, Explicit = true)]
    [InlineData(2.5)]
    [InlineData(6, Explicit = true)]
    public void A_seek_goes_nowhere_from_which_the_way_back_would_be_upside_down_too_long(double boundS)
    {
        for (var seed = 1; seed <= 2; seed++)
        {
            var unit = FormattableString.Invariant($"{{f0: 20, k: 15, vector: [0.1, {seed - 1.5}, 1]}}");
            using var run = new VirtualRun(
                "steps: [{seek: {cone: 0.01, timeout: 12}}, {move: {pitch: 0, roll: 0, speed: max}}]",
                FormattableString.Invariant($"{{safety: {{max_inverted_seconds: {boundS}}}, unit: {unit}}}"));

            var finished = run.Run();

            Assert.Equal((RunStatus.Completed, true), (finished.Ending.Status, finished.Pose.IsLevel()));
        }
    }

    [Fact]
    public void A_queue_that_runs_dry_is_taken_up_from_where_the_table_stopped()
    {
        var rig = RigReader.Load(null);
        using var bench = BenchOpener.Open(rig, 1);
        using var analysis = new LiveAnalysis(
            new RunView(new RunHeading("seek", "", 1, 6, null), new()), rig.Mount, virtualTime: true, flatOut: true);
        var supervisor = new Supervisor(bench, rig, Pose.Level);
        var runner = new SeekRunner(new SeekStep(1, 6), new StepContext(rig, supervisor, analysis, (_, _) => { }));

        var elapsedS = 0.0;
        for (; elapsedS is > 1 and < 3 || !runner.Advance(elapsedS); elapsedS += Bench.TickUs / 1e6)
        {
            var before = supervisor.Table.Commanded;
            supervisor.Tick();
            var moved = (supervisor.Table.Commanded - before).Abs();
            Assert.InRange(Math.Max(moved.PitchDeg, moved.RollDeg), 0, 25.001 * Bench.TickUs / 1e6);
            Assert.Null(supervisor.Fault);
        }

        Assert.InRange(elapsedS, 5.5, 6.1);
    }

    [Fact]
    public void A_unit_lost_in_a_run_is_flagged_in_its_events_and_does_not_drag_the_estimate()
    {
        var run = Run("two-sweeps", "unit: {lost_at: 50}", 1);

        var warning = Assert.Single(Warnings(run));
        Assert.Equal("silent", (string?)warning["cause"]);
        Assert.InRange((double)warning["time_s"]!, 50, 52);
        Assert.InRange((double)run["error_deg"]!, 0, ConeDeg(run));
        Assert.Contains("lost at about 50.0 s", (string)Assert.Single(run["estimate"]!["warnings"]!.AsArray())!);
    }

    private static double ConeDeg(JsonNode run) => (double)run["estimate"]!["cone95_deg"]!;

    /// <summary>Of the seek itself, without the steps after it.</summary>
    private static double DurationS(JsonNode run) => Steps(run)[0].EndS;

    private static IReadOnlyList<StepSpan> Steps(JsonNode run) => RunReader.Load((string)run["run"]!).Recording.Steps;

    private static List<JsonNode> Warnings(JsonNode run) =>
    [
        .. File.ReadLines(Path.Combine((string)run["run"]!, "events.jsonl"))
            .Select(line => JsonNode.Parse(line)!)
            .Where(line => (string?)line["type"] == "warning"),
    ];

    private JsonNode Run(string protocol, string rig, int seed, params string[] more)
    {
        var rigFile = _scratch.Write("rig.yaml", $"description: test\n{rig}");
        string[] output = ["--out", _scratch.PathOf($"run{_runs++}"), "--json"];
        return Cli.Run(["run", protocol, "--rig", rigFile, "--seed", $"{seed}", .. output, .. more]).Json;
    }
}
