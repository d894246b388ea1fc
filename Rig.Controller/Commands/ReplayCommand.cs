using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Engine.Live;
using Rig.Engine.Operating;
using Rig.Engine.Running;

namespace Rig.Controller.Commands;

internal static class ReplayCommand
{
    public static Command Create(Shell shell)
    {
        var (folder, json) = (CommonOptions.Run(), CommonOptions.Json());
        var pace = CommonOptions.Pace("Recorded seconds to each real second. By default it goes flat out.");
        var command = new Command("replay", "Play a run again through the live estimator and displays. Nothing moves, and nothing is written.") { folder, pace, json };
        var dashboard = new DashboardOption(command);
        command.SetAction(parsed => Run(parsed.GetRequiredValue(folder), CommonOptions.ReadPace(parsed.GetValue(pace)), dashboard.Read(parsed), shell, parsed.GetValue(json)));
        return command;
    }

    private static int Run(string folder, double? pace, DashboardRequest? page, Shell shell, bool json)
    {
        pace ??= page is null ? null : 1;
        var run = RunReader.Load(folder);
        var control = new RunControl();
        using var signals = new StopSignals(control);
        var feed = new LiveFeed(Heading(run));
        using var dashboard = page?.Start(shell, control, pace ?? 1);
        dashboard?.Watch(feed);
        bool finished;
        using (TerminalView.Start(shell, feed, control))
        using (var analysis = new LiveAnalysis(feed, run.Manifest.Mount, virtualTime: true, flatOut: pace is null))
        {
            finished = new Replay(run, feed, analysis, control, new Pacer(pace, control)).Run();
        }

        if (!finished)
        {
            feed.Frame = feed.Frame with { State = RunStatus.Aborted.Name() };
            shell.Error.WriteLine($"The replay was stopped at {feed.Frame.TimeS:0.0} s.");
            return ExitCode.Aborted;
        }

        var (manifest, unit) = (run.Manifest, RunEstimate.Of(run));
        (feed.Recording, feed.Estimate) = (run.Recording, unit.Estimate);
        feed.Frame = feed.Frame with { State = RunStatus.Completed.Name() };
        shell.Write(new RunSummary(run, new RunEnding(manifest.Status, manifest.DurationS ?? run.Recording.Motion.EndS, manifest.Cause, manifest.Reason), unit), json);
        return ExitCode.Done;
    }

    private static RunHeading Heading(LoadedRun run)
    {
        var (manifest, recording) = (run.Manifest, run.Recording);
        var stepCount = recording.Steps is [.., var last] ? last.Number : 0;
        return new RunHeading(manifest.Protocol, run.Folder, manifest.Simulated, stepCount, recording.Motion.EndS, manifest.SystematicDeg)
        {
            IsReplay = true,
            TrueVector = RunSummary.TrueVector(manifest),
            TrueAxis = RunSummary.TrueAxis(manifest),
        };
    }
}
