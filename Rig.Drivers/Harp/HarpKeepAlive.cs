using Rig.Drivers.Devices;

namespace Rig.Drivers.Harp;

/// <summary>Tells the board that the host is alive, and judges from its frames whether the board is.</summary>
internal sealed class HarpKeepAlive(HarpPort port, bool hasWatchdog)
{
    private const long PeriodUs = 50_000;

    /// <summary>A corrupt frame can pass the checksum, and one must not end a recording.</summary>
    private const int RepliesToBelieve = 2;

    private long? _checkedUs;
    private long _dueUs = long.MinValue;
    private long _silentUs;
    private bool _heard;
    private int _standbyReplies;
    private int _trippedReplies;

    public void Hear(HarpFrame frame)
    {
        _heard = true;
        if (frame is not { IsError: false, Payload: [var value] })
        {
            return;
        }

        if (frame.Address == HarpCore.Operation)
        {
            _standbyReplies = (value & HarpCore.Active) == 0 ? _standbyReplies + 1 : 0;
        }
        else if (hasWatchdog && frame.Address == UnoFirmware.Watchdog)
        {
            _trippedReplies = value == UnoFirmware.WatchdogTripped ? _trippedReplies + 1 : 0;
        }
    }

    public void SendIfDue(long nowUs)
    {
        if (nowUs < _dueUs)
        {
            return;
        }

        _dueUs = nowUs + PeriodUs;
        port.Send(HarpFrame.Read(HarpCore.Operation, HarpWord.U8));
        if (hasWatchdog)
        {
            port.Send(HarpFrame.Write(UnoFirmware.Watchdog, UnoFirmware.WatchdogArmed));
        }
    }

    public DeviceFault? Check(long nowUs)
    {
        // After the host itself has stalled, the board's bytes may still be on their way up. That is not the board's silence.
        _silentUs = _heard ? 0 : _silentUs + Math.Min(nowUs - (_checkedUs ?? nowUs), PeriodUs);
        (_checkedUs, _heard) = (nowUs, false);
        if (_standbyReplies >= RepliesToBelieve)
        {
            return new DeviceFault("device_reset", $"The Harp board on {port.Name} restarted. Check its power and USB cable, then start again.");
        }

        if (_trippedReplies >= RepliesToBelieve)
        {
            return new DeviceFault(
                "watchdog_tripped",
                $"The board on {port.Name} heard nothing from this computer for {UnoFirmware.WatchdogUs / Microseconds.PerMs} ms and held the table. Close other programs, keep the computer awake, then start again.");
        }

        return _silentUs < HarpDevice.TimeoutUs ? null : new DeviceFault(
            "heartbeat_lost",
            $"The Harp board on {port.Name} sent nothing for {HarpDevice.TimeoutUs / Microseconds.PerMs} ms. Check its cable and power, then start again.");
    }

    /// <summary>Ends the session without holding the table. A hold that has tripped stays on until the next session.</summary>
    public void SignOff()
    {
        if (hasWatchdog && _trippedReplies == 0)
        {
            port.Send(HarpFrame.Write(UnoFirmware.Watchdog, UnoFirmware.WatchdogOff));
        }

        port.Send(HarpFrame.Write(HarpCore.Operation, HarpCore.Standby));
    }
}
