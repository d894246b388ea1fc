namespace Rig.Drivers.Devices;

/// <summary>
/// A part of the rig. One thread polls every device about each 10 ms, and once a device is open none of its calls
/// blocks or throws for a hardware failure: it sets <see cref="Fault"/> instead.
/// </summary>
public interface IDevice : IDisposable
{
    /// <summary>What it is, for the run's manifest.</summary>
    DeviceInfo Info { get; }

    /// <summary>The first failure, which never clears; null while the device is healthy.</summary>
    DeviceFault? Fault { get; }

    /// <summary>Null for a device whose answers cannot be late.</summary>
    IDeviceLink? Link => null;

    /// <summary>Null for a device that has no output to the table's hold input.</summary>
    IHoldWire? HoldWire => null;

    /// <summary>Null for a driver that keeps no notes.</summary>
    DeviceLog? Log => null;
}

/// <param name="Driver">As the rig file spells it.</param>
/// <param name="Identity">What the device says it is.</param>
/// <param name="Simulated">The device is virtual, or said that it is an emulator.</param>
public sealed record DeviceInfo(string Driver, string? Port, string Identity, bool Simulated);

/// <param name="Cause">A stable word for scripts, such as <c>link_lost</c>.</param>
/// <param name="Message">For the operator: what happened, on which port, and the way out.</param>
public sealed record DeviceFault(string Cause, string Message)
{
    /// <summary>The message already says that the servos are limp, and how to bring the table back.</summary>
    internal bool TellsOfLimpTable { get; init; }
}

/// <summary>A device could not be opened or set up. The message names the port, the cause and the way out.</summary>
public sealed class DeviceException(string message, Exception? inner = null) : Exception(message, inner);
