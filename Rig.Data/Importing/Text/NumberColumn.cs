using System.Runtime.CompilerServices;

namespace Rig.Data.Importing.Text;

/// <summary>
/// The numbers of one column. Whether 1,234 is one or a thousand is settled at the end, by the other cells.
/// </summary>
internal sealed class NumberColumn(Column column)
{
    private readonly Spool<NumberForm> _forms = new();

    public Column Column { get; private set; } = column;

    /// <summary>NaN where a cell is missing.</summary>
    public Spool<double> Values { get; private set; } = new();

    /// <summary>Every form that occurs.</summary>
    public NumberForm Forms { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, NumberForm form)
    {
        Values.Add(value);
        _forms.Add(form);
        Forms |= form;
    }

    /// <summary>Times as a clock shows them were read as seconds, whatever the heading says.</summary>
    public void SettleUnit(ImportNotes notes)
    {
        Column = Forms.HasFlag(NumberForm.Clock) ? Column with { Unit = Measure.Seconds } : Column;
        if (Forms.HasFlag(NumberForm.Clock) && ClockText.AcrossMidnight(Values) is { } timesS)
        {
            Values = new(timesS);
            notes.Note("the times cross midnight, so 24 hours were added to those after it.");
        }
    }

    /// <param name="inFile">The forms in all columns, which decide when this one cannot.</param>
    public void SettleDecimalMark(NumberForm inFile, char? stated, IReadOnlyList<int> lines, ImportNotes notes)
    {
        const NumberForm sure = NumberForm.Point | NumberForm.Comma;
        var own = (Forms & sure) | stated switch { '.' => NumberForm.Point, ',' => NumberForm.Comma, _ => 0 };
        if (own == sure)
        {
            var row = Math.Max(FirstRow(NumberForm.Point), FirstRow(NumberForm.Comma));
            var (here, elsewhere) = _forms[row] == NumberForm.Point ? ("point", "comma") : ("comma", "point");
            var other = stated is null ? "those above it have" : "--decimal says";
            throw notes.Error($"a number has a decimal {here}, but {other} a {elsewhere}. Use one mark throughout.",
                lines[row]);
        }

        var mark = own != 0 ? own : inFile & sure;
        var doubtful = mark == NumberForm.Comma ? NumberForm.PointOrThousands : NumberForm.CommaOrThousands;
        if ((Forms & doubtful) == 0)
        {
            return;
        }

        var first = FirstRow(doubtful);
        var text = $"{Values[first]:F3}".Replace('.', mark == NumberForm.Comma ? '.' : ',');
        if (mark is 0 or sure || (stated is null && !HasOtherThousands(doubtful)))
        {
            throw notes.Error($"{text} may be {Values[first]} or {1000 * Values[first]:F0}. "
                + "Say which mark is the decimal one with --decimal comma or --decimal point.", lines[first]);
        }

        notes.Note($"{text} on line {lines[first]}, and the like, read with a thousands separator.");
        Values = new(Values.Select((value, row) => _forms[row] == doubtful ? Math.Round(1000 * value) : value));
    }

    private int FirstRow(NumberForm form) =>
        (Forms & form) == 0 ? -1 : _forms.TakeWhile(other => other != form).Count();

    /// <summary>In a column of small numbers, a lone 1,234 is as likely a slip of the hand.</summary>
    private bool HasOtherThousands(NumberForm doubtful) =>
        Values.Where((value, row) => _forms[row] != doubtful && Math.Abs(value) >= 500).Any();
}
