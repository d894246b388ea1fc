using Rig.Data.Common;

namespace Rig.Data.Importing.Text;

/// <summary>Finds the header and the delimiter among the titles and comments at the top of a file.</summary>
internal sealed class HeaderSearch(TableHead head, ColumnSpec[] specs, ImportNotes notes)
{
    private readonly ColumnSpec[] _required =
        Array.FindAll(specs, spec => spec is { Required: true, IsAlternative: false });
    private readonly ColumnSpec[] _alternatives = Array.FindAll(specs, spec => spec.IsAlternative);

    private List<string> Lines => head.Lines;

    /// <summary>The headings to suggest. A trace may have yaw, but seldom does.</summary>
    private string Wanted => string.Join(
        ",", specs.Where(spec => spec.Required && spec.Heading != ColumnSpec.Yaw.Heading).Select(spec => spec.Heading));

    public Header Find(ImportSettings settings) => Locate() is { } found ? Complete(found) : BareColumn(settings);

    /// <summary>The line that names the columns; null if there is none. It gives no warning or error.</summary>
    public Header? Locate() => Locate(unitsName: false) ?? Locate(unitsName: true) ?? ByNumber();

    /// <summary>Settles rival columns, and takes in a row of units.</summary>
    public Header Complete(Header header) => head.WithUnitsRow(head.WithRowNames(WithoutTwins(header)));

    private static bool HasSeveralNumbers(string text) => TableHead.Delimiters.Any(delimiter =>
        Cells.Of(text, delimiter) is [_, _, ..] cells && cells.All(cell => NumberText.IsNumber(cell)));

    private static bool NamesIntervals(string title)
    {
        var name = StatedUnit.Squeeze(title);
        return name.StartsWith("isi", StringComparison.Ordinal) || name.Contains("interval", StringComparison.Ordinal);
    }

    /// <summary>A title may read like a header, so the last line that does so before the numbers is taken.</summary>
    private Header? Locate(bool unitsName)
    {
        // Excel lets a first line such as sep=; name the delimiter.
        const string Sep = "sep=";
        var top = Lines.FirstOrDefault("").Trim('"', '\uFEFF');
        var isStated = top.Length > Sep.Length && top.StartsWith(Sep, StringComparison.OrdinalIgnoreCase);
        var delimiters = isStated ? [top[Sep.Length], Cells.None] : TableHead.Delimiters;
        Header? found = null;
        for (var i = 0; i < Lines.Count && found?.Fits(Lines[i]) != true; i++)
        {
            var isRemark = found is not null && Header.IsComment(Lines[i]) && !Header.IsComment(Lines[found.Line - 1]);
            found = isRemark ? found : Best(i, delimiters, unitsName) ?? found;
        }

        return found;
    }

    /// <summary>In a table with no header, the user may name each column by its number.</summary>
    private Header? ByNumber() =>
        specs.Any(spec => spec.IsChosen) && head.Numbered(specs) is { } numbered && Lacking(numbered) is null
            ? numbered
            : null;

    private ColumnSpec? Lacking(Header header)
    {
        var hasMotion = header.Columns.Any(column => column.Spec.Dimension is Dimension.Angle or Dimension.Length);
        var lacking = Array.Find(_required, spec => header.Find(spec) is null);
        return lacking ?? (hasMotion ? null : _alternatives.FirstOrDefault());
    }

    private Header? Best(int index, char[] delimiters, bool unitsName)
    {
        if (!Lines[index].Any(char.IsLetter))
        {
            return null;
        }

        Header? best = null;
        foreach (var delimiter in Array.FindAll(delimiters, c => c == Cells.None || Lines[index].Contains(c)))
        {
            var header = Header.Read(Lines[index], index + 1, delimiter, specs, unitsName);
            if (Lacking(header) is null && (best is null || IsBetter(header, best)))
            {
                best = header;
            }
        }

        return best;
    }

    /// <summary><c>Spike time</c> and <c>Time, s</c> are single headings, but <c>spike,time</c> is two.</summary>
    private bool IsBetter(Header later, Header earlier)
    {
        if (later.Delimiter != Cells.None || later.Columns.Length != earlier.Columns.Length)
        {
            return later.Columns.Length > earlier.Columns.Length;
        }

        return (later.Columns[0].Unit is not null && earlier.Columns[0].Unit is null)
            || (earlier.Delimiter == Cells.Spaces
                && head.RowsAfter(later.Line, 5).Exists(row => Cells.Of(row, Cells.Spaces).Length == 1));
    }

