using System.Runtime.InteropServices;

namespace Rig.Controller.Importing.Text;

/// <summary>The numbers of one column. Whether 1,234 is one or a thousand is settled at the end, by the other cells.</summary>
internal sealed class NumberColumn(Column column, int capacity)
{
    private readonly List<double> _values = new(capacity);
    private readonly List<NumberForm> _forms = new(capacity);

    public Column Column => column;

    /// <summary>NaN where a cell is missing.</summary>
    public Span<double> Values => CollectionsMarshal.AsSpan(_values);

    /// <summary>Every form that occurs.</summary>
    public NumberForm Forms { get; private set; }

    public void Add(double value, NumberForm form)
    {
        _values.Add(value);
        _forms.Add(form);
        Forms |= form;
    }

    public void DivideBy(double divisor)
    {
        foreach (ref var value in divisor == 1 ? [] : Values)
        {
            value /= divisor;
        }
    }

    /// <param name="inFile">The forms in all columns, which decide when this one cannot.</param>
    public void SettleDecimalMark(NumberForm inFile, char? stated, List<int> lines, ImportNotes notes)
    {
        const NumberForm sure = NumberForm.Point | NumberForm.Comma;
        var own = (Forms & sure) | stated switch { '.' => NumberForm.Point, ',' => NumberForm.Comma, _ => 0 };
        if (own == sure)
        {
            var row = Math.Max(_forms.IndexOf(NumberForm.Point), _forms.IndexOf(NumberForm.Comma));
            var (here, elsewhere) = _forms[row] == NumberForm.Point ? ("point", "comma") : ("comma", "point");
            throw notes.Error($"a number has a decimal {here}, but {(stated is null ? "those above it have" : "--decimal says")} a {elsewhere}. Use one mark throughout.", lines[row]);
        }

        var mark = own != 0 ? own : inFile & sure;
        var doubtful = mark == NumberForm.Comma ? NumberForm.PointOrThousands : NumberForm.CommaOrThousands;
        if ((Forms & doubtful) == 0)
        {
            return;
        }

        var first = _forms.IndexOf(doubtful);
        var text = $"{_values[first]:F3}".Replace('.', mark == NumberForm.Comma ? '.' : ',');
        if (mark is 0 or sure || (stated is null && !HasOtherThousands(doubtful)))
        {
            throw notes.Error($"{text} may be {_values[first]} or {1000 * _values[first]:F0}. Say which mark is the decimal one with --decimal comma or --decimal point.", lines[first]);
        }

        notes.Note($"{text} on line {lines[first]}, and the like, read with a thousands separator.");
        for (var row = first; row < _values.Count; row++)
        {
            _values[row] = _forms[row] == doubtful ? Math.Round(1000 * _values[row]) : _values[row];
        }
    }

    /// <summary>In a column of small numbers, a lone 1,234 is as likely a slip of the hand.</summary>
    private bool HasOtherThousands(NumberForm doubtful) => _values.Where((value, row) => _forms[row] != doubtful && Math.Abs(value) >= 500).Any();
}
