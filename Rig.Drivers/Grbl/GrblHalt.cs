namespace Rig.Drivers.Grbl;

/// <summary>
/// The only safe way to empty GRBL's queue: hold, wait until the motors are still, then reset. A reset in motion would
/// stop with no ramp, lose steps and cut the drives.
/// </summary>
internal sealed class GrblHalt
{
    private const long BannerWaitUs = 500_000;
    private const int MostResets = 3;

    private readonly GrblPort _port;
    private long? _resetUs;
    private int _resets;

    /// <summary>Sends the hold.</summary>
    public GrblHalt(GrblPort port)
    {
        _port = port;
        port.Command(GrblRealtime.Hold);
    }

    public bool HasReset => _resets > 0;

    /// <summary>The next banner is of our making.</summary>
    public bool AwaitsBanner => _resetUs is not null;

    /// <summary>The controller's state once its queue is empty; null until then.</summary>
    public GrblReport? Outcome { get; private set; }

    public void SawBanner() => _resetUs = null;

    public void Observe(GrblReport report)
    {
        if (Outcome is not null || !report.IsFresh || report.AskedUs < _resetUs + BannerWaitUs)
        {
            return;
        }

        // An open door survives any number of resets.
        _resetUs = null;
        if ((HasReset && report.State is GrblState.Idle or GrblState.Alarm) || _resets == MostResets)
        {
            Outcome = report;
        }
        else if (report.IsParked)
        {
            Reset();
        }
        else if (report.State is GrblState.Idle or GrblState.Run or GrblState.Jog)
        {
            // The hold was lost, or was spent on cancelling a jog.
            _port.Command(GrblRealtime.Hold);
        }
    }

    /// <summary>For a caller that knows by other means that nothing can be moving.</summary>
    public void Reset()
    {
        _port.Command(GrblRealtime.Reset);
        (_resetUs, _resets) = (_port.NowUs, _resets + 1);
    }
}
