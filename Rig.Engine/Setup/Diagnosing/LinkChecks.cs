using Rig.Drivers.Devices;
using Rig.Drivers.Serial;
using Rig.Drivers.Voltage;
using Rig.Engine.Safety;

namespace Rig.Engine.Setup.Diagnosing;

/// <summary>Judges how promptly a device answered while it was listened to.</summary>
internal sealed class LinkChecks(DoctorReport findings, AcquisitionPriority? priority, long nowUs)
{
    private const string HowToAllow =
        " To let Rig run ahead of them, add the line `YOU - nice -10` to /etc/security/limits.conf, and log in again.";

    public void Describe(IDevice device, DeviceReport report)
    {
        if (device.Link is not { } link)
        {
            return;
        }

        var port = device.Info.Port;
        var delayUs = Math.Max(link.WorstDelayUs, nowUs - link.SilentSinceUs ?? 0);
        var delayMs = delayUs / (double)Microseconds.PerMs;
        var given = priority is null ? "" : $"; Rig's priority is {priority.Description}";
        report.Add("worst_delay_ms", delayMs, $"worst delay {delayMs:F0} ms{given}");
        report.Figures["priority_raised"] = priority?.IsRaised ?? false;
        if (SilenceWatch.IsSilent(device, nowUs))
        {
            // From here, a computer that holds back every answer looks the same as a dead link.
            findings.Note(
                mustFix: true,
                $"The device on {port} has stopped answering in time. Close other programs and try again. "
                    + "If that does not help, check its cable and power.");
        }
        else if (delayUs > SilenceWatch.QuietUs)
        {
            var allow = priority is { IsRaised: false } && OperatingSystem.IsLinux() ? HowToAllow : "";
            var timer = device is VoltageDiscriminator ? "" : $" {BurstWatch.Cure(port)}";
            findings.Note(
                mustFix: false,
                $"The link on {port} was up to {delayMs:F0} ms late, at which a run holds the table. "
                + $"Close other programs.{allow}{timer}");
        }

        if (device.HoldWire is { ObeysPull: false })
        {
            findings.Note(
                mustFix: false,
                $"The board on {port} has Rig's first firmware. It works, but lets the table run on for twice as far "
                + "if the computer dies or the table's cable is pulled. Flash the present one.");
        }
    }
}
