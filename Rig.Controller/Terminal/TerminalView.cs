using System.Diagnostics;
using Rig.Data.Common;
using Rig.Engine.Live;
using Spectre.Console;

namespace Rig.Controller.Terminal;

/// <summary>
/// Shows the feed on stderr, as a panel under the notices on a terminal and as plain lines elsewhere, and polls the
/// keyboard. Both have threads of their own, and may stall or fail without harm.
/// </summary>
internal sealed class TerminalView : IDisposable
{
    private const int TicksPerPlainStatus = 10;
    private const int Widest = 110;
    private const string Failed = "display_failed";

    private readonly Shell _shell;
    private readonly LiveFeed _feed;
    private readonly Keyboard? _keyboard;
    private readonly Ticker _drawing;
    private readonly Ticker? _keys;
    private bool _redraws;
    private string? _statusShown;
    private long _noticesShown;
    private int _linesDrawn;
    private int _ticks;
    private volatile bool _ending;
    private volatile bool _ended;

    /// <param name="keyboard">Null if there is none.</param>
    /// <param name="pollsKeys">False if the keys are to be polled on virtual time instead.</param>
    public TerminalView(Shell shell, LiveFeed feed, Keyboard? keyboard, bool pollsKeys = true)
    {
        (_shell, _feed, _keyboard, _redraws) = (shell, feed, keyboard, shell.Redraws);
        _drawing = new Ticker("terminal", TimeSpan.FromMilliseconds(100), Draw);
        var clock = Stopwatch.StartNew();
        _keys = keyboard is null || !pollsKeys ? null : new Ticker("keys", TimeSpan.FromMilliseconds(5), () =>
            feed.Failures.Try(Failed, "The keyboard", () => keyboard.Poll(clock.ElapsedMilliseconds)));
    }

    public void Dispose()
    {
        _keys?.Dispose();
        if (_keyboard?.Typing is { } typed)
        {
            _feed.Warn($"`{typed}` was still being typed, and was not saved.");
        }

        _ending = true;
        _drawing.Wake();
        SpinWait.SpinUntil(() => _ended, TimeSpan.FromSeconds(2));
        _drawing.Stop(TimeSpan.Zero);
    }

    private void Draw()
    {
        var last = _ending;

        // An exception that escaped this thread would end the recording. Plain lines may still get the alarms through.
        _redraws &= _ended || _feed.Failures.Try(Failed, "The terminal's display", () => DrawFrame(last));
        _ended |= last;
    }

    private void DrawFrame(bool last)
    {
        var isSingleRun = _feed is { Day: null, Run: not null };
        if (_ticks++ == 0 && isSingleRun)
        {
            _shell.Error.WriteLine(StatusText.Heading(_feed));
        }

        var notices = _feed.NoticesAfter(_noticesShown);
        if (_redraws)
        {
            Redraw(notices, last ? null : LivePanel.Of(_feed, _keyboard));
            _noticesShown = notices.LastOrDefault()?.Number ?? _noticesShown;
            return;
        }

        foreach (var notice in notices)
        {
            _noticesShown = notice.Number;
            _shell.Error.WriteLine(StatusText.Line(notice));
        }

        // There is no last status, since the result follows at once and says how the run ended.
        if (isSingleRun && !last && _ticks % TicksPerPlainStatus == 0
            && StatusText.Line(_feed) is var status && status != _statusShown)
        {
            _statusShown = status;
            _shell.Error.WriteLine(status);
        }
    }

    /// <summary>
    /// It is drawn to memory and written at once, which does not flicker, and leaves the cursor as it was if the
    /// process is killed.
    /// </summary>
    private void Redraw(IEnumerable<Notice> notices, Panel? panel)
    {
        using var text = new StringWriter();
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Ansi = AnsiSupport.Yes,
            ColorSystem = Environment.GetEnvironmentVariable("NO_COLOR") is null
                ? ColorSystemSupport.Standard
                : ColorSystemSupport.NoColors,
            Out = new AnsiConsoleOutput(text),
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = Math.Min(ConsoleShell.Width, Widest);
        console.Profile.Capabilities.Unicode = true;
        text.Write(_linesDrawn > 0 ? $"\e[{_linesDrawn}F\e[J" : "");
        foreach (var notice in notices)
        {
            console.Write(new Text(StatusText.Line(notice) + "\n", notice.IsWarning ? Color.Yellow : Style.Plain));
        }

        var above = text.GetStringBuilder().Length;
        if (panel is not null)
        {
            console.Write(panel);
        }

        var drawn = text.ToString();
        _linesDrawn = drawn.AsSpan(above).Count('\n');
        _shell.Error.Write(drawn);
    }
}
