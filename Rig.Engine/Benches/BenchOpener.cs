using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Drivers.Grbl;
using Rig.Engine.Rigs;
using Rig.Simulation;

namespace Rig.Engine.Benches;

internal static class BenchOpener
{
    /// <summary>Opens whatever mix of devices a rig file names. Nothing moves, and a failure leaves nothing open.</summary>
    /// <param name="computer">Null for this computer's own ports and clock.</param>
    public static Bench Open(RigFile rig, int seed, Computer? computer = null)
    {
        if (rig.IsAllVirtual)
        {
            return VirtualBench.Open(rig, seed, new VirtualClock());
        }

        computer ??= Computer.This();
        using var opener = new DeviceOpener(rig, computer);
        opener.OpenPorts();
        var virtuals = new VirtualDevices(rig, seed);

        // The table comes first, because its handshake stops any motion that a dead host left behind.
        var controller = opener.Table();
        RefuseFatalSettings(controller);
        var table = controller is null ? (ITable)virtuals.Table : new ReversedTable(controller, rig.Table!.Reversed);
        var encoder = opener.Encoder() ?? virtuals.Encoder!;
        var discriminator = opener.Discriminator() ?? virtuals.Preparation!.Discriminator;
        var bench = new Bench(computer.Clock, table, encoder, discriminator, rig.Encoder?.Calibration ?? virtuals.Encoder!.Calibration)
        {
            StopButton = opener.StopButton(),
            Controller = controller,
            Preparation = virtuals.Preparation,
            VirtualDevices = virtuals,
            IsVirtualTime = computer.Clock is VirtualClock,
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
