namespace Rig.Drivers.Devices;

public interface IStopButton : IDevice
{
    /// <summary>True from the first press on, however short it was.</summary>
    bool WasPressed { get; }
}
