using Rig.Data.Files;

namespace Rig.Data.Importing.Text;

/// <summary>The lines among which a header must lie, and what they show whichever columns are looked for.</summary>
internal sealed class TableHead
{
    public static readonly char[] Delimiters = ['\t', ';', ',', '|', Cells.Spaces, Cells.None];

    private const int MaxLines = 500;

    private readonly ImportNotes _notes;

    public TableHead(Stream stream, ImportSettings settings, ImportNotes notes)
    {
        _notes = notes;
        stream.Position = 0;
        using var text = TextFile.Open(notes.Path, stream, new WesternFallback(), settings.GivenEncoding);
        var reader = new LineReader(notes.Path, text);
        while (Lines.Count < MaxLines && reader.Next())
        {
            Lines.Add(reader.Current.ToString());
        }
    }

    public List<string> Lines { get; } = [];

    public static bool HasContent(string line) => !IsBlank(line) && !Header.IsComment(line);

    /// <summary>Whether cells number their rows, from 0 or from 1.</summary>
    public static bool CountsUp(IEnumerable<string> cells)
    {
        var starts = cells.Select((cell, row) => int.TryParse(cell, out var number) ? number - row : -1);
        return starts.Distinct().ToArray() is [0 or 1];
    }

    public List<string> RowsAfter(int line, int count) => [.. Lines.Skip(line).Where(HasContent).Take(count)];

    /// <summary>
    /// The line of two or more headings, whatever they say, that stands above the first row of numbers.
    /// </summary>
    public Header? LocateAny()
    {
        foreach (var delimiter in Delimiters[..^1])
        {
            var first = Lines.FindIndex(text => IsRowOfNumbers(text, delimiter));
            var above = Enumerable.Range(0, Math.Max(first, 0)).Reverse().Where(i => !IsBlank(Lines[i])).Take(2)
                .Select(i => Header.Read(Lines[i], i + 1, delimiter, []))
                .TakeWhile(header => header.Width > 1)
                .ToList();
            if (above.Count > 0)
            {
                return above is [var units, var names] && IsUnitsRow(units.Titles) ? names : above[0];
            }
        }

        return null;
    }

    /// <summary>For columns of numbers with no header: one that calls them 1, 2, 3 and so on.</summary>
    public Header? Numbered(ColumnSpec[] specs)
    {
        var first = Lines.FindIndex(text => Delimiters[..^1].Any(delimiter => IsRowOfNumbers(text, delimiter)));
        if (first < 0)
        {
            return null;
        }

        var delimiter = Array.Find(Delimiters, delimiter => IsRowOfNumbers(Lines[first], delimiter));
        var width = Cells.Of(Lines[first], delimiter).Length;
        return LocateAny() is { } own && own.Width == width && !Header.IsComment(Lines[own.Line - 1])
            ? null
            : Header.Read(string.Join(delimiter, Enumerable.Range(1, width)), first, delimiter, specs);
    }

    /// <summary>The first rows, with NaN for a cell that holds none.</summary>
    public double[][] FirstRows(Header header) =>
    [
        .. RowsAfter(header.Line, Lines.Count)
            .Select(row => Cells.Of(row, header.Delimiter))
            .SkipWhile(cells => !cells.Any(cell => NumberText.IsNumber(cell)))
            .Select(cells => Array.ConvertAll(cells, NumberText.ValueOf)),
    ];

    /// <summary>The cells of the row of units under a header; none if it has no such row.</summary>
    public string[] UnitsUnder(Header header) =>
        RowsAfter(header.Line, 1) is [var row] && Cells.Of(row, header.Delimiter) is var cells && IsUnitsRow(cells)
            ? cells
            : [];

    /// <summary>R writes row names in a first column that has no heading.</summary>
    public Header WithRowNames(Header header)
    {
        var rows = RowsAfter(header.Line, 20);
        foreach (var delimiter in header.Delimiter == Cells.None ? Delimiters[..^1] : [header.Delimiter])
        {
            var cells = rows.ConvertAll(row => Cells.Of(row, delimiter));
            if (rows.Count < 2 || cells.Exists(row => row.Length != header.Width + 1))
            {
                continue;
            }

            var areQuoted = rows.TrueForAll(row => row[0] == '"' && row[^1] != '"');
            var mayBeDecimals = delimiter == ',' && !rows.Exists(row => row.Contains('.'));
            if (areQuoted || (CountsUp(cells.Select(row => row[0])) && !mayBeDecimals))
            {
                return header with
                {
                    Delimiter = delimiter,
                    Width = header.Width + 1,
                    Columns = [.. header.Columns.Select(column => column with { Index = column.Index + 1 })]
                };
            }
        }

        return header;
    }

    /// <summary>Takes in the row of units under a header, if it has one.</summary>
    public Header WithUnitsRow(Header header)
    {
        var index = Lines.FindIndex(header.Line, text => !IsBlank(text));
        if (index < 0)
        {
            return header;
        }

        var cells = Cells.Of(Lines[index], header.Delimiter);
        var units = Array.ConvertAll(header.Columns, column =>
            StatedUnit.Of(column.Spec.Dimension, cells.ElementAtOrDefault(column.Index)));
        var isRemark = Header.IsComment(Lines[index]) && !Array.Exists(units, unit => unit is { IsUsable: true });
        return IsUnitsRow(cells) && !isRemark
            ? header with { Line = index + 1, Columns = [.. header.Columns.Zip(units, WithUnit)] }
            : header;

        Column WithUnit(Column column, Measure? unit)
        {
            if (unit is not null && column.Unit is { } own && unit.Name != own.Name)
            {
                var clash = $"this row says {unit.Name}, but the heading {ImportNotes.Quote(column.Heading)}";
                throw _notes.Error($"{clash} says {own.Name}. Correct one of them.", index + 1);
            }

            return column with { Unit = unit ?? column.Unit };
        }
    }

    private static bool IsRowOfNumbers(string text, char delimiter) =>
        text.Contains(delimiter) && !Header.IsComment(text)
        && Cells.Of(text, delimiter) is [_, _, ..] cells
        && cells.Any(cell => NumberText.IsNumber(cell))
        && cells.All(cell => NumberText.Parse(cell, out _) != NumberForm.Invalid);

    private static bool IsUnitsRow(string[] cells)
    {
        Dimension[] measured = [Dimension.Time, Dimension.Angle, Dimension.Length, Dimension.Rate];
        bool IsUnit(string cell) => measured.Any(dimension => StatedUnit.After(dimension, cell) is not null);
        return cells.Length > 0
            && !cells.Any(cell => NumberText.IsNumber(cell))
            && (cells.Any(IsUnit) || cells.All(cell => StatedUnit.Squeeze(cell) is "" or "1"));
    }

    private static bool IsBlank(string line) => line.AsSpan().Trim(" \t,;\"\u00A0").IsEmpty;
}
