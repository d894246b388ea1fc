using Rig.Engine.Live;
using Rig.Engine.Operating;

namespace Rig.Controller.Terminal;

/// <summary>
/// Turns presses into orders, with the same keys as the dashboard. One thread polls it, and the drawing thread only
/// reads the help and the line being typed.
/// </summary>
/// <param name="read">Gives the next key, or null at once if there is none.</param>
internal sealed class Keyboard(Func<ConsoleKeyInfo?> read, RunControl control, LiveFeed feed)
{
    /// <summary>In lines that fit the panel at 80 columns, so that no key is parted from its meaning.</summary>
    private const string DayHelp =
        "N next fibre and characterise · F fibre · R run · W wobble\n"
        + "L level · H listen · T note · D depth · X exclude · I include\n"
        + "O condition · C clear queue · Space pause · Esc stop · E end";

    /// <summary>A key that is held down, or bounces, must not start a fibre for each repeat.</summary>
    private const long RepeatMs = 700;

    /// <summary>A terminal that has died can give keys without end.</summary>
    private const int MostKeysAtOnce = 1 << 14;

    /// <summary>A line that ends in a space waits to be completed.</summary>
    private static readonly Dictionary<ConsoleKey, string> Lines = new()
    {
        [ConsoleKey.Spacebar] = "pause",
        [ConsoleKey.Escape] = "stop",
        [ConsoleKey.Q] = "stop",
        [ConsoleKey.N] = "next",
        [ConsoleKey.F] = "fibre",
        [ConsoleKey.R] = "run ",
        [ConsoleKey.W] = "wobble",
        [ConsoleKey.L] = "level",
        [ConsoleKey.H] = "listen ",
        [ConsoleKey.T] = "note ",
        [ConsoleKey.D] = "depth ",
        [ConsoleKey.O] = "condition ",
        [ConsoleKey.X] = "exclude",
        [ConsoleKey.I] = "include",
        [ConsoleKey.C] = "clear",
        [ConsoleKey.E] = "end",
    };

    private readonly Keystrokes _strokes = new();
    private volatile string? _typing;
    private (ConsoleKey Key, long AtMs) _last;
    private long _textAtMs = long.MinValue / 2;

    /// <summary>While jogging: its help, and what takes each key. Text comes as no key.</summary>
    public (string Help, Action<ConsoleKey> Take)? Jog { get; set; }

    /// <summary>The line that is being typed, if one is.</summary>
    public string? Typing => _typing;

    public string Help => Jog?.Help
        ?? (feed.Day is not null ? DayHelp : $"{(feed.Run is null ? "" : "Space pause and resume · ")}Esc stop");

    public void Poll(long nowMs)
    {
        List<ConsoleKeyInfo> arrived = [];
        while (arrived.Count < MostKeysAtOnce && read() is { } key && key != default)
        {
            arrived.Add(key);
        }

        foreach (var (key, stroke) in _strokes.Sort(arrived, nowMs))
        {
            Jog?.Take(stroke == Stroke.Text ? ConsoleKey.None : key.Key);
            if (_typing is { } typed)
            {
                Type(typed, key, stroke);
            }
            else if (stroke != Stroke.Text)
            {
                Press(key, stroke, nowMs);
            }
            else if (nowMs - _textAtMs > RepeatMs)
            {
                feed.Tell("Several keys came at once, as in a paste, so none was taken as an order.");
            }

            _textAtMs = stroke == Stroke.Text ? nowMs : _textAtMs;
        }
    }

    private void Press(ConsoleKeyInfo key, Stroke stroke, long nowMs)
    {
        // Esc and a letter in one instant reach Rig as that letter with Alt.
        var line = key.Modifiers.HasFlag(ConsoleModifiers.Alt) && key.KeyChar != '\0' ? "stop"
            : key.Modifiers.HasFlag(ConsoleModifiers.Control) ? null
            : Lines.GetValueOrDefault(key.Key);
        var isSoonAgain = key.Key == _last.Key && nowMs - _last.AtMs < RepeatMs;

        // Of a key that bounces or is held, only a stop or a pause counts, and only once.
        var isRepeat = stroke == Stroke.Repeat
            ? isSoonAgain || (control.Paused && line == "pause") || line is not ("stop" or "pause")
            : isSoonAgain && line is "next" or "fibre" or "wobble";
        _last = (key.Key, nowMs);
        if (line is null || isRepeat || (feed.Day is null && !RunControl.Verbs.Contains(line)))
        {
            return;
        }

        if (line is [.., ' '])
        {
            _typing = line;
            return;
        }

        control.Submit(line == "pause" && control.Paused ? "resume" : line, "keyboard");
    }

    private void Type(string typed, ConsoleKeyInfo key, Stroke stroke)
    {
        _typing = key.Key switch
        {
            ConsoleKey.Enter or ConsoleKey.Escape when stroke == Stroke.Press => null,
            ConsoleKey.Backspace => typed.IndexOf(' ') < typed.Length - 1 ? typed[..^1] : typed,
            _ when char.IsWhiteSpace(key.KeyChar) => typed + ' ',
            _ => char.IsControl(key.KeyChar) ? typed : typed + key.KeyChar,
        };
        if (key.Key == ConsoleKey.Enter && stroke == Stroke.Press)
        {
            control.Submit(typed, "keyboard");
        }
    }
}
