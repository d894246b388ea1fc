using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Drivers.Devices;
using Rig.Engine.Operating;
using Rig.Engine.Protocols;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Engine.Setup;
using Rig.Models.Geometry;

namespace Rig.Controller.Commands;

/// <summary>A slow, confirmed return to level that unwinds the cables.</summary>
internal static class Parking
{
    /// <summary>An offer that nobody takes up must not keep the command from ending.</summary>
    private static readonly TimeSpan OfferStands = TimeSpan.FromSeconds(20);

    /// <param name="stated">Where the operator says the table is, turns included.</param>
    public static int Park(RigFile rig, Shell shell, Pose? stated, bool confirmed)
    {
        var control = new RunControl();
        using var signals = new StopSignals(control);
        using var bench = Motions.OpenBench(rig, shell.Computer, shell);
        using var supervised = SupervisedBench.Take(bench, rig, stated, new Dialogue(shell, control, bench));
        var supervisor = supervised.Supervisor;
        if (supervisor.Planned == Pose.Level)
        {
            shell.Out.WriteLine("The table is level already.");
            return ExitCode.Done;
        }

        var approach = Planner.Approach(supervisor.Planned, rig.Limits);
        supervised.Dialogue.Tell($"The table is at {approach.From.Describe()}. Parking takes it straight to level in {approach.DurationS:0.0} s, which unwinds the cables.", supervisor);
        var arrived = (confirmed || supervised.Dialogue.Confirm("Park now?", supervisor)) && supervisor.Play(approach.Motion!, control);
        if (arrived && !supervisor.PoseToWarnOf.IsLevel())
        {
            // Backlash, or sag under the load, can leave a little to go.
            supervisor.Reengage();
            arrived = supervisor.Play(Planner.Approach(supervisor.Planned, rig.Limits).Motion!, control);
        }

        shell.Out.WriteLine(arrived ? $"Parked at {supervisor.PoseToWarnOf.Describe()}." : "The table was not parked.");
        return MotionOutcome.Conclude(supervisor, rig, shell, arrived);
    }

    /// <summary>Asks whoever is at the terminal. The devices must be closed, since parking opens them afresh to clear a fault.</summary>
    public static void Offer(RigFile rig, Shell shell, Pose pose)
    {
        shell.Error.WriteLine(Levelness.OffLevelWarning(pose, Levelness.ParkAdvice(rig.Source.Name)));
        if (!IsAccepted(shell))
        {
            return;
        }

        try
        {
            Park(rig, shell with { Out = shell.Error }, stated: null, confirmed: true);
        }
        catch (Exception error) when (error is BadInputException or DeviceException)
        {
            shell.Error.WriteLine($"error: {error.Message}");
            shell.Error.WriteLine(Levelness.OffLevelWarning(pose, Levelness.ParkAdvice(rig.Source.Name)));
        }
    }

    private static bool IsAccepted(Shell shell)
    {
        var control = new RunControl();
        using var signals = new StopSignals(control);
        shell.Error.Write("Park it now, slowly and straight to level? [y/N] ");
        var answer = Task.Factory.StartNew(shell.In.ReadLine, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        SpinWait.SpinUntil(() => answer.IsCompleted || control.Stop is not null, OfferStands);
        var accepted = answer.IsCompletedSuccessfully && Dialogue.IsYes(answer.Result);
        shell.Error.Write(accepted ? "" : $"{(answer.IsCompleted ? "" : "\n")}The table was left where it is.\n");
        return accepted;
    }
}
