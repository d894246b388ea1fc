using Rig.Drivers.Devices;
using Rig.Drivers.Gpio;
using Rig.Drivers.Serial;
using Rig.Engine.Rigs;

namespace Rig.Engine.Benches;

/// <summary>What real drivers are plugged into. Tests put emulated boards and virtual time here.</summary>
internal sealed record Computer(IRigClock Clock, Func<SerialSection, ISerialLink> OpenPort, Func<GpioPin, IStopButton> OpenStopButton)
{
    public static Computer This()
    {
        var clock = new MonotonicClock(TimeProvider.System);
        return new Computer(clock, serial => SerialPortLink.Open(serial.Port, serial.Baud, clock), GpioStopButton.Open);
    }
}
