namespace Rig.Controller.Terminal;

internal enum Stroke
{
    /// <summary>A finger pressed the key by itself. Only this can be an order.</summary>
    Press,

    /// <summary>The key is being held down.</summary>
    Repeat,

    /// <summary>The character came in a paste, or in a burst that no finger could type as orders.</summary>
    Text,
}

/// <summary>
/// Tells keys from text by their timing, so that it works whether or not the terminal marks a paste. A character is
/// kept back for a moment, to see whether more follow. Esc and the arrows are never part of a text, and do not wait.
/// </summary>
internal sealed class Keystrokes
{
    /// <summary>Characters closer together than this are one burst. A held key repeats a little faster.</summary>
    private const long BurstMs = 45;

    /// <summary>
    /// A key that comes again within the first time may be held down. A busy computer can delay the repeats, so the
    /// key then counts as a single press only if no repeat follows within the second time.
    /// </summary>
    private const long FirstRepeatMs = 1100, LateRepeatMs = 150;

    /// <summary>A quick typist's Enter may follow the last letter this closely.</summary>
    private const long EnterMs = 15;

    /// <summary>A long paste comes in pieces, so whatever follows text this soon is more of it.</summary>
    private const long TailMs = 300;

    /// <summary>A marked paste ends after this long a gap, in case its closing mark never comes.</summary>
    private const long MarkedTailMs = 3000;

    private const string PasteBegins = "\e[200~", PasteEnds = "\e[201~";

    private ConsoleKeyInfo? _keptBack;
    private (char Letter, long AtMs) _last = ('\0', long.MinValue / 2);
    private long _textAtMs = long.MinValue / 2;
    private bool _isInMarkedPaste;
    private bool _mayBeHeld;

    private long AloneMs => _mayBeHeld ? LateRepeatMs : BurstMs;

    /// <summary>Call it every few milliseconds with all that has come since, even if that is nothing.</summary>
    public IEnumerable<(ConsoleKeyInfo Key, Stroke Stroke)> Sort(List<ConsoleKeyInfo> arrived, long nowMs)
    {
        var letters = string.Concat(arrived.Select(key => key.KeyChar));
        if (_keptBack is { } lone && arrived.Count == 0 && nowMs - _last.AtMs >= AloneMs)
        {
            _keptBack = null;
            yield return (lone, Stroke.Press);
        }

        for (var i = 0; i < arrived.Count; i++)
        {
            if (letters.AsSpan(i).StartsWith(PasteBegins) || letters.AsSpan(i).StartsWith(PasteEnds))
            {
                (_isInMarkedPaste, _textAtMs) = (letters.AsSpan(i).StartsWith(PasteBegins), nowMs);
                i += PasteBegins.Length - 1;
                continue;
            }

            var stroke = Judge(arrived[i], letters.ElementAtOrDefault(i + 1), nowMs);
            if (_keptBack is { } earlier)
            {
                _keptBack = null;
                var alone = nowMs - _last.AtMs >= BurstMs ? Stroke.Press : Stroke.Text;
                yield return (earlier, stroke == Stroke.Repeat ? Stroke.Repeat : alone);
            }

            _mayBeHeld = letters[i] == _last.Letter && nowMs - _last.AtMs < FirstRepeatMs;
            _last = arrived[i].Key == ConsoleKey.Escape && stroke == Stroke.Press ? _last : (letters[i], nowMs);
            _textAtMs = stroke == Stroke.Text ? nowMs : _textAtMs;
            _keptBack = stroke is null ? arrived[i] : null;
            if (stroke is { } known)
            {
                yield return (arrived[i], known);
            }
        }
    }

    /// <summary>Null for a key that is a press unless another follows it closely.</summary>
    private Stroke? Judge(ConsoleKeyInfo key, char next, long nowMs)
    {
        var (sinceKeyMs, sinceTextMs) = (nowMs - _last.AtMs, nowMs - _textAtMs);
        return key switch
        {
            // Esc also starts the sequence of a key that the console does not know.
            { Key: ConsoleKey.Escape } => next == '[' ? Stroke.Text : Stroke.Press,
            { KeyChar: '\0' } => Stroke.Press,
            _ when _isInMarkedPaste && sinceTextMs < MarkedTailMs => Stroke.Text,
            { Key: ConsoleKey.Enter } when sinceKeyMs >= EnterMs => null,
            _ when sinceTextMs < TailMs => Stroke.Text,

            // A stop or a pause must still count if the finger bounces on its key.
            _ when key.KeyChar == _last.Letter && sinceKeyMs < AloneMs =>
                sinceKeyMs > 0 || key.Key is ConsoleKey.Q or ConsoleKey.Spacebar ? Stroke.Repeat : Stroke.Text,
            _ => sinceKeyMs >= BurstMs ? null : Stroke.Text,
        };
    }
}
