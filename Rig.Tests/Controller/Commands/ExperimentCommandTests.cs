using Rig.Data.Experiments;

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

    public void Dispose() => _scratch.Dispose();
}
