using System.Runtime.CompilerServices;
using Rig.Data.Common;
using Rig.Data.Files;

namespace Rig.Data.Importing.Text;

/// <summary>
/// Streams the rows under a header into columns. Each line is read, or skipped with a note, or refused.
/// </summary>
internal sealed class TableReader
{
    private const int MaxLinesInCell = 20;
    private const string OpenQuote = "a quotation mark is never closed. Close it or remove it.";

    private readonly Header _header;
    private readonly ImportNotes _notes;
    private readonly Table _table;
    private readonly Cells _cells;
    private readonly TableEnd _end;
    private readonly (double Value, NumberForm Form)[] _row;
    private readonly int _cellsNeeded;
    private int _comments;

    private TableReader(Header header, TableHead head, ImportNotes notes)
    {
        var isLabel = header.Columns.ToLookup(column => column.Spec.Dimension == Dimension.Label);
        NumberColumn[] numbers = [.. isLabel[false].Select(column => new NumberColumn(column))];
        _header = header;
        _notes = notes;
        _cells = new Cells(header.Delimiter);
        _end = new TableEnd(header, head);
        LabelColumn[] labels = [.. isLabel[true].Select(column => new LabelColumn(column))];
        _table = new Table(new(), numbers, labels, header.Ignored);
        _row = new (double, NumberForm)[numbers.Length];

        // Between spaces an empty cell leaves no trace, and would shift the others.
        _cellsNeeded = header.Delimiter == Cells.Spaces
            ? header.Width
            : header.Columns.Max(column => column.Spec.Required ? column.Index + 1 : 0);
    }

    /// <summary>The table has at least one complete row.</summary>
    public static Table Read(Stream stream, ColumnSpec[] specs, ImportSettings settings, ImportNotes notes)
    {
        var head = new TableHead(stream, settings, notes);
        return Read(stream, new HeaderSearch(head, specs, notes).Find(settings), head, settings, notes);
    }

