namespace Rig.Drivers.Grbl;

/// <summary>
/// The acquisition board pulls GRBL's hold pin low whenever the host is quiet, as it is between sessions and at a
/// prompt. Such a hold on a resting table is no fault, provided that the pin is released before the next motion.
/// </summary>
internal sealed class HoldPinWatch(long openedUs)
{
    private const long QuietUs = 200_000;
    private const long ReleaseUs = 2_000_000;

    private long _polledUs = openedUs;
    private long _excusedUntilUs = long.MaxValue;
    private long? _blockedSinceUs;

    public void Polled(long nowUs)
    {
        if (nowUs - _polledUs > QuietUs)
        {
            (_excusedUntilUs, _blockedSinceUs) = (Math.Max(_excusedUntilUs, nowUs + ReleaseUs), null);
        }

        _polledUs = nowUs;
    }

    public void MotionBegan() => _excusedUntilUs = 0;

    public bool Excuses(GrblReport report) => report.ArrivalUs < _excusedUntilUs;

    /// <summary>Whether the pin has kept motion waiting for too long.</summary>
    public bool IsStuck(GrblReport report, bool motionWaits)
    {
        _blockedSinceUs = motionWaits && report.HoldPinLow ? _blockedSinceUs ?? report.ArrivalUs : null;
        return report.ArrivalUs - _blockedSinceUs > ReleaseUs;
    }
}
