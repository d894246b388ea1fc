using System.Runtime.CompilerServices;

namespace Rig.Data.Importing.Text;

/// <summary>The numbers of one column. Whether 1,234 is one or a thousand is settled at the end, by the other cells.</summary>
internal sealed class NumberColumn(Column column, int capacity)
{
    private double[] _values = new double[capacity + 1];
    private NumberForm[] _forms = new NumberForm[capacity + 1];
    private int _count;

    public Column Column => column;

    /// <summary>NaN where a cell is missing.</summary>
    public Span<double> Values => _values.AsSpan(0, _count);

    /// <summary>The array behind <see cref="Values"/>, which may be longer, for a caller that takes it over.</summary>
    public double[] Storage => _values;

    /// <summary>Every form that occurs.</summary>
    public NumberForm Forms { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, NumberForm form)
    {
        if (_count == _values.Length)
        {
            Array.Resize(ref _values, 2 * _count);
            Array.Resize(ref _forms, 2 * _count);
        }

        _values[_count] = value;
        _forms[_count++] = form;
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
            var row = Math.Max(Array.IndexOf(_forms, NumberForm.Point), Array.IndexOf(_forms, NumberForm.Comma));
            var (here, elsewhere) = _forms[row] == NumberForm.Point ? ("point", "comma") : ("comma", "point");
            throw notes.Error($"a number has a decimal {here}, but {(stated is null ? "those above it have" : "--decimal says")} a {elsewhere}. Use one mark throughout.", lines[row]);
        }

        var mark = own != 0 ? own : inFile & sure;
        var doubtful = mark == NumberForm.Comma ? NumberForm.PointOrThousands : NumberForm.CommaOrThousands;
        if ((Forms & doubtful) == 0)
        {
            return;
        }

        var first = Array.IndexOf(_forms, doubtful);
        var text = $"{_values[first]:F3}".Replace('.', mark == NumberForm.Comma ? '.' : ',');
        if (mark is 0 or sure || (stated is null && !HasOtherThousands(doubtful)))
        {
            throw notes.Error($"{text} may be {_values[first]} or {1000 * _values[first]:F0}. Say which mark is the decimal one with --decimal comma or --decimal point.", lines[first]);
        }

        notes.Note($"{text} on line {lines[first]}, and the like, read with a thousands separator.");
        for (var row = first; row < _count; row++)
        {
            _values[row] = _forms[row] == doubtful ? Math.Round(1000 * _values[row]) : _values[row];
        }
    }

    /// <summary>In a column of small numbers, a lone 1,234 is as likely a slip of the hand.</summary>
    private bool HasOtherThousands(NumberForm doubtful) => _values.Where((value, row) => _forms[row] != doubtful && Math.Abs(value) >= 500).Any();
}
