using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Files;
using Rig.Data.Reports;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Engine.Operating;
using Rig.Engine.Protocols;
using Rig.Engine.Rigs;
using Rig.Engine.Running;
using Rig.Engine.Safety;

namespace Rig.Controller.Commands;

internal static class RunCommand
{
    public static Command Create(Shell shell)
    {
        var (protocol, rig, json) = (CommonOptions.Protocol(), CommonOptions.Rig(), CommonOptions.Json());
        var flags = new RecordingOptions("By default a virtual run goes flat out.");
        var folder = Flag.Optional("--out", "DIR", "The new run folder. By default, one under runs/.");
        var unit = Flag.Optional("--unit", "unit", "The fibre's name.");
        var note = Flag.Optional("--note", "note", "Free text, kept with the run.");
        var condition = CommonOptions.Condition();
        var command = new Command("run", "Run a protocol, record it, and estimate the vector live.")
        {
            protocol, rig, folder, flags.Seed, flags.Pace, flags.Yes, flags.At, flags.Subject, unit, flags.Side,
            flags.Species, note, condition, json,
        };
        var dashboard = new DashboardOption(command);
        command.SetAction(parsed =>
        {
            var steps = ProtocolReader.Load(parsed.GetRequiredValue(protocol));
            var rigFile = RigReader.Load(parsed.GetValue(rig));
            var settings = flags.Read(parsed, rigFile, shell) with
            {
                Folder = parsed.GetValue(folder),
                Unit = parsed.GetValue(unit),
                Note = parsed.GetValue(note),
                Condition = Conditions.Read(parsed.GetValue(condition)),
            };
            var request = new RunRequest(steps, rigFile, settings.Seed ?? RunRequest.RandomSeed(), settings);
            request.Check();
            RecordingOptions.Check(settings, rigFile, shell);
            return Run(request, dashboard.Read(parsed), shell, parsed.GetValue(json));
        });
        return command;
    }

    private static int Run(RunRequest request, DashboardRequest? page, Shell shell, bool json)
    {
        using var displays = new Displays(shell, page);

        // A dashboard is for watching, so by default it gets real time.
        var pace = request.Settings.Pace ?? (page is not null && request.Rig.IsAllVirtual ? 1 : null);
        request = request with { Settings = request.Settings with { Pace = pace } };
        var session = new RunSession(request) { Show = displays.Show };
        if (request.Rig.HasVoltage && !shell.Interactive)
        {
            displays.Control.HasWindow = true;
            new Thread(() => ReadOrders(shell, displays)) { Name = "input", IsBackground = true }.Start();
        }

        var finished = session.Run(shell, displays.Control, displays.Feed);
        if (finished is null)
        {
            shell.Tell("The run was not started, and nothing has moved.");
            return ExitCode.Aborted;
        }

        var alarm = displays.Feed.Frame.Alarm;
        var exitCode = Conclude(finished, request.Rig, shell, json);

        // The page can neither show nor stop what moves after the run.
        displays.CloseDashboard();
        while (displays.Feed.Failures.Take() is { } failure)
        {
            // The run's log is closed by now.
            shell.Warn(failure.Message);
        }

        if (request.Rig.MovesRealTable && alarm is not null && shell.Interactive && !displays.Control.MustExit)
        {
            // Parking takes the signals itself.
            displays.Dispose();
            ParkCommand.OfferToPark(request.Rig, shell, alarm);
        }

        return exitCode;
    }

    private static void ReadOrders(Shell shell, Displays displays)
    {
        try
        {
            var lines = ScriptReader.Lines(shell.OpenInput()).Select(line => line.Text?.Trim('\uFEFF', ' ', '\t'));
            foreach (var line in lines.Where(line => line is not ("" or ['#', ..])))
            {
                var refusal = RunControl.Verbs.Contains(line?.Split(' ')[0])
                    ? displays.Control.Submit(line!, "input")
                    : $"A run takes only {string.Join(", ", RunControl.Verbs)}, not '{Spelling.Excerpt(line ?? "")}'.";
                if (refusal is not null)
                {
                    displays.Feed.Warn(refusal);
                }
            }
        }
        catch (Exception error)
        {
            // An exception that escaped this thread would end the process, with the table moving.
            displays.Feed.Warn($"The input cannot be read, and the run goes on without it: {error.Message}");
        }
    }

    /// <summary>The animal comes first, then the result.</summary>
    internal static int Conclude(FinishedRun finished, RigFile rig, Shell shell, bool json)
    {
        var (ending, feed) = (finished.Ending, finished.View.Feed);
        var alarm = feed.Frame.Alarm;
        if (ending.Status == RunStatus.Faulted)
        {
            shell.Fail($"{ending.Reason} {Levelness.AfterFault(rig)}");
        }

        if (finished.WasMoved && ending.Status != RunStatus.Faulted)
        {
            shell.Warn($"The run's folder was moved while it was being recorded. It is now {finished.Folder}.");
        }

        if (alarm is not null)
        {
            shell.Tell(alarm);
        }

        if (ending.Status == RunStatus.Faulted)
        {
            feed.Frame = feed.Frame with { Alarm = FibreText.Join(" ", alarm, ending.Reason) };
            if (!Directory.Exists(finished.Folder))
            {
                return ExitCode.Faulted;
            }
        }

        var summary = Conclusion.Of(finished);
        shell.Write(summary, json);
        RunReport.WriteOrWarn(summary.Run, summary.Unit, shell.Tell, shell.Warn);
        return ExitCode.For(ending.Status);
    }
}
