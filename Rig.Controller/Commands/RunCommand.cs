using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Data.Reports;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Engine.Benches;
using Rig.Engine.Live;
using Rig.Engine.Operating;
using Rig.Engine.Rigs;
using Rig.Engine.Running;
using Rig.Engine.Safety;

namespace Rig.Controller.Commands;

internal static class RunCommand
{
    private const double LongRunS = 2 * 3600;

    public static Command Create(Shell shell)
    {
        var (options, json) = (new RunOptions(), CommonOptions.Json());
        var command = new Command("run", "Run a protocol, record it, and estimate the vector live.");
        options.AddTo(command);
        command.Add(json);
        var dashboard = new DashboardOption(command);
        command.SetAction(parsed => Run(options.Read(parsed, shell), dashboard.Read(parsed), shell, parsed.GetValue(json)));
        return command;
    }

    private static int Run(RunRequest request, DashboardRequest? page, Shell shell, bool json)
    {
        request = page is not null && request.Rig.IsAllVirtual ? request with { Pace = request.Pace ?? 1 } : request;
        var control = new RunControl();
        using var signals = new StopSignals(control);
        using var dashboard = page?.Start(shell, control, request.Pace ?? 1);
        FinishedRun? finished;
        using (var bench = BenchOpener.Open(request.Rig, request.Seed, shell.Computer))
        {
            finished = new RunSession(request, shell, control) { Show = Show }.Run(bench);
        }

        if (finished is null)
        {
            shell.Error.WriteLine("The run was not started, and nothing has moved.");
            return ExitCode.Aborted;
        }

        var exitCode = Conclude(finished, request.Rig, shell, json);

        // The page can neither show nor stop what moves after the run.
        dashboard?.Dispose();
        if (request.Rig.Table is not null && !finished.Pose.IsLevel() && shell.Interactive && !control.MustExit)
        {
            Parking.Offer(request.Rig, shell, finished.Pose);
        }

        return exitCode;

        IDisposable Show(LiveFeed feed)
        {
            dashboard?.Watch(feed);
            return TerminalView.Start(shell, feed, control);
        }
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

        feed.Frame = feed.Frame with { Pose = finished.Pose, Alarm = alarm is null ? ending.Reason : $"{alarm} {ending.Reason}" };
        if (ending.TimeS > LongRunS)
        {
            // The live copy goes before the stored one is read, or a long run would be in memory twice.
            feed.Recording = null;
            GC.Collect();
        }

        var run = RunReader.Load(finished.Folder);
        var unit = RunEstimate.Of(run);
        (feed.Recording, feed.Estimate) = (run.Recording, unit.Estimate);
        feed.Frame = feed.Frame with { State = ending.Status.Name() };
        shell.Write(new RunSummary(run, ending, unit), json);
        RunReport.WriteOrWarn(run, unit, shell.Tell, shell.Warn);
        return ExitCode.For(ending.Status);
    }
}
