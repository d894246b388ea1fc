using System.Globalization;
using Rig.Data.Common;

namespace Rig.Data.Results;

/// <summary>Aligned columns of plain text: the first to the left, the others to the right.</summary>
internal static class TextTable
{
    private const int TerminalWidth = 80;

    public static void Write(TextWriter output, string[] headings, IEnumerable<string[]> rows)
    {
        List<string[]> lines = [headings, .. rows.Select(row => Array.ConvertAll(row, Spelling.Printable))];
        var widths = headings.Select((_, column) => lines.Max(line => line[column].Length)).ToArray();
        foreach (var line in lines)
        {
            output.WriteLine(string.Join("  ", line.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]))).TrimEnd());
        }
    }

    /// <summary>A name, and beside it a text that is broken between words to fit a terminal.</summary>
    public static void WriteEntry(TextWriter output, string name, int nameWidth, string text)
    {
        var line = name.PadRight(nameWidth - 1);
        foreach (var word in text.ReplaceLineEndings(" ").Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length >= nameWidth && line.Length + word.Length >= TerminalWidth)
            {
                output.WriteLine(line);
                line = new string(' ', nameWidth - 1);
            }

            line += $" {word}";
        }

        output.WriteLine(line.TrimEnd());
    }

    /// <summary>A dash for what is unknown.</summary>
    public static string Number(double? value, string format) => value switch
    {
        null or double.NaN => "-",
        double.PositiveInfinity => "inf",
        { } number => number.ToString(format, CultureInfo.InvariantCulture),
    };
}
