using System.Collections.Concurrent;

namespace Rig.Engine.Live;

/// <param name="Cause">A stable word for scripts.</param>
internal sealed record SideFailure(string Cause, string Message, Exception Error);

/// <summary>
/// Failures of what a recording can do without: its analysis and its displays. The recording cannot be repeated, so it
/// goes on, and each failure waits here to be logged, once however often it recurs. Safe on any thread.
/// </summary>
internal sealed class SideFailures
{
    private readonly ConcurrentDictionary<(string What, Type Kind), bool> _seen = new();
    private readonly ConcurrentQueue<SideFailure> _unlogged = new();

    /// <param name="what">The subject of a sentence.</param>
    public void Report(string cause, string what, Exception error)
    {
        if (_seen.TryAdd((what, error.GetType()), true))
        {
            _unlogged.Enqueue(
                new SideFailure(cause, $"{what} has failed, and the recording goes on: {error.Message}", error));
        }
    }

    /// <summary>False if the work threw, which is then reported.</summary>
    public bool Try(string cause, string what, Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception error)
        {
            Report(cause, what, error);
            return false;
        }
    }

    /// <summary>Null once all have been taken.</summary>
    public SideFailure? Take() => _unlogged.TryDequeue(out var failure) ? failure : null;
}