    /// <summary>Of two columns for one purpose, keeps the one with a unit, or else the more usual name.</summary>
    private Header WithoutTwins(Header header)
    {
        var kept = new List<Column>();
        foreach (var spec in specs)
        {
            var twins = Array.FindAll(header.Columns, column => ReferenceEquals(column.Spec, spec));
            if (twins.Length > 1)
            {
                twins = [.. twins.OrderBy(column => column.Unit is null && !spec.IsChosen)
                    .ThenBy(column => column.Rank)];
                if (twins[0].Unit == twins[1].Unit && twins[0].Rank == twins[1].Rank)
                {
                    throw notes.Error($"columns {twins[0].Index + 1} and {twins[1].Index + 1} could both be "
                        + $"{spec.Heading}. Rename or remove one.", header.Line);
                }

                if (!spec.IsChosen)
                {
                    notes.Warn($"column {ImportNotes.Quote(twins[0].Heading)} is used and "
                        + $"{ImportNotes.Quote(twins[1].Heading)} is not. Remove the first to use the second.",
                        header.Line);
                }
            }

            kept.AddRange(twins.Take(1));
        }

        return header with { Columns = [.. kept] };
    }

    private Header BareColumn(ImportSettings settings)
    {
        var first = Lines.FindIndex(text => Cells.Of(text, Cells.None) is [var cell] && NumberText.IsNumber(cell));
        var titles = Lines.Take(Math.Max(first, 0)).Where(TableHead.HasContent).ToList();
        var needsOneColumn = specs.Count(spec => spec.Required) == 1 && _required is [{ IsChosen: false }];
        if (first < 0 || !needsOneColumn || titles.Exists(HasSeveralNumbers))
        {
            throw NoHeader();
        }

        if (titles is [.., var title] && NamesIntervals(title))
        {
            throw notes.Error($"{ImportNotes.Quote(title)} names intervals, not spike times. "
                + $"Save their running sum under {Wanted}.", Lines.LastIndexOf(title, first) + 1);
        }

        var rows = head.RowsAfter(first, 20);
        if (settings.DecimalMark is null && rows.Count > 1 && rows.TrueForAll(row => row.Contains(','))
            && TableHead.CountsUp(rows.Select(row => row.Split(',')[0])))
        {
            throw notes.Error($"{ImportNotes.Quote(rows[0])} may be one number or two columns. Add a header, "
                + "or pass --decimal comma.", first + 1);
        }

        if (titles.Count > 0)
        {
            notes.Warn($"found no heading {Wanted}, "
                + $"so the one column of numbers under {ImportNotes.Quote(titles[^1])} is taken for it.", first + 1);
        }

        return new Header(first, Cells.None, 1, [new Column(_required[0], "", 0, 0, null)]);
    }

    private BadInputException NoHeader()
    {
        var readings = Lines.SelectMany((text, i) =>
            TableHead.Delimiters.Select(delimiter => Header.Read(text, i + 1, delimiter, specs)));
        var nearest = readings.MaxBy(header => header.Columns.Length);
        if (nearest is { Columns.Length: > 0 } && Lacking(nearest) is { } missing)
        {
            if (missing.IsChosen || missing.IsAlternative)
            {
                var remedy = missing.IsChosen
                    ? "Name one of them"
                    : "Say which holds each angle with --pitch-from, --roll-from or --yaw-from";
                return notes.Error($"there is no column {Spelling.Excerpt(missing.Heading)} among "
                    + $"{ImportNotes.List(nearest.Titles.Select(Spelling.Excerpt))}. {remedy}.", nearest.Line);
            }

            return notes.Error($"the header {ImportNotes.Quote(Lines[nearest.Line - 1])} has no column "
                + $"{missing.Heading}. Add or rename one, so that it has {Wanted}.", nearest.Line);
        }

        var byNumber = head.Numbered([]) is not { Width: var width } ? ""
            : _alternatives.Length > 0 ? $" Or number them, from 1 to {width}, as in --time-from 1 --pitch-from 2."
            : _required.Contains(ColumnSpec.SpikeTime) ? " Or give the spikes' column, as in --spike-channel 1."
            : "";
        return head.RowsAfter(0, 1) is [var top]
            ? notes.Error($"found no header in {ImportNotes.Quote(top)} or below it. Put the data in columns, "
                + $"under a line that names them: {Wanted}.{byNumber}", Lines.IndexOf(top) + 1)
            : notes.Error($"the file is empty. It needs a header ({Wanted}) and rows of numbers.");
    }
}
