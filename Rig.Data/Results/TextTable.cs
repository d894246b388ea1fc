using System.Runtime.CompilerServices;
using Rig.Data.Common;

namespace Rig.Data.Results;

/// <summary>
/// Aligned columns of plain text. On a screen that is too narrow for them they are dealt into several tables, each of
/// which repeats the first column. Elsewhere a row is always one line.
/// </summary>
internal sealed class TextTable
{
    private const int UsualWidth = 80;
    private const string Gap = "  ";

    private readonly List<string[]> _lines;
    private readonly int[] _widths;

    private TextTable(string[] headings, IEnumerable<string[]> rows)
    {
        _lines = [headings, .. rows.Select(row => Array.ConvertAll(row, Spelling.Printable))];
        _widths = [.. headings.Select((_, column) => _lines.Max(line => line[column].Length))];
    }

    /// <param name="alignLeft">Otherwise only the first column is.</param>
    public static void Write(TextWriter output, string[] headings, IEnumerable<string[]> rows, bool alignLeft = false)
    {
        var table = new TextTable(headings, rows);
        var width = (output as WrappingWriter)?.Width ?? int.MaxValue;
        foreach (var (index, columns) in table.EvenParts(width).Index())
        {
            if (index > 0)
            {
                output.WriteLine();
            }

            table.WritePart(output, columns, width, alignLeft);
        }
    }

    /// <summary>A name, and beside it a text that is broken between words to fit a terminal.</summary>
    public static void WriteEntry(TextWriter output, string name, int nameWidth, string text)
    {
        var line = name.PadRight(nameWidth - Gap.Length) + Gap + text.ReplaceLineEndings(" ");
        var width = Math.Min((output as WrappingWriter)?.Width ?? UsualWidth, UsualWidth);
        foreach (var part in WrappingWriter.Wrap(line.TrimEnd(), width))
        {
            output.WriteLine(part);
        }
    }

    /// <summary>A dash for what is unknown.</summary>
    public static string Number(double? value, string format) => value switch
    {
        null or double.NaN => "-",
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        { } number => Formatted(number, format),
    };

    /// <summary>What <c>$"{number:format}"</c> would give, if a format could be a variable.</summary>
    private static string Formatted(double number, string format)
    {
#pragma warning disable CS0436 // Each project has its own copy of the type.
        var text = new DefaultInterpolatedStringHandler(literalLength: 0, formattedCount: 1);
#pragma warning restore CS0436
        text.AppendFormatted(number, format: format);
        return text.ToStringAndClear();
    }

    private int WidthOf(IEnumerable<int> columns) => columns.Sum(column => _widths[column] + Gap.Length) - Gap.Length;

    /// <summary>As few tables as will fit, and then as narrow, so that none is left with a single column.</summary>
    private List<List<int>> EvenParts(int width)
    {
        var parts = Parts(width);
        while (parts.Count > 1 && width > 0 && Parts(--width) is var narrower && narrower.Count == parts.Count)
        {
            parts = narrower;
        }

        return parts;
    }

    private List<List<int>> Parts(int width)
    {
        List<List<int>> parts = [[0]];
        for (var column = 1; column < _widths.Length; column++)
        {
            // A wide last column is free text, which can wrap.
            var isLast = column == _widths.Length - 1;
            var needed = isLast ? Math.Min(_widths[column], WrappingWriter.NarrowestColumn) : _widths[column];
            if (parts[^1].Count > 1 && WidthOf(parts[^1]) + Gap.Length + needed > width)
            {
                parts.Add([0]);
            }

            parts[^1].Add(column);
        }

        return parts;
    }

    private void WritePart(TextWriter output, List<int> columns, int width, bool alignLeft)
    {
        var wrapped = WidthOf(columns) > width ? columns[^1] : 0;
        foreach (var line in _lines)
        {
            var cells = columns.Select(column => alignLeft || column == 0 || column == wrapped
                ? line[column].PadRight(_widths[column])
                : line[column].PadLeft(_widths[column]));
            output.WriteLine(string.Join(Gap, cells).TrimEnd());
        }
    }
}
