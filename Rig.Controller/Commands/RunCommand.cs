using System.CommandLine;
using Rig.Controller.Recording;
using Rig.Controller.Reports;
using Rig.Controller.Results;
using Rig.Controller.Rigs;
using Rig.Controller.Running;
using Rig.Controller.Safety;
using Rig.Controller.Setup;

namespace Rig.Controller.Commands;

internal static class RunCommand
{
    public static Command Create(Shell shell)
    {
        var (options, json) = (new RunOptions(), CommonOptions.Json());
        var command = new Command("run", "Run a protocol, record it, and estimate the vector live.");
        options.AddTo(command);
        command.Add(json);
        command.SetAction(parsed => Run(options.Read(parsed, shell), shell, parsed.GetValue(json)));
        return command;
    }

    private static int Run(RunRequest request, Shell shell, bool json)
    {
        var control = new RunControl();
        using var signals = new StopSignals(control);
        FinishedRun? finished;
        using (var bench = Benches.Open(request.Rig, request.Seed, shell.Wiring))
        {
            finished = new RunSession(request, shell, control).Run(bench);
        }

        if (finished is null)
        {
            shell.Error.WriteLine("The run was not started, and nothing has moved.");
            return ExitCode.Aborted;
        }

        var exitCode = Conclude(finished, request.Rig, shell, json);
        if (request.Rig.Table is not null && !finished.Pose.IsLevel() && shell.Interactive && !control.MustExit)
        {
            Parking.Offer(request.Rig, shell, finished.Pose);
        }

        return exitCode;
    }

    /// <summary>The animal comes first, then the result.</summary>
    internal static int Conclude(FinishedRun finished, RigFile rig, Shell shell, bool json)
    {
        var (ending, feed) = (finished.Ending, finished.Feed);
        var alarm = rig.Table is not null && !finished.Pose.IsLevel() ? Levelness.OffLevelWarning(finished.Pose, Levelness.ParkAdvice(rig.Source.Name)) : null;
        if (ending.Status == RunStatus.Faulted)
        {
            shell.Error.WriteLine($"error: {ending.Reason} The table was told to stop.");
        }

        if (alarm is not null)
        {
            shell.Error.WriteLine(alarm);
        }

        var run = RunReader.Load(finished.Folder);
        var unit = RunEstimate.Of(run);
        (feed.Recording, feed.Estimate) = (run.Recording, unit.Estimate);
        feed.Frame = feed.Frame with { State = ending.Status.Name(), Alarm = alarm ?? ending.Reason };
        new RunSummary(run, ending, unit).Write(shell, json);
        RunReport.WriteOrWarn(run, unit, shell);
        return ExitCode.For(ending.Status);
    }
}