    public static Table Read(Stream stream, Header header, TableHead head, ImportSettings settings, ImportNotes notes)
    {
        var fallback = new WesternFallback();
        var reader = new TableReader(header, head, notes);
        stream.Position = 0;
        using var text = TextFile.Open(notes.Path, stream, fallback, settings.GivenEncoding);
        reader.ReadRows(new LineReader(notes.Path, text));
        return reader.Finish(settings, fallback.Used);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRows(LineReader lines)
    {
        while (lines.Next())
        {
            var number = lines.Number;
            var isPlain = lines.Current is [>= '0' and <= '9', ..];
            if (number <= _header.Line || (!isPlain && IsComment(lines.Current)))
            {
                continue;
            }

            var isClosed = _cells.Split(lines.Current) || JoinQuotedLines(lines);
            if (isClosed && _cells.Filled == 0)
            {
                continue;
            }

            var fault = isClosed ? ParseRow(lines.Current) : OpenQuote;
            if (!lines.IsEnded && _table.Lines.Count > 0
                && (fault is not null || _end.IsCutShort(_cells, lines.Current, _table.Labels)))
            {
                _notes.Warn($"dropped the last line, {ImportNotes.Quote(lines.Current)}, which is incomplete: "
                    + "the file seems cut short. If the line is whole, add a line end.", number);
            }
            else if (!isPlain && TableEnd.IsSummary(_cells.At(lines.Current, 0)) && _table.Lines.Count > 0
                && _table.Labels?.Names.Contains(_cells.At(lines.Current, 0).ToString()) != true)
            {
                _notes.Warn($"dropped the summary row {ImportNotes.Quote(lines.Current)}.", number);
            }
            else
            {
                AddRow(fault is null ? lines.Current : throw _notes.Error(fault, number), number);
            }
        }
    }

    /// <summary>A whole row that starts with a name such as #12 is data, and so is a spreadsheet's #N/A.</summary>
    private bool IsComment(ReadOnlySpan<char> line)
    {
        if (!Header.IsComment(line) || line.StartsWith("#N/A")
            || (_table.Labels?.Column.Index == 0 && line is [_, not ' ', ..] && _header.Fits(line.ToString())))
        {
            return false;
        }

        var isSpreadsheetError = line.StartsWith("#DIV/0!") || line.StartsWith("#VALUE!") || line.StartsWith("#REF!")
            || line.StartsWith("#NUM!") || line.StartsWith("#NAME?");
        _comments += isSpreadsheetError ? 0 : 1;
        return !isSpreadsheetError;
    }

    private bool JoinQuotedLines(LineReader lines)
    {
        var first = lines.Number;
        while (lines.Number - first < MaxLinesInCell && lines.Extend())
        {
            if (_cells.Split(lines.Current))
            {
                _notes.Warn($"a quoted cell runs on to line {lines.Number}, so these lines are one row. "
                    + "If they are not, remove the quotation marks.", first);
                return true;
            }
        }

        return lines.Number == first ? false : throw _notes.Error(OpenQuote, first);
    }

    /// <summary>Null, or what is wrong with the row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private string? ParseRow(ReadOnlySpan<char> line)
    {
        if (_cells.Filled > _header.Width || _cells.Count < _cellsNeeded)
        {
            return WrongWidth(line);
        }

        for (var i = 0; i < _row.Length; i++)
        {
            var column = _table.Numbers[i].Column;
            var cell = _cells.At(line, column.Index);
            var form = NumberText.Parse(cell, out var value);
            form = form == NumberForm.Invalid ? ParseWithUnit(cell, column.Unit, out value) : form;
            if (form == NumberForm.Invalid || (form == NumberForm.Clock && column.Spec.Dimension != Dimension.Time))
            {
                return NotANumber(cell, column);
            }

            _row[i] = (value, form);
        }

        return null;
    }

    /// <summary>A cell may repeat the header's unit, as in 30° or 12 ms.</summary>
    private static NumberForm ParseWithUnit(ReadOnlySpan<char> cell, Measure? unit, out double value)
    {
        var end = cell.LastIndexOfAnyInRange('0', '9') + 1;
        var suffix = cell[end..].Trim().ToString().ToLowerInvariant();
        var isRepeated = end > 0 && unit is not null && unit.Spellings.Contains(suffix == "°" ? "deg" : suffix);
        return NumberText.Parse(isRepeated ? cell[..end] : cell, out value);
    }

    private string WrongWidth(ReadOnlySpan<char> line)
    {
        var remedy = _cells.Filled > _header.Width && _header.Delimiter == ','
            ? "Numbers with commas in them need quotes, or semicolons between the cells."
            : "Give each row the header's cells and delimiter, or start the line with # to skip it.";
        var cells = ImportNotes.Count(_cells.Filled, "cell");
        return $"{ImportNotes.Quote(line)} has {cells}, but the header has {_header.Width}. {remedy}";
    }

    private static string NotANumber(ReadOnlySpan<char> cell, Column column) =>
        column.Spec.Match(cell.ToString(), 0) is null
        ? $"{ImportNotes.Quote(cell)} is not a finite number, as {column.Spec.Heading} must be. "
            + "Leave only the number in the cell, or start the line with # to skip it."
        : "the header appears again, as when files are joined. Keep one recording to a file, under one header.";

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(ReadOnlySpan<char> line, int number)
    {
        _table.Lines.Add(number);
        foreach (var labels in _table.AllLabels)
        {
            labels.Add(_cells.At(line, labels.Column.Index));
        }

        for (var i = 0; i < _row.Length; i++)
        {
            _table.Numbers[i].Add(_row[i].Value, _row[i].Form);
        }
    }

    private Table Finish(ImportSettings settings, bool encodingAssumed)
    {
        var forms = _table.Numbers.Aggregate(NumberForm.Invalid, (all, numbers) => all | numbers.Forms);
        foreach (var numbers in _table.Numbers)
        {
            numbers.SettleUnit(_notes);
            numbers.SettleDecimalMark(forms, settings.GivenDecimalMark, _table.Lines, _notes);
        }

        foreach (var labels in _table.AllLabels)
        {
            labels.Check(_table.Lines, encodingAssumed, _notes);
        }

        if (_table.Ignored.Length > 0)
        {
            _notes.Note($"columns not used: {ImportNotes.List(_table.Ignored.Select(Spelling.Excerpt))}.");
        }

        if (_comments > 0)
        {
            _notes.Note($"skipped {ImportNotes.Count(_comments, "comment line")} among the rows.");
        }

        var hasHoles = Array.Exists(_table.Numbers, numbers =>
            numbers.Column.Spec.IsInEveryRow && (numbers.Forms & NumberForm.Missing) != 0);
        var incomplete = hasHoles ? _table.Lines.Where((_, row) => !_table.IsComplete(row)).ToList() : [];
        if (incomplete.Count == _table.Lines.Count)
        {
            var required = Array.FindAll(_table.Numbers, numbers => numbers.Column.Spec.IsInEveryRow);
            var empty = Array.FindAll(required, numbers => numbers.Forms == NumberForm.Missing);
            var blamed = empty.Length > 0 ? empty : required;
            var wanted = string.Join(", ", blamed.Select(numbers => numbers.Column.Spec.Heading));
            throw _notes.Error(
                $"no row under the header has a number for {wanted}. Check that the data was saved.", _header.Line);
        }

        if (incomplete.Count > 0)
        {
            _notes.Warn($"dropped {ImportNotes.Count(incomplete.Count, "row")} with an empty or NaN value, "
                + "of which this is the first.", incomplete[0]);
        }

        return _table;
    }
}
