using System.Diagnostics;
using System.Text;
using Rig.Data.Common;

namespace Rig.Data.Files;

/// <summary>A line of a script.</summary>
/// <param name="Text">Null for a line that is too long to be an order.</param>
/// <param name="WasAwaited">The input had run dry before this line came, so it was written only just now.</param>
internal readonly record struct ScriptLine(string? Text, bool WasAwaited);

/// <summary>Reads lines as they come down a pipe, in any encoding that a protocol may have.</summary>
internal static class ScriptReader
{
    public const int LongestLine = 1 << 16;

    private const string Name = "the input";
    private const int EndlessLine = 1 << 24;
    private const int ChunkBytes = 4096;

    /// <summary>A program that copies a long script into the pipe never keeps its reader waiting this long.</summary>
    private static readonly TimeSpan Dry = TimeSpan.FromMilliseconds(40);

    /// <exception cref="BadInputException">The input is not text, or a line never ends.</exception>
    public static IEnumerable<ScriptLine> Lines(Stream input)
    {
        var (bytes, chars, line) = (new byte[ChunkBytes], new char[2 * ChunkBytes], new StringBuilder());
        var (length, wasAwaited, wasDrained) = (0, false, true);
        Decoder? decoder = null;
        for (var count = 1; count > 0; wasDrained = count < ChunkBytes)
        {
            var asked = Stopwatch.GetTimestamp();
            count = input.ReadAtLeast(bytes, decoder is null ? 4 : 1, throwOnEndOfStream: false);
            wasAwaited |= wasDrained && length == 0 && Stopwatch.GetElapsedTime(asked) >= Dry;
            decoder ??= TextFile.EncodingOf(Name, bytes.AsSpan(0, count), new WesternFallback(), null).GetDecoder();
            foreach (var letter in chars[..decoder.GetChars(bytes, 0, count, chars, 0, flush: count == 0)])
            {
                if (letter is not ('\r' or '\n'))
                {
                    line.Append(letter, ++length <= LongestLine ? 1 : 0);
                }
                else if (length > 0)
                {
                    yield return Take();
                }
            }

            if (length > EndlessLine)
            {
                throw new BadInputException($"{Name}: a line is millions of characters long. Give one order a line.");
            }
        }

        if (length > 0)
        {
            yield return Take();
        }

        ScriptLine Take()
        {
            var taken = new ScriptLine(length <= LongestLine ? line.ToString().TrimEnd('\u001A') : null, wasAwaited);
            (length, wasAwaited, line.Length) = (0, false, 0);
            return taken;
        }
    }
}
