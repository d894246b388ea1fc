using Rig.Drivers.Devices;

namespace Rig.Drivers.Harp;

/// <summary>The watchdog and hold output of our firmware.</summary>
internal sealed class HarpWatchdog(HarpPort port, int firmwareMajor, DeviceLog log) : IHoldWire
{
    private bool _mustPull;
    private bool _wasPulledInThisPoll;

    /// <summary>How many replies in a row have said that the wire is pulled.</summary>
    public int PulledReplies { get; private set; }

    /// <summary>A backlog can hold both a pull and its release. The table was held all the same.</summary>
    public bool IsPulled => PulledReplies > 0 || _wasPulledInThisPoll;

    public bool ObeysPull => firmwareMajor >= UnoFirmware.FirstWithHoldNow;

    /// <summary>Lets go of a hold that a dead host left behind, and learns what the firmware can do.</summary>
    public static HarpWatchdog Open(HarpPort port, DeviceLog log)
    {
        port.Set(UnoFirmware.Watchdog, UnoFirmware.WatchdogOff);
        var major = port.Get(HarpCore.FirmwareMajor) ?? 1;
        log.Write($"firmware {major}");
        return new HarpWatchdog(port, major, log);
    }

    public void BeginPoll() => _wasPulledInThisPoll = false;

    public void Hear(byte state)
    {
        var pulled = state == UnoFirmware.WatchdogTripped;
        _wasPulledInThisPoll |= pulled;
        if (pulled != (PulledReplies > 0))
        {
            log.Write(!pulled ? "the hold wire is released"
                : _mustPull ? "the hold wire is pulled, as asked"
                : "the watchdog has tripped, and pulled the hold wire");
        }

        PulledReplies = pulled ? PulledReplies + 1 : 0;
    }

    /// <param name="briefly">A trip can be recovered from, so the board need not wait long.</param>
    public void Feed(bool briefly) => Send(
        !ObeysPull ? UnoFirmware.WatchdogArmed
        : _mustPull ? UnoFirmware.WatchdogTripped
        : briefly ? UnoFirmware.WatchdogArmedBriefly
        : UnoFirmware.WatchdogArmed);

    public void Pull()
    {
        if (ObeysPull && !_mustPull)
        {
            _mustPull = true;
            Feed(briefly: true);
        }
    }

    public void Release()
    {
        if (_mustPull || PulledReplies > 0)
        {
            _mustPull = false;
            Send(UnoFirmware.WatchdogOff);
            Feed(briefly: true);
        }
    }

    /// <summary>
    /// Ends the session without holding the table. A hold that is on stays on until the next session.
    /// </summary>
    public void SignOff()
    {
        if (!_mustPull && PulledReplies == 0)
        {
            Send(UnoFirmware.WatchdogOff);
        }
    }

    private void Send(byte command) => port.Send(HarpFrame.Write(UnoFirmware.Watchdog, command));
}
