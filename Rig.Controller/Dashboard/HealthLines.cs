using System.Diagnostics;
using System.Text.Json.Nodes;
using Rig.Data.RunFolders;
using Rig.Engine.Live;

namespace Rig.Controller.Dashboard;

/// <summary>A line for each device, for the gaps and for the disk.</summary>
internal sealed class HealthLines
{
    private const double LowBytes = 500e6;
    private const double LateSyncS = 1;

    private Task _asking = Task.CompletedTask;
    private long _asked;
    private long _freeBytes = -1;

    public JsonArray Describe(LiveFrame frame, string folder)
    {
        JsonArray lines = [.. frame.Devices.Select(Device), Line("gaps", frame.Gaps > 0 ? "doubt" : "good", frame.Gaps > 0 ? $"{frame.Gaps}" : "none")];
        if (frame.SinceSyncS is { } sinceS)
        {
            var freeBytes = FreeBytes(folder);
            var level = sinceS > LateSyncS ? "bad" : freeBytes < LowBytes ? "doubt" : "good";
            lines.Add(Line(
                "disk",
                level,
                $"{(freeBytes is null ? "" : $"{freeBytes / 1e9:0.0} GB free, ")}synced {sinceS:0.0} s ago"));
        }

        return lines;
    }

    public static JsonArray OfDevices(IEnumerable<DeviceState> devices) => [.. devices.Select(Device)];

    private static JsonObject Device(DeviceState device)
    {
        var (badBytes, driftPpm) = device.Health;
        var text = $"{device.Info.Driver}{(badBytes > 0 ? $", {badBytes} bad bytes" : "")}{(driftPpm is null ? "" : $", clock {driftPpm:+0;−0;0} ppm")}";
        return Line(
            device.Role,
            device.Fault is not null ? "bad" : badBytes > 0 ? "doubt" : "good",
            device.Fault?.Message ?? text);
    }

    private static JsonObject Line(string name, string level, string text) =>
        new() { ["name"] = name, ["level"] = level, ["text"] = text };

    /// <summary>Asked on another thread, since a disk that hangs is just when the page must go on.</summary>
    private long? FreeBytes(string folder)
    {
        if (_asking.IsCompleted && (_asked == 0 || Stopwatch.GetElapsedTime(_asked).TotalSeconds > 2))
        {
            _asked = Stopwatch.GetTimestamp();
            _asking = Task.Run(() => Volatile.Write(ref _freeBytes, RunFolder.FreeBytes(folder) ?? -1));
        }

        return Volatile.Read(ref _freeBytes) is >= 0 and var known ? known : null;
    }
}
