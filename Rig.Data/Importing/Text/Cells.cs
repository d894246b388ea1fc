using System.Runtime.CompilerServices;

namespace Rig.Data.Importing.Text;

/// <summary>Finds the cells of one line after another, trimmed and unquoted, without copying them.</summary>
/// <param name="delimiter">
/// <see cref="Spaces"/> stands for any run of blanks, and <see cref="None"/> for a table of one column.
/// </param>
internal sealed class Cells(char delimiter)
{
    public const char Spaces = ' ';
    public const char None = '\uFFFF';

    private (int Start, int Length)[] _cells = new (int, int)[16];

    public int Count { get; private set; }

    /// <summary>The count without the empty cells at the end.</summary>
    public int Filled { get; private set; }

    public static string[] Of(string line, char delimiter)
    {
        var cells = new Cells(delimiter);
        cells.Split(line);
        var texts = new string[cells.Filled];
        for (var i = 0; i < texts.Length; i++)
        {
            texts[i] = cells.At(line, i).ToString();
        }

        return texts;
    }

    /// <summary>Empty past the last cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<char> At(ReadOnlySpan<char> line, int index) =>
        index < Count ? line.Slice(_cells[index].Start, _cells[index].Length) : default;

    /// <summary>False if the line ends inside quotes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Split(ReadOnlySpan<char> line)
    {
        Count = Filled = 0;
        var (separator, other) = (delimiter, delimiter == Spaces ? '\t' : delimiter);
        line = delimiter == None ? line.TrimEnd(",;\t ") : line;
        for (var i = 0; i <= line.Length; i++)
        {
            while (i < line.Length && IsBlank(line[i]) && (line[i] != separator || separator == Spaces))
            {
                i++;
            }

            var start = i;
            if (i < line.Length && line[i] == '"' && (i = ClosingQuote(line, i)) < 0)
            {
                return false;
            }

            while (i < line.Length && line[i] != separator && line[i] != other)
            {
                i++;
            }

            Add(line, start, i);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsBlank(char c) =>
        c is <= ' ' or > '~' && (char.IsWhiteSpace(c) || c is '\0' or '\u001A' or '\uFEFF' or '\u200B');

    private static int ClosingQuote(ReadOnlySpan<char> line, int opening)
    {
        for (var i = opening + 1; i < line.Length; i++)
        {
            if (line[i] == '"' && (++i == line.Length || line[i] != '"'))
            {
                return i - 1;
            }
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(ReadOnlySpan<char> line, int start, int end)
    {
        while (end > start && IsBlank(line[end - 1]))
        {
            end--;
        }

        if (end - start > 1 && line[start] == '"' && line[end - 1] == '"')
        {
            var inner = line[(start + 1)..(end - 1)].TrimStart();
            start = end - 1 - inner.Length;
            end = start + inner.TrimEnd().Length;
        }

        if (Count == _cells.Length)
        {
            Array.Resize(ref _cells, 2 * Count);
        }

        _cells[Count++] = (start, end - start);
        Filled = end > start ? Count : Filled;
    }
}
