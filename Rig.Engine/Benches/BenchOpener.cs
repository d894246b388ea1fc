using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Drivers.Grbl;
using Rig.Engine.Rigs;
using Rig.Simulation;

namespace Rig.Engine.Benches;

internal static class BenchOpener
{
    /// <summary>Opens whatever mix of devices a rig file names. Nothing moves, and a failure leaves nothing open.</summary>
    /// <param name="wiring">Null for this computer's own ports and clock.</param>
    public static Bench Open(RigFile rig, int seed, Wiring? wiring = null)
    {
        if (rig.IsAllVirtual)
        {
            return VirtualBench.Open(rig, seed, new VirtualClock());
        }

        wiring ??= Wiring.ThisComputer();
        using var opener = new DeviceOpener(rig, wiring);
        opener.OpenPorts();
        var standIns = new StandIns(rig, seed);

        // The table comes first, because its handshake stops any motion that a dead host left behind.
        var controller = opener.Table();
        RefuseFatalSettings(controller);
        var table = controller is null ? (ITable)standIns.Table : new ReversedTable(controller, rig.Table!.Reversed);
        var encoder = opener.Encoder() ?? standIns.Encoder!;
        var discriminator = opener.Discriminator() ?? standIns.Preparation!.Discriminator;
        var bench = new Bench(wiring.Clock, table, encoder, discriminator, rig.Encoder?.Calibration ?? standIns.Encoder!.Calibration)
        {
            StopButton = opener.StopButton(),
            Controller = controller,
            Preparation = standIns.Preparation,
            StandIns = standIns,
            IsVirtualTime = wiring.Clock is VirtualClock,
        };
        opener.HandOver();
        return bench;
    }

    private static void RefuseFatalSettings(GrblTable? controller)
    {
        if (controller?.Problems.Where(problem => problem.Fatal).ToList() is [_, ..] fatal)
        {
            throw new DeviceException($"The table's controller on {controller.Info.Port} is not set up for this rig, so nothing was moved.\n  {string.Join("\n  ", fatal)}");
        }
    }
}
