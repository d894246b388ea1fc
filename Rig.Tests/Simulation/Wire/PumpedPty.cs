using System.Diagnostics;
using Rig.Drivers.Devices;
using Rig.Simulation.Wire;

namespace Rig.Tests.Simulation.Wire;

/// <summary>A board served on a pty in real time, from a thread of its own.</summary>
internal sealed class PumpedPty : IDisposable
{
    private readonly Pty _pty;
    private readonly Thread _thread;
    private volatile bool _stopping;

    public PumpedPty(IWireDevice device)
    {
        Needs.Linux();
        _pty = new Pty(device);
        _thread = new Thread(() =>
        {
            while (!_stopping)
            {
                _pty.Pump(Clock.NowUs);
                Thread.Sleep(1);
            }
        });
        _thread.Start();
    }

    public MonotonicClock Clock { get; } = new(TimeProvider.System);

    public string Path => _pty.Path;

    public static void WaitUntil(Func<bool> condition)
    {
        for (var watch = Stopwatch.StartNew(); !condition(); Thread.Sleep(2))
        {
            Assert.True(watch.Elapsed.TotalSeconds < 20, "It never happened.");
        }
    }

    public void Dispose()
    {
        _stopping = true;
        _thread.Join();
        _pty.Dispose();
    }
}
