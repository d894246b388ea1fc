using System.Diagnostics;

namespace Rig.Engine.Operating;

/// <summary>Holds virtual time back to a multiple of wall time.</summary>
/// <param name="pace">Null to go flat out.</param>
internal sealed class Pacer(double? pace, RunControl control)
{
    private static readonly TimeSpan LongestNap = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan LongestCatchUp = TimeSpan.FromSeconds(1);

    private long _started;
    private TimeSpan _forgiven;

    /// <summary>Lets a moment of wall time pass that does not count.</summary>
    public void Idle()
    {
        Thread.Sleep(LongestNap);
        _forgiven += LongestNap;
    }

    /// <summary>A pause has no end of its own, so flat out it would fill the disk.</summary>
    public void SlowDownIfFlatOut()
    {
        if (pace is null)
        {
            Thread.Sleep(1);
        }
    }

    /// <summary>Once a stop is asked for it waits no more.</summary>
    public void WaitUntil(double timeS)
    {
        _started = _started == 0 ? Stopwatch.GetTimestamp() : _started;
        while (pace is { } multiple && control.Stop is null)
        {
            var early = TimeSpan.FromSeconds(timeS / multiple) + _forgiven - Stopwatch.GetElapsedTime(_started);
            if (early <= TimeSpan.Zero)
            {
                _forgiven -= early < -LongestCatchUp ? early : TimeSpan.Zero;
                return;
            }

            Thread.Sleep(early < LongestNap ? (int)early.TotalMilliseconds + 1 : (int)LongestNap.TotalMilliseconds);
        }
    }
}
