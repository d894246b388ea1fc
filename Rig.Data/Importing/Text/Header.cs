namespace Rig.Data.Importing.Text;

/// <summary>One line of a file, read as a header with one delimiter.</summary>
/// <param name="Line">From 1. For a bare column it is the line before the first number, and may be 0.</param>
/// <param name="Width">The cells in a row.</param>
internal sealed record Header(int Line, char Delimiter, int Width, Column[] Columns)
{
    public string[] Titles { get; init; } = [];

    /// <summary>The headings of the columns that no import asked for.</summary>
    public string[] Ignored =>
        [.. Titles.Where(title => title.Length > 0 && !Array.Exists(Columns, column => column.Heading == title))];

    public static bool IsComment(ReadOnlySpan<char> line) => line.TrimStart(" \t\uFEFF") is ['#' or '%', ..]
        or ['/', '/', ..] or ['`', '`', '`', ..] or ['"', '#', ' ', ..];

    /// <param name="unitsName">A heading that is only a unit of time names the column of times.</param>
    public static Header Read(string text, int line, char delimiter, ColumnSpec[] specs, bool unitsName = false)
    {
        var headings = Headings(text, delimiter);
        var columns = new List<Column>();
        foreach (var spec in specs)
        {
            Column? Match(string heading, int i) =>
                (unitsName ? spec.MatchUnitAlone(heading, i) : null) ?? spec.Match(heading, i);
            var found = headings.Select(Match).OfType<Column>().ToList();

            // If the angle itself is there, a column of its counts or its velocity is passed over.
            columns.AddRange(found.TrueForAll(column => column.IsUnusable)
                ? found.Take(1)
                : found.Where(column => !column.IsUnusable));
        }

        return new Header(line, delimiter, headings.Length, [.. columns]) { Titles = headings };
    }

    public static string[] Headings(string text, char delimiter)
    {
        var cells = Cells.Of(text.TrimStart('#', '%', '/', '\uFEFF'), delimiter);
        if (delimiter != Cells.Spaces)
        {
            return cells;
        }

        // Between spaces, a unit in brackets belongs to the word before it.
        var headings = new List<string>();
        foreach (var cell in cells)
        {
            if (cell is ['(' or '[', ..] && headings.Count > 0)
            {
                headings[^1] += " " + cell;
            }
            else
            {
                headings.Add(cell);
            }
        }

        return [.. headings];
    }

    public Column? Find(ColumnSpec spec) => Array.Find(Columns, column => ReferenceEquals(column.Spec, spec));

    /// <summary>Whether a line has numbers under all the headings that must have them.</summary>
    public bool Fits(string text)
    {
        var cells = Cells.Of(text, Delimiter);
        return Array.TrueForAll(Columns, column =>
            !column.Spec.IsInEveryRow || (column.Index < cells.Length && NumberText.IsNumber(cells[column.Index])));
    }
}
