using Rig.Data.RunFolders;
using Rig.Engine.Safety;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Experimenting;

/// <summary>What a stop, a fault, an end or a bad line does to the orders that wait.</summary>
public sealed class QueueTests : IDisposable
{
    private const string Nod = "[{move: {pitch: 20, speed: 25}}, {move: {pitch: 0, speed: 25}}]";
    private const string FarOut = "[{move: {pitch: 150, speed: 25}}, {move: {pitch: 0, speed: 25}}]";

    private readonly ScratchFolder _scratch = new();
    private int _files;

    private string Folder => _scratch.PathOf("day");

    [Theory]
    [InlineData("stop", "listening", RunStatus.Aborted)]
    [InlineData("stall", "faulted", RunStatus.Faulted)]
    [InlineData("button", "faulted", RunStatus.Faulted)]
    public void After_a_stop_or_a_fault_nothing_moves_until_it_is_asked_to(
        string trouble, string state, RunStatus status)
    {
        using var lab = new Lab();
        var press = trouble == "button" ? lab.AddStopButton() : null;
        using var day = new OpenDay(Folder, lab.RigPath, lab.Computer);
        Action cause = trouble switch
        {
            "stop" => () => day.Control.Submit("stop", "keyboard"),
            "stall" => () => lab.Board.Stall(4),
            _ => press!,
        };
        lab.When(() => lab.Rig.TruePose.PitchDeg > 40, cause);

        day.Send("fibre", Run(FarOut), Run(Nod), "level", "fibre", "note kept", Run(Nod));
        day.Await(() => day.Feed is { Day.Fibre.Manifest.Number: 2, Frame.State: var now } && now == state);
        day.Send("listen 5", "fibre");
        day.Await(() => day.Feed.Day!.Fibre?.Manifest.Number == 3);

        Assert.InRange(lab.Rig.TruePose.PitchDeg, 40, 70);
        Assert.Equal(status, Assert.Single(day.Runs(1)).Status);
        Assert.Equal(("kept", 0), (day.Fibres[1].Notebook.Text, day.Fibres[1].Runs.Count));
        var ending = day.End(Run(Nod));
        if (press is null)
        {
            Assert.True(ending.Status == RunStatus.Completed, day.Said);
            Assert.Equal(RunStatus.Completed, Assert.Single(day.Runs(3)).Status);
        }

        // A button that is still down keeps the table where it is.
        Assert.Equal(press is null, lab.Rig.TruePose.IsLevel());
    }

    [Fact]
    public void An_end_that_was_queued_before_a_stop_closes_without_moving_and_says_where_the_table_is()
    {
        using var lab = new Lab();
        using var day = new OpenDay(Folder, lab.RigPath, lab.Computer);
        lab.When(() => lab.Rig.TruePose.PitchDeg > 40, () => day.Control.Submit("stop", "dashboard"));

        var ending = day.End("fibre", Run(FarOut));

        Assert.InRange(lab.Rig.TruePose.PitchDeg, 40, 50);
        Assert.Contains("NOT LEVEL", ending.Alarm);
    }

    [Theory]
    [InlineData("fbire", "Did you mean 'fibre'")]
    [InlineData("run", "needs a protocol")]
    [InlineData("run no-such", "no such file")]
    [InlineData("run tilt-translation", "sled")]
    [InlineData("listen -1", "needs seconds")]
    [InlineData("listen NaN", "needs seconds")]
    [InlineData("depth 1,5", "needs micrometres")]
    [InlineData("note", "needs a text")]
    [InlineData("level 3", "takes nothing")]
    [InlineData("exclude", "needs a fibre")]
    public void A_bad_line_is_refused_and_ends_nothing(string line, string reason)
    {
        using var day = new OpenDay(Folder);

        Assert.Contains(reason, day.Control.Submit(line, "input"));
        Assert.Equal(RunStatus.Completed, day.End("\uFEFF FIBRE \r", "# a comment", "", "depth 12.5 µm").Status);
        Assert.Equal(12.5, Assert.Single(day.Fibres).Notebook.DepthUm);
    }

    [Fact]
    public void A_depth_is_refused_if_its_fibre_was_dropped_before_it_began()
    {
        using var day = new OpenDay(Folder);
        day.Control.Submit("fibre", "input");
        day.Control.Submit("clear", "input");

        Assert.Contains("needs a fibre", day.Control.Submit("depth 100", "input"));
    }

    [Theory]
    [InlineData("clear")]
    [InlineData("stop")]
    public void An_end_from_a_key_is_taken_back_while_it_waits_but_the_end_of_a_script_is_not(string order)
    {
        using var day = new OpenDay(Folder);
        day.Control.Submit("end", "keyboard");
        day.Control.Submit(order, "keyboard");
        Assert.False(day.Feed.Day!.IsEnding());

        day.Control.Submit("end", "input");
        day.Control.Submit(order, "keyboard");

        Assert.Equal(RunStatus.Completed, day.Play().Status);
    }

    [Fact]
    public void A_stop_while_an_end_levels_the_table_leaves_the_day_open_with_its_alarm()
    {
        using var lab = new Lab("unit: {f0: 30, k: 60, n: 1}");
        using var day = new OpenDay(Folder, lab.RigPath, lab.Computer, timeRunsOn: true);
        day.Control.Submit("fibre", "keyboard");
        day.Control.Submit(Run("[{move: {pitch: 50, speed: 25}}]"), "keyboard");
        day.Control.Submit("end", "keyboard");
        string? stateAtStop = null, alarmLater = null;
        lab.After(4, () => (stateAtStop, _) = (day.Feed.Frame.State, day.Control.Submit("stop", "keyboard")));
        lab.After(7, () => (alarmLater, _) = (day.Feed.Frame.Alarm, day.Control.Submit("end", "keyboard")));

        var ending = day.Experiment.Run();

        Assert.Equal("levelling", stateAtStop);
        Assert.Contains("NOT LEVEL", alarmLater);
        Assert.Null(ending.Alarm);
    }

    public void Dispose() => _scratch.Dispose();

    private string Run(string steps) => $"run {_scratch.Write($"{++_files}.yaml", $"name: test\nsteps: {steps}\n")}";
}
