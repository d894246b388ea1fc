using System.Collections.Concurrent;
using Rig.Drivers.Devices;
using Rig.Engine.Looping;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Controller.Terminal;

/// <summary>
/// Moves the table by keyboard. A terminal cannot say that a key was let go, so a tap makes one step, and steady
/// motion lasts only for as long as the key keeps repeating. All but <see cref="Press"/> is for the loop's thread.
/// </summary>
internal sealed class Jogger(RigLoop loop)
{
    /// <summary>Longer than any keyboard's repeat, and about the quickest that a finger taps.</summary>
    private const long RepeatUs = 150_000;

    /// <summary>A jog that has been forgotten, or has lost its terminal, must not hold the ports for ever.</summary>
    private const long ForgottenUs = 600 * Microseconds.PerSecond;
    private const double SledMetresPerDeg = 0.005;

    private static readonly (double StepDeg, double DegPerS)[] Gears = [(0.2, 1), (1, 5), (5, 15)];

    private static readonly Dictionary<Axis, (ConsoleKey Forward, ConsoleKey Back, string Help)> KeysByAxis = new()
    {
        [Axis.Pitch] = (ConsoleKey.DownArrow, ConsoleKey.UpArrow, "↑ ↓ nose up and down"),
        [Axis.Roll] = (ConsoleKey.LeftArrow, ConsoleKey.RightArrow, "← → that ear down"),
        [Axis.Sled] = (ConsoleKey.A, ConsoleKey.D, "A D sled left and right"),
        [Axis.Yaw] = (ConsoleKey.Z, ConsoleKey.X, "Z X nose left and right"),
    };

    private readonly ConcurrentQueue<ConsoleKey> _pressed = new();
    private int _gear = 1;
    private ConsoleKey? _key;
    private long _keyUs;
    private bool _isFresh;
    private bool _isRepeat;

    private bool IsHeld => _isRepeat && loop.NowUs - _keyUs < RepeatUs;

    public string Help =>
        string.Join(" · ", loop.Rig.Limits.Axes.Select(axis => KeysByAxis[axis].Help))
        + "\nTap for a step, or hold to keep moving · 1 2 3 fine to coarse\nAny other key stops · Esc or Q quits";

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
            if (_isFresh && WayOf(_key!.Value) is var (axis, sign))
            {
                Move(_key.Value, axis, sign);
            }
        }

        if (!loop.MustStop)
        {
            loop.Feed.Tell($"It has ended, after {Microseconds.ToSeconds(ForgottenUs) / 60} minutes with no key.");
        }
    }

    /// <summary>Null for a key that moves none of this rig's axes.</summary>
    private (Axis Axis, int Sign)? WayOf(ConsoleKey key)
    {
        foreach (var axis in loop.Rig.Limits.Axes)
        {
            if (KeysByAxis[axis] is var (forward, back, _) && (key == forward || key == back))
            {
                return (axis, key == forward ? 1 : -1);
            }
        }

        return null;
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
            (loop.Supervisor.Planned, loop.Rig.Limits[axis], axis.Turns() ? 1 : SledMetresPerDeg);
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
