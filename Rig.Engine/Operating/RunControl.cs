namespace Rig.Engine.Operating;

/// <param name="Cause">A stable word for scripts.</param>
internal sealed record StopRequest(string Cause, string Reason);

/// <summary>What the operator has asked for, from a key, a signal or the dashboard. Safe on any thread.</summary>
/// <param name="whole">That of a longer session, whose stop is also this one's and whose pause is shared.</param>
internal sealed class RunControl(RunControl? whole = null)
{
    private StopRequest? _stop;
    private volatile bool _paused;

    /// <summary>The first request to stop, which cannot be taken back.</summary>
    public StopRequest? Stop => Volatile.Read(ref _stop) ?? whole?.Stop;

    public bool Paused
    {
        get => whole?.Paused ?? _paused;
        set
        {
            _paused = value;
            whole?.Paused = value;
        }
    }

    /// <summary>The system wants the process gone, so it must ask no more questions.</summary>
    public bool MustExit { get; set; }

    public void RequestStop(string cause, string reason) =>
        Interlocked.CompareExchange(ref _stop, new StopRequest(cause, reason), null);
}
