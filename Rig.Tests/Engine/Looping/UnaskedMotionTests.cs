using System.Text;
using Rig.Data.RunFolders;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Tests.Engine.Benches;
using Rig.Tests.Engine.Experimenting;

namespace Rig.Tests.Engine.Looping;

/// <summary>Sequences in which an experiment could move the animal unasked, or leave it hanging in silence.</summary>
public sealed class UnaskedMotionTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly Lab _lab = new("{unit: {f0: 40}, safety: {max_inverted_seconds: 2}}");
    private readonly OpenDay _day;
    private readonly Action _pressButton;
    private int _files;

    public UnaskedMotionTests()
    {
        _pressButton = _lab.AddStopButton();
        _day = new OpenDay(_scratch.PathOf("day"), _lab.RigPath, _lab.Computer, timeRunsOn: true);
    }

    private double PitchDeg => _lab.Rig.Controller.Pose.PitchDeg;

    private string Tilt => Run("[{move: {pitch: 80, speed: 25}}, {move: {pitch: 0, speed: 25}}]");

    public void Dispose()
    {
        _day.Dispose();
        _lab.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public void A_fibre_just_after_a_stop_does_not_start_the_wobble_again()
    {
        var (stoodAt, later) = (Pose.Level, Pose.Level);
        At(1.3, "stop");
        At(1.35, "fibre");
        _lab.After(2, () => stoodAt = _lab.Rig.Controller.Pose);
        _lab.After(5, () => later = _lab.Rig.Controller.Pose);
        At(5.1, "end");

        _day.Play("fibre", "wobble on");

        Assert.Equal(stoodAt, later);
        Assert.NotEqual(Pose.Level, stoodAt);
    }

    [Theory]
    [InlineData("stop", RunStatus.Completed)]
    [InlineData("fault", RunStatus.Faulted)]
    public void The_end_of_input_after_trouble_closes_where_the_table_stands(string trouble, RunStatus status)
    {
        Action strike = trouble == "stop" ? () => Order("stop") : () => _lab.Rig.Controller.RaiseAlarm(1);
        _lab.When(() => PitchDeg > 30, strike);
        _lab.After(4, () => Order("note still here"));
        _lab.After(5, () => _day.Experiment.Read(Stream.Null));

        var ending = _day.Play("fibre", Tilt);

        Assert.InRange(PitchDeg, 30, 40);
        Assert.Equal(status, ending.Status);
        Assert.Contains("NOT LEVEL", ending.Alarm);
        Assert.Contains("stays where it stands", _day.Said);
    }

    [Theory]
    [InlineData("end")]
    [InlineData("a later run, and the end of input")]
    public void After_a_stop_a_new_order_still_levels_the_table(string what)
    {
        _lab.When(() => PitchDeg > 30, () => Order("stop"));
        At(4, what == "end" ? what : Run("[{move: {pitch: 10, speed: 25}}]"));
        _lab.After(5, () => _day.Experiment.Read(Stream.Null));

        Assert.Null(_day.Play("fibre", Tilt).Alarm);
        Assert.True(_lab.Rig.TruePose.IsLevel());
    }

    [Fact]
    public void A_stop_voids_the_unread_lines_of_a_long_script_and_keeps_each_note_with_its_own_fibre()
    {
        var filler = string.Concat(Enumerable.Repeat("level\n", 12_000));
        var lines = $"fibre\n{Tilt}\n{filler}fibre\nnote second\n{Tilt}\nend\n";
        using var script = new MemoryStream(Encoding.UTF8.GetBytes(lines));
        new Thread(() => _day.Experiment.Read(script)).Start();
        _day.Await(() => _day.Feed.Day!.Queue().Count >= 10_000);
        _lab.When(() => PitchDeg > 30, () => _day.Control.Submit("stop", "dashboard"));

        var ending = _day.Play();

        Assert.InRange(PitchDeg, 30, 40);
        Assert.Contains("NOT LEVEL", ending.Alarm);
        Assert.Equal([(null, 1), ("second", 0)], _day.Fibres.Select(fibre => (fibre.Notebook.Text, fibre.Runs.Count)));
    }

    [Theory]
    [InlineData(60, "NOT LEVEL: pitch (59|60)")]
    [InlineData(3, null)]
    public void A_table_tilted_while_its_board_was_unplugged_is_measured_afresh(double tiltDeg, string? alarm)
    {
        string? whileOut = null;
        _lab.After(1, () => _lab.Board.Link.Failure = "unplugged");
        _lab.After(1.5, () => _lab.Rig.Linkage = motors => motors + new Pose(tiltDeg, 0));
        _lab.After(2, () => (whileOut, _lab.Board.Link.Failure) = (_day.Feed.Frame.Alarm, null));
        At(3, "level");
        At(12, "end");

        var ending = _day.Play();

        Assert.Contains("POSE IS UNKNOWN", whileOut);
        Assert.Matches(alarm ?? "^$", ending.Alarm ?? "");

        // So far from its saved pose, the table's turn is in doubt and it may not move.
        Assert.Equal(alarm is null, _lab.Rig.TruePose.IsLevel());
    }

    [Theory]
    [InlineData("level")]
    [InlineData("wobble on")]
    public void A_stall_between_runs_says_that_the_table_is_held(string order)
    {
        string? alarm = null;
        At(3, order);
        _lab.After(3.5, () => _lab.Table.Stall(1));
        _lab.After(4.2, () => alarm = _day.Feed.Frame.Alarm);
        At(9, "end");

        _day.Play("fibre", Run("[{move: {pitch: 30, speed: 25}}]"));

        Assert.Contains("THE TABLE IS HELD", alarm);
        Assert.True(_lab.Rig.TruePose.IsLevel());
    }

    [Fact]
    public void Staying_inverted_between_runs_raises_the_alarm_once_it_passes_the_limit()
    {
        List<string?> alarms = [];
        _lab.When(() => PitchDeg > 92, () =>
        {
            Order("stop");
            _lab.After(1, () => alarms.Add(_day.Feed.Frame.Alarm));
            _lab.After(2.5, () => alarms.Add(_day.Feed.Frame.Alarm));
            At(3, "end");
        });

        _day.Play("fibre", Run("[{move: {pitch: 100, speed: 25}}, {move: {pitch: 0, speed: 25}}]"));

        Assert.Equal([false, true], alarms.Select(alarm => alarm!.Contains("max_inverted_seconds")));
    }

    [Fact]
    public void A_level_just_after_a_pause_and_a_stop_is_carried_out_and_a_pause_never_advises_rig_park()
    {
        string? paused = null;
        var levelledDeg = double.NaN;
        At(1.5, "pause");
        _lab.After(2.5, () => paused = _day.Feed.Frame.Alarm);
        At(2.6, "resume");
        At(3, "pause");
        At(3.05, "stop");
        At(3.1, "level");
        _lab.After(10, () => levelledDeg = PitchDeg);
        At(10.1, "end");

        _day.Play("fibre", Tilt);

        Assert.Equal(0, levelledDeg, 0.1);
        Assert.Matches("NOT LEVEL.*`level`", paused);
        Assert.DoesNotContain("rig park", paused + _day.Said);
    }

    [Fact]
    public void The_alarm_of_a_table_that_stands_at_the_edge_of_level_does_not_flap()
    {
        List<bool> alarmed = [];
        _lab.Rig.Linkage = motors => motors + new Pose(1 + 0.3 * Math.Sin(_lab.Clock.NowUs / 2e5), 0);
        _lab.Rig.Moved += (_, _) => alarmed.Add(_day.Feed.Frame is { State: "listening", Alarm: not null });
        _lab.After(10, _pressButton);
        _lab.After(10.1, () => _day.Experiment.Read(Stream.Null));

        _day.Play();

        Assert.Equal(1, alarmed.Zip(alarmed.Skip(1)).Count(pair => !pair.First && pair.Second));
        Assert.Single(_day.Feed.Notices, notice => notice.Text.Contains("NOT LEVEL"));
    }

    [Fact]
    public void Level_ends_the_alarm_of_a_table_that_has_sagged_to_the_edge_of_level()
    {
        string? before = null, after = "";
        _lab.After(1, () => _lab.Rig.Linkage = motors => motors + new Pose(1.4, 0));
        _lab.After(2, () => _lab.Rig.Linkage = motors => motors + new Pose(0.8, 0));
        _lab.After(3, () => before = _day.Feed.Frame.Alarm);
        At(3.1, "level");
        _lab.After(6, () => after = _day.Feed.Frame.Alarm);
        At(6.1, "end");

        _day.Play();

        Assert.Equal((true, null), (before?.Contains("NOT LEVEL"), after));
    }

    private void At(double seconds, string line) => _lab.After(seconds, () => Order(line));

    private void Order(string line) => _day.Control.Submit(line, "keyboard");

    private string Run(string steps) => $"run {_scratch.Write($"{++_files}.yaml", $"name: test\nsteps: {steps}\n")}";
}
