using Rig.Controller.Terminal;
using Rig.Engine.Benches;
using Rig.Engine.Looping;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;

namespace Rig.Controller.Commands;

/// <summary>What the commands that move the table without recording have in common.</summary>
internal static class Moving
{
    /// <param name="stated">Where the operator says the table is, turns included.</param>
    public static OpenRig Open(RigFile rig, Pose? stated, Shell shell, Displays displays, bool onlyToLevel = false)
    {
        Bench OpenDevices() => BenchOpener.OpenToMove(
            rig.WithSilentUnit(), seed: 0, shell.Computer, displays.Control.IsSignalled, shell.Warn);
        return new OpenRig(rig, OpenDevices, stated, shell, displays.Control, displays.Feed, onlyToLevel);
    }

    /// <summary>Says what went wrong and whether the table is off level, and gives the exit code.</summary>
    public static int Conclude(RigLoop loop, Shell shell, bool done)
    {
        var (alarm, fault) = (loop.End(), loop.Supervisor.Fault);
        if (fault is not null)
        {
            shell.Fail($"{fault.Message} {Levelness.AfterFault(loop.Rig)}");
        }

        if (alarm is not null)
        {
            shell.Tell(alarm);
        }

        return fault is not null ? ExitCode.Faulted : done ? ExitCode.Done : ExitCode.Aborted;
    }
}
