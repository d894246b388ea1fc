using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Drivers.Devices;
using Rig.Engine.Looping;
using Rig.Engine.Operating;
using Rig.Engine.Protocols;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;

namespace Rig.Controller.Commands;

internal static class ParkCommand
{
    /// <summary>An offer that nobody takes up must not keep the command from ending.</summary>
    private static readonly TimeSpan OfferStands = TimeSpan.FromSeconds(20);

    public static Command Create(Shell shell)
    {
        var (rigOption, yes, at) = (CommonOptions.Rig(required: true), CommonOptions.Yes(), CommonOptions.At());
        var command = new Command("park", "Bring the table slowly back to level, unwinding its cables.")
        {
            rigOption, yes, at,
        };
        command.SetAction(parsed =>
        {
            var rig = RigReader.Load(parsed.GetValue(rigOption));
            var stated = CommonOptions.ReadAt(parsed.GetValue(at), rig);
            if (!rig.HasRealTable)
            {
                shell.Out.WriteLine(
                    $"The table of {rig.Source.Name} is virtual and always starts level, so there is nothing to park.");
                return ExitCode.Done;
            }

            CommonOptions.RefuseExternalTable(rig, "park");
            CommonOptions.RequireConfirmation(rig, parsed.GetValue(yes), shell);
            return Park(rig, shell, stated, parsed.GetValue(yes));
        });
        return command;
    }

    /// <summary>
    /// Asks whoever is at the terminal. The devices must be closed, since parking opens them afresh to clear a fault.
    /// </summary>
    public static void OfferToPark(RigFile rig, Shell shell, string alarm)
    {
        shell.Tell(alarm);
        try
        {
            if (IsAccepted(shell))
            {
                Park(rig, shell with { Out = shell.Error }, stated: null, confirmed: true);
            }
        }
        catch (Exception error) when (error is BadInputException or DeviceException or OperationCanceledException)
        {
            shell.Fail(error.Message);
            shell.Tell(alarm);
        }
    }

    private static int Park(RigFile rig, Shell shell, Pose? stated, bool confirmed)
    {
        using var displays = new Displays(shell);
        using var open = Moving.Open(rig, stated, shell, displays, onlyToLevel: true);
        var (loop, dialogue) = (open.Loop, open.Loop.Talk(shell));
        if (loop.Supervisor.Planned == Pose.Level)
        {
            shell.Out.WriteLine("The table is level already.");
            return ExitCode.Done;
        }

        var approach = Planner.Approach(loop.Supervisor.Planned, rig.Limits);
        dialogue.Tell(
            $"The table is at {approach.From.Describe(rig.Limits.Axes)}. "
            + $"Parking takes it straight to level in {approach.DurationS:0.0} s, which unwinds the cables.");
        var arrived = confirmed || dialogue.Confirm("Park now?");
        loop.Begin(RigState.Levelling, pace: null);
        using (displays.Show())
        {
            arrived = arrived && Levelling.Return(loop);
        }

        var pose = loop.Supervisor.PoseToWarnOf;
        shell.Out.WriteLine(arrived ? $"Parked at {pose.Describe(rig.Limits.Axes)}." : "The table was not parked.");
        return Moving.Conclude(loop, shell, arrived);
    }

    private static bool IsAccepted(Shell shell)
    {
        var control = new RunControl();
        using var signals = new StopSignals(control, shell);
        shell.Error.Write("Park it now, slowly and straight to level? [y/N] ");
        var answer = Task.Factory.StartNew(
            shell.In.ReadLine, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        SpinWait.SpinUntil(() => answer.IsCompleted || control.Stop is not null, OfferStands);
        var accepted = answer.IsCompletedSuccessfully && Dialogue.IsYes(answer.Result);
        shell.Error.Write(accepted ? "" : $"{(answer.IsCompleted ? "" : "\n")}The table was left where it is.\n");
        return accepted;
    }
}
