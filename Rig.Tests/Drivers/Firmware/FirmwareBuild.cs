namespace Rig.Tests.Drivers.Firmware;

/// <summary>Builds the firmware and its harness once, outside the checkout, for the first test that asks.</summary>
public sealed class FirmwareBuild : IDisposable
{
    private readonly ScratchFolder _folder = new();

    internal SimulatedUno PowerUp()
    {
        Needs.Program("avr-gcc");
        Needs.Program("cc");
        Needs.That(Directory.Exists("/usr/include/simavr"), "libsimavr-dev");
        Tool.Run(
            Needs.Program("make"),
            "-C",
            Repository.PathOf("Rig.Drivers/Firmware"),
            $"BUILD={_folder.Root}",
            "all",
            "simulator");
        return new SimulatedUno(_folder.PathOf("harness"), _folder.PathOf("rig-uno.elf"));
    }

    public void Dispose() => _folder.Dispose();
}
