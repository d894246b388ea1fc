using Rig.Data.Experiments;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Controller.Commands;

public sealed class ExperimentCommandTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    [Fact]
    public void Killed_during_a_run_it_keeps_its_notes_and_finished_runs_and_lets_go_of_the_folder()
    {
        Needs.Linux();
        var folder = _scratch.PathOf("day");
        var brief = _scratch.Write("brief.yaml", "steps: [{hold: {seconds: 0.2}}]");
        using (var rig = RigProcess.Driven("experiment", folder, "--pace", "1", "--rig", "virtual"))
        {
            rig.Send($"fibre\nrun {brief}\nrun two-sweeps\n");
            rig.WaitUntil(() => rig.Error.Contains("02-two-sweeps started"));
            rig.Send("note during\n");
            rig.WaitUntil(() => rig.Error.Contains("note during"));
            Assert.Contains("in use by another Rig", Cli.Run("experiment", folder).Error);
            rig.Signal(RigProcess.SigKill);
            rig.WaitForExit();
        }

        var fibre = Assert.Single(Cli.Run("experiment", folder, "--json").Json["fibres"]!.AsArray())!;

        Assert.Equal(("during", 2), ((string?)fibre["note"], (int)fibre["runs"]!));
        Assert.Contains("fibre-001/report.html", File.ReadAllText(Path.Combine(folder, ExperimentFiles.Report)));
    }

    [Fact]
    public void A_script_that_is_not_text_aborts_the_experiment_as_bad_input()
    {
        var result = RigProcess.RunIn(_scratch.Root, ["experiment", "day", "--json"], input: new string('\u0001', 99));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("\"aborted\"", result.Out);
    }

    [Theory]
    [InlineData("", "from -360 to 360° in pitch and from -180 to 180° in roll, at up to 25 deg/s.")]
    [InlineData("pitch: none, roll: none, yaw: {max_speed: 90}", "from -180 to 180° in yaw, at up to 90 deg/s.")]
    [InlineData("sled: {}", "in roll and from -0.25 to 0.25 m on the sled, at up to 25 deg/s and 0.25 m/s.")]
    public void Before_a_day_opens_the_operator_is_told_how_far_and_fast_each_axis_may_move(string axes, string reach)
    {
        using var lab = new Lab($"axes: {{{axes}}}") { Answers = "n" };

        Assert.Contains(reach, lab.Command("experiment", _scratch.PathOf("day")).Error);
    }

    public void Dispose() => _scratch.Dispose();
}
