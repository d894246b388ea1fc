using System.Diagnostics;

namespace Rig.Data.Common;

/// <summary>Repeats a job on its own thread, on wall time, so that however slow it is it delays nobody else.</summary>
internal sealed class Ticker : IDisposable
{
    private readonly SemaphoreSlim _wake = new(0);
    private readonly Thread _thread;
    private volatile bool _stopping;

    public Ticker(string name, TimeSpan period, Action job)
    {
        _thread = new Thread(() => Repeat(period, job)) { Name = name, IsBackground = true };
        _thread.Start();
    }

    /// <summary>Runs the job without waiting for the period to end.</summary>
    public void Wake()
    {
        if (_wake.CurrentCount == 0)
        {
            _wake.Release();
        }
    }

    /// <summary>False if the job is still stuck after that long.</summary>
    public bool Stop(TimeSpan patience)
    {
        _stopping = true;
        Wake();
        return _thread.Join(patience);
    }

    public void Dispose() => Stop(TimeSpan.FromSeconds(2));

    private void Repeat(TimeSpan period, Action job)
    {
        while (!_stopping)
        {
            var started = Stopwatch.GetTimestamp();
            job();
            _wake.Wait(Math.Max((int)(period - Stopwatch.GetElapsedTime(started)).TotalMilliseconds, 1));
        }
    }
}
