using System.Collections.Concurrent;
using Rig.Drivers.Devices;
using Rig.Engine.Looping;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Controller.Terminal;

/// <summary>
/// Moves the table by keyboard. A terminal cannot say that a key was let go, so a tap makes one step, and steady
/// motion lasts only for as long as the key keeps repeating.
/// </summary>
internal sealed class Jogger(RigLoop loop)
{
    /// <summary>Longer than any keyboard's repeat, and about the quickest that a finger taps.</summary>
    private const long RepeatUs = 150_000;

    /// <summary>A jog that has been forgotten, or has lost its terminal, must not hold the ports for ever.</summary>
    private const long ForgottenUs = 600 * Microseconds.PerSecond;
    private const double SledMetresPerDeg = 0.005;

    private static readonly (double StepDeg, double DegPerS)[] Gears = [(0.2, 1), (1, 5), (5, 15)];

    private static readonly Dictionary<ConsoleKey, (Axis Axis, int Sign)> Ways = new()
    {
        [ConsoleKey.UpArrow] = (Axis.Pitch, -1),
        [ConsoleKey.DownArrow] = (Axis.Pitch, 1),
        [ConsoleKey.LeftArrow] = (Axis.Roll, 1),
        [ConsoleKey.RightArrow] = (Axis.Roll, -1),
        [ConsoleKey.A] = (Axis.Sled, 1),
        [ConsoleKey.D] = (Axis.Sled, -1),
    };

    private readonly ConcurrentQueue<ConsoleKey> _pressed = new();
    private int _gear = 1;
    private ConsoleKey? _key;
    private long _keyUs;
    private bool _isFresh;
    private bool _isRepeat;

    private bool IsHeld => _isRepeat && loop.NowUs - _keyUs < RepeatUs;

    public string Help =>
        "↑ ↓ nose up and down · ← → that ear down"
        + (loop.Rig.Limits.HasSled ? " · A D sled left and right\n" : "\n")
        + "Tap for a step, or hold to keep moving · 1 2 3 fine to coarse\nAny other key stops · Esc or Q quits";

    /// <summary>Safe on any thread.</summary>
    public void Press(ConsoleKey key) => _pressed.Enqueue(key);

    public void Run()
    {
        _keyUs = loop.NowUs;
        loop.Sampled += Listen;
        loop.Begin(RigState.Jogging, loop.Rig.IsAllVirtual ? 1 : null);
        while (!loop.MustStop && loop.NowUs - _keyUs < ForgottenUs)
        {
            loop.Tick();
            loop.Control.Paused = false;
            if (_isFresh && Ways.TryGetValue(_key!.Value, out var way))
            {
                Move(_key.Value, way.Axis, way.Sign);
            }
        }

        if (!loop.MustStop)
        {
            loop.Feed.Tell($"It has ended, after {Microseconds.ToSeconds(ForgottenUs) / 60} minutes with no key.");
        }
    }

    /// <summary>Only the newest key counts, so that keys which have piled up cannot move the table later.</summary>
    private void Listen()
    {
        while (_pressed.TryDequeue(out var key))
        {
            _isRepeat = key == _key && loop.NowUs - _keyUs < RepeatUs;
            (_isFresh, _key, _keyUs) = (true, key, loop.NowUs);
            if (key is >= ConsoleKey.D1 and <= ConsoleKey.D3)
            {
                _gear = key - ConsoleKey.D1;
                loop.Feed.Tell($"steps of {Gears[_gear].StepDeg}°");
            }
        }

        _isFresh &= loop.NowUs - _keyUs < RepeatUs;
    }

    private void Move(ConsoleKey key, Axis axis, int sign)
    {
        var (from, limit, scale) =
            (loop.Supervisor.Planned, loop.Rig.Limits[axis], axis == Axis.Sled ? SledMetresPerDeg : 1);
        var steady = IsHeld;
        var room = Math.Max(sign > 0 ? limit.Max - from[axis] : from[axis] - limit.Min, 0);
        var to = from.With(axis, from[axis] + sign * (steady ? room : Math.Min(room, scale * Gears[_gear].StepDeg)));
        var speed = Pose.Level.With(axis, Math.Min(scale * Gears[_gear].DegPerS, limit.MaxSpeed));
        var path = new MoveTrajectory(from, to, speed, loop.Rig.Limits);
        Motion.Play(loop, path, goOn: () => _key == key && (!steady || IsHeld));

        // A key that was let go while the table settled has left repeats behind, which are no new request.
        _isFresh = false;
    }
}
