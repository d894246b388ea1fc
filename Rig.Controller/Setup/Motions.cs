using Rig.Controller.Commands;
using Rig.Controller.Rigs;
using Rig.Controller.Running;
using Rig.Controller.Safety;
using Rig.Drivers.Devices;
using Rig.Models.Motion;
using Rig.Simulation.Units;

namespace Rig.Controller.Setup;

/// <summary>What the commands that move the table without recording have in common.</summary>
internal static class Motions
{
    /// <summary>
    /// A broken discriminator must not keep an animal hanging, so it is done without if need be. It is tried
    /// first because its board may be the one that holds the table.
    /// </summary>
    public static Bench OpenBench(RigFile rig, Shell shell)
    {
        rig = rig with { Virtual = rig.Virtual with { Unit = new UnitSettings { LostAtS = 0 } } };
        try
        {
            return Benches.Open(rig, seed: 0, shell.Wiring);
        }
        catch (DeviceException error) when (rig is { Discriminator: not null, HasOneBoard: false })
        {
            var bench = Benches.Open(rig with { Discriminator = null }, seed: 0, shell.Wiring);
            shell.Warn($"{error.Message} Going on without the discriminator.");
            return bench;
        }
    }

    /// <summary>Plays one trajectory and waits for the table to settle. False if it was cut short or never began.</summary>
    /// <param name="goOn">Asked after each tick; false stops the table.</param>
    public static bool Play(this Supervisor supervisor, Trajectory motion, RunControl control, Func<bool>? goOn = null)
    {
        bool MayGo() => supervisor.Fault is null && control is { Stop: null, Paused: false };

        var (startUs, going) = (supervisor.Bench.Clock.NowUs, MayGo());
        if (going && motion.DurationS > 0)
        {
            supervisor.Move(motion);
        }

        while (going && supervisor.Table.State != TableState.Idle)
        {
            supervisor.Tick();
            supervisor.TripIfOverdue(motion.DurationS, Microseconds.ToSeconds(supervisor.Bench.Clock.NowUs - startUs));
            going = goOn?.Invoke() != false && MayGo();
        }

        supervisor.StopAndSettle();
        return going && supervisor.Fault is null;
    }

    /// <summary>Says what went wrong and whether the table is off level, and gives the exit code.</summary>
    public static int Conclude(Supervisor supervisor, RigFile rig, Shell shell, bool done)
    {
        if (supervisor.Fault is { } fault)
        {
            shell.Error.WriteLine($"error: {fault.Message} The table was told to stop.");
        }

        if (rig.Table is not null && !supervisor.Whereabouts.IsLevel())
        {
            shell.Error.WriteLine(Levelness.OffLevelWarning(supervisor.Whereabouts, Levelness.ParkAdvice(rig.Source.Name)));
        }

        return supervisor.Fault is not null ? ExitCode.Faulted : done ? ExitCode.Done : ExitCode.Aborted;
    }
}
