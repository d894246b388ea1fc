using System.Device.Spi;
using Rig.Drivers.Devices;

namespace Rig.Drivers.Gpio;

/// <summary>
/// This computer's SPI buses, and its real time. Tests put a fake converter and virtual time in their place.
/// </summary>
internal class SpiHost
{
    /// <summary>Within the converter's rating at 3.3 V.</summary>
    private const int SpiHz = 1_000_000;

    /// <exception cref="DeviceException">SPI is off.</exception>
    public virtual SpiDevice Open(Mcp3008Options options) => File.Exists(options.Port)
        ? SpiDevice.Create(new SpiConnectionSettings(options.Bus, options.ChipSelect) { ClockFrequency = SpiHz })
        : throw new DeviceException(
            $"There is no {options.Port}. On a Raspberry Pi, run `sudo raspi-config nonint do_spi 0`, "
            + "and check the bus and chip select in the rig file.");

    public virtual void Pace(Mcp3008Encoder encoder) => encoder.Start();
}
