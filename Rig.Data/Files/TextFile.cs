using System.Text;
using Rig.Data.Common;

namespace Rig.Data.Files;

/// <summary>The one place that turns a user's file into text.</summary>
internal static class TextFile
{
    /// <summary>
    /// A whole protocol, rig or settings file, with line feeds for its line ends and plain spaces for no-break ones.
    /// </summary>
    public static string Read(string path, long maxBytes) => InputFile.Read(path, maxBytes, stream =>
    {
        var fallback = new WesternFallback();
        using var reader = Open(path, stream, fallback, null);
        var lines = new LineReader(path, reader);
        var text = new StringBuilder();
        while (lines.Next())
        {
            var line = lines.Current.ToString().TrimEnd('\0', '\u001A').TrimStart('\uFEFF');
            if (line.AsSpan().ContainsAnyInRange('\0', '\b') || line.AsSpan().ContainsAnyInRange('\u000E', '\u001F'))
            {
                throw BadInputException.At(
                    path, lines.Number, "there is a control character in the text. Delete it, or type the line again.");
            }

            if (fallback.Used)
            {
                CheckAssumedEncoding(path, lines.Number, line);
            }

            text.Append(WithPlainSigns(line)).Append(lines.IsEnded ? "\n" : "");
        }

        return text.ToString();
    });

    /// <summary>
    /// The same with no refusals or repairs, for a file whose free text does not matter, such as a path in a sorter's
    /// settings.
    /// </summary>
    public static string ReadUnchecked(string path, long maxBytes) => InputFile.Read(path, maxBytes, stream =>
    {
        using var reader = Open(path, stream, new WesternFallback(), null);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    });

    public static StreamReader Open(string path, Stream stream, WesternFallback fallback, Encoding? stated) => new(
        stream,
        EncodingOf(path, FileKind.Head(stream), fallback, stated),
        detectEncodingFromByteOrderMarks: false,
        bufferSize: 1 << 16,
        leaveOpen: true);

    /// <summary>A byte-order mark comes first, then the user's word, then UTF-16 by its zeros, then UTF-8.</summary>
    public static Encoding EncodingOf(string path, ReadOnlySpan<byte> head, WesternFallback fallback, Encoding? stated)
    {
        var encoding = WideEncoding(head);
        if (encoding is null && FileKind.DescribeBinary(head) is { } kind)
        {
            throw new BadInputException($"{path}: this is {kind}.");
        }

        encoding ??= head is [0xEF, 0xBB, 0xBF, ..] ? null : stated;
        return encoding ?? Encoding.GetEncoding(Encoding.UTF8.CodePage, EncoderFallback.ReplacementFallback, fallback);
    }

    /// <summary>Text pasted from a page has no-break spaces, and typeset minus signs before its values.</summary>
    private static char[] WithPlainSigns(string line)
    {
        var letters = line.ToCharArray();
        for (var i = 0; i < letters.Length; i++)
        {
            var isMinus = letters[i] is '\u2212' or '\u2013' && line.AsSpan(i + 1) is [>= '0' and <= '9', ..]
                && line.AsSpan(0, i).TrimEnd() is [.., ':' or '[' or ',' or '-'];
            letters[i] = isMinus ? '-' : letters[i] is '\u00A0' or '\u202F' ? ' ' : letters[i];
        }

        return letters;
    }

    private static Encoding? WideEncoding(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ when IsUtf16(head, low: 0) => Encoding.Unicode,
        _ when IsUtf16(head, low: 1) => Encoding.BigEndianUnicode,
        _ => null,
    };

    private static bool IsUtf16(ReadOnlySpan<byte> head, int low)
    {
        var ascii = 0;
        for (var i = 0; i + 1 < head.Length; i += 2)
        {
            ascii += head[i + 1 - low] == 0 && head[i + low] is (>= 32 and < 127) or 9 or 10 or 13 ? 1 : 0;
        }

        return ascii > 0.35 * head.Length;
    }

    private static void CheckAssumedEncoding(string path, int number, string line)
    {
        var comment = (" " + line).IndexOf(" #", StringComparison.Ordinal);
        var content = comment < 0 ? line : line[..comment];
        if (!WesternFallback.IsCredible(content))
        {
            throw BadInputException.At(
                path,
                number,
                "the text is in a Windows code page that cannot be told from its bytes. Save the file as UTF-8.");
        }
    }
}
