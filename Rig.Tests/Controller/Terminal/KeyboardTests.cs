using Rig.Controller.Terminal;
using Rig.Engine.Live;
using Rig.Engine.Operating;

namespace Rig.Tests.Controller.Terminal;

public sealed class KeyboardTests
{
    private readonly Queue<ConsoleKeyInfo> _waiting = new();
    private readonly List<string> _orders = [];
    private readonly LiveFeed _feed = new() { Day = new DayView(() => "day") };
    private readonly Keyboard _keyboard;
    private long _nowMs;

    public KeyboardTests()
    {
        var control = new RunControl();
        control.Experiment = (line, _) =>
        {
            _orders.Add(line);
            control.Paused |= line == "pause";
            return null;
        };
        _keyboard = new Keyboard(() => _waiting.TryDequeue(out var key) ? key : null, control, _feed);
    }

    [Fact]
    public void Keys_give_orders_a_held_key_gives_one_and_the_letters_of_a_note_are_no_orders()
    {
        Type("nnntlenx\b\rd5\e \e", gapMs: 500);

        Assert.Equal(["next", "note len", "pause", "stop"], _orders);
    }

    [Theory]
    [InlineData("first line\rnoisy\r", 0)]
    [InlineData("first line\rnoisy\r", 10)]
    [InlineData("\e[200~first line\rnoisy\r\e[201~", 0)]
    public void Two_lines_pasted_into_a_note_are_one_note_and_wait_for_Enter(string pasted, int gapMs)
    {
        Type("t", gapMs: 500);
        Type(pasted, gapMs);
        Wait(1000);
        Assert.Empty(_orders);

        Type("\r", gapMs: 200);
        Assert.Equal(["note first line noisy "], _orders);
    }

    [Theory]
    [InlineData("noisy level end\r", 0)]
    [InlineData("noisy level end\r", 30)]
    [InlineData("ne", 0)]
    [InlineData("n\r", 0)]
    [InlineData("\e[200~n\e[201~", 0)]
    [InlineData("\e[99~", 0)]
    public void A_paste_or_a_burst_with_no_box_open_gives_no_order(string pasted, int gapMs)
    {
        Type(pasted, gapMs);
        Wait(1000);

        Assert.Equal((0, null), (_orders.Count, _keyboard.Typing));
        Assert.Contains("none was taken as an order", Assert.Single(_feed.Notices).Text);
    }

    [Fact]
    public void A_paste_that_comes_in_pieces_gives_no_order_even_for_a_piece_of_one_letter()
    {
        (string, int)[] pieces = [("some text", 200), ("n", 1000), ("\e[200~", 900), ("w", 900), ("\e[201~", 900)];
        foreach (var (piece, thenMs) in pieces)
        {
            Type(piece, gapMs: 0);
            Wait(thenMs);
        }

        Type("l", gapMs: 100);
        Assert.Equal(["level"], _orders);
    }

    [Theory]
    [InlineData("\e\e\e")]
    [InlineData("1\e")]
    [InlineData("pasted text\e")]
    public void Esc_stops_at_once_whatever_comes_with_it(string keys)
    {
        Type(keys, gapMs: 0);

        Assert.Equal(["stop"], _orders.Distinct());
    }

    [Fact]
    public void A_held_Space_pauses_once_and_a_quick_typists_Enter_still_gives_the_line()
    {
        Type(" ", gapMs: 500);
        Type(new string(' ', 30), gapMs: 35);
        Wait(500);
        Type("d", gapMs: 200);
        Type("1250\r", gapMs: 25);
        Wait(100);

        Assert.Equal(["pause", "depth 1250"], _orders);
    }

    [Theory]
    [InlineData("qq", 0, "stop")]
    [InlineData("qq", 40, "stop")]
    [InlineData("  ", 30, "pause")]
    public void A_finger_that_bounces_on_Q_or_Space_still_holds_the_table_once(string keys, int gapMs, string order)
    {
        Type(keys, gapMs);
        Wait(500);

        Assert.Equal([order], _orders);
    }

    [Theory]
    [InlineData(" ", "pause")]
    [InlineData("w", "wobble")]
    public void A_held_key_gives_one_order_though_a_busy_computer_delays_its_repeats(string key, string order)
    {
        Array.ForEach([800, 120, 35, 35, 100, 100, 35, 140, 500], gapMs => Type(key, gapMs));

        Assert.Equal([order], _orders);
    }

    [Fact]
    public void In_a_single_run_only_Space_and_the_stop_keys_are_orders()
    {
        _feed.Day = null;

        Type("rnpe q", gapMs: 200);

        Assert.Equal(["pause", "stop"], _orders);
    }

    private void Type(string text, int gapMs)
    {
        foreach (var letter in text)
        {
            var key = letter is '[' or '~' ? ConsoleKey.None : (ConsoleKey)char.ToUpperInvariant(letter);
            _waiting.Enqueue(new ConsoleKeyInfo(letter, key, false, false, false));
            Wait(gapMs);
        }

        Wait(5);
    }

    private void Wait(int spanMs)
    {
        for (var untilMs = _nowMs + spanMs; _nowMs < untilMs; _nowMs += 5)
        {
            _keyboard.Poll(_nowMs);
        }
    }
}
