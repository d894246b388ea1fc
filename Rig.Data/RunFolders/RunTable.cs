using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Text;
using Rig.Data.Common;

namespace Rig.Data.RunFolders;

/// <summary>Reads named columns of numbers from a run's CSV file. The first is the time, which must rise.</summary>
internal sealed class RunTable
{
    private readonly WholeLines _lines;
    private readonly int[] _slotOfColumn = [];
    private readonly double[] _values;
    private readonly int _presentSlots;
    private double _lastTimeS = double.NegativeInfinity;

    /// <param name="required">How many of the first columns the file must have.</param>
    public RunTable(WholeLines lines, int required, params string[] columns)
    {
        _lines = lines;
        _values = new double[columns.Length];
        if (lines.TryRead(out var header))
        {
            var names = Encoding.UTF8.GetString(header).Split(',');
            _slotOfColumn = Array.ConvertAll(names, name => Array.IndexOf(columns, name));
            _presentSlots = _slotOfColumn.Where(slot => slot >= 0).Aggregate(0, (bits, slot) => bits | (1 << slot));
            if (Array.Find(columns[..required], column => Array.IndexOf(names, column) < 0) is { } missing)
            {
                throw BadInputException.At(lines.Path, 1, $"the column {missing} is missing. "
                    + "Restore the file from a copy, or analyse it with --spikes and --position.");
            }
        }
    }

    /// <summary>An earlier time is damage.</summary>
    public double EarliestS { get; init; }

    /// <summary>Damaged lines were passed over just before this row.</summary>
    public bool FollowsDamage { get; private set; }

    public bool HasEmptyCell => Array.Exists(_values, double.IsNaN);

    /// <summary>
    /// In the order that the columns were asked for. An empty cell is NaN, and a column that the file lacks is 0.
    /// </summary>
    public double this[int slot] => _values[slot];

    public bool Has(int slot) => (_presentSlots & (1 << slot)) != 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MoveNext()
    {
        FollowsDamage = false;
        while (_lines.TryRead(out var line))
        {
            if (TryParse(line) && _values[0] > _lastTimeS && _values[0] >= EarliestS
                && _values[0] < Models.Recordings.MotionTrack.MaxSpanS)
            {
                _lastTimeS = _values[0];
                return true;
            }

            _lines.MarkDamaged();
            FollowsDamage = true;
        }

        return false;
    }

    /// <summary>Reads the cell that starts at <paramref name="at"/>, and leaves that at its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryParseCell(ReadOnlySpan<byte> line, ref int at, out double value)
    {
        var rest = line[at..];
        var length = PlainDecimal.Read(rest, commaIsMark: false, out value, out _);
        if (length > 0 && (length == rest.Length || rest[length] == ','))
        {
            at += length;
            return true;
        }

        var cell = rest.IndexOf((byte)',') is >= 0 and var end ? rest[..end] : rest;
        at += cell.Length;
        return TryParseRare(cell, out value);
    }

    private static bool TryParseRare(ReadOnlySpan<byte> cell, out double value)
    {
        value = double.NaN;
        return cell.IsEmpty
            || (Utf8Parser.TryParse(cell, out value, out var used) && used == cell.Length && Math.Abs(value) < 1e15);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryParse(ReadOnlySpan<byte> line)
    {
        var at = 0;
        foreach (var slot in _slotOfColumn)
        {
            if (at > line.Length || (slot >= 0 && !TryParseCell(line, ref at, out _values[slot])))
            {
                return false;
            }

            while (at < line.Length && line[at] != ',')
            {
                at++;
            }

            at++;
        }

        return at == line.Length + 1;
    }
}
