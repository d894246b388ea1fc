using Rig.Drivers.Devices;

namespace Rig.Engine.Experimenting;

/// <summary>
/// Tells the time of day by the rig's clock, so that the start times of runs say exactly how far apart they were.
/// </summary>
internal sealed class ExperimentClock
{
    private readonly IRigClock _clock;
    private readonly DateTimeOffset _opened;
    private readonly long _openedUs;

    /// <param name="notBefore">The end of what is already recorded, which virtual time may have put in the
    /// future.</param>
    public ExperimentClock(IRigClock clock, DateTimeOffset? notBefore)
    {
        var opened = notBefore > DateTimeOffset.Now ? notBefore.Value : DateTimeOffset.Now;
        _clock = clock;
        _opened = opened.AddTicks(-(opened.Ticks % TimeSpan.TicksPerMillisecond));
        _openedUs = clock.NowUs / 1000 * 1000;
    }

    public DateTimeOffset Now => At(_clock.NowUs);

    public DateTimeOffset At(long timeUs) => _opened.AddTicks((timeUs - _openedUs) * TimeSpan.TicksPerMicrosecond);
}
