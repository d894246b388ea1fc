using Rig.Drivers.Devices;

namespace Rig.Controller.Recording;

/// <param name="Cause">A stable word for scripts; null for a completed run.</param>
/// <param name="Reason">The same, for people.</param>
internal sealed record RunEnding(RunStatus Status, double TimeS, string? Cause = null, string? Reason = null)
{
    public static RunEnding Faulted(double timeS, DeviceFault fault) => new(RunStatus.Faulted, timeS, fault.Cause, fault.Message);
}
