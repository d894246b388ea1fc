using System.Buffers.Text;
using System.Text;

namespace Rig.Controller.Recording;

/// <summary>Reads named columns of numbers from a run's CSV file. The first is the time, which must rise.</summary>
internal sealed class RunTable
{
    private static readonly double[] Powers = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    private readonly WholeLines _lines;
    private readonly int[] _slotOfColumn = [];
    private readonly double[] _values;
    private double _lastTimeS = -1;

    /// <param name="required">How many of the first columns the file must have.</param>
    public RunTable(WholeLines lines, int required, params string[] columns)
    {
        (_lines, _values) = (lines, new double[columns.Length]);
        if (lines.TryRead(out var header))
        {
            var names = Encoding.UTF8.GetString(header).Split(',');
            _slotOfColumn = Array.ConvertAll(names, name => Array.IndexOf(columns, name));
            if (Array.Find(columns[..required], column => Array.IndexOf(names, column) < 0) is { } missing)
            {
                throw BadInputException.At(lines.Path, 1, $"the column {missing} is missing. Restore the file from a copy, or analyse it with --spikes and --position.");
            }
        }
    }

    /// <summary>Damaged lines were passed over just before this row.</summary>
    public bool FollowsDamage { get; private set; }

    /// <summary>In the order that the columns were asked for. An empty cell is NaN, and a column that the file lacks is 0.</summary>
    public double this[int slot] => _values[slot];

    public bool MoveNext()
    {
        FollowsDamage = false;
        while (_lines.TryRead(out var line))
        {
            if (TryParse(line) && _values[0] > _lastTimeS && _values[0] >= 0 && _values[0] < Models.Recordings.MotionTrack.MaxSpanS)
            {
                _lastTimeS = _values[0];
                return true;
            }

            _lines.MarkDamaged();
            FollowsDamage = true;
        }

        return false;
    }

    private static bool TryParseCell(ReadOnlySpan<byte> cell, out double value)
    {
        // Up to 15 digits over a power of ten is exact, and several times quicker than the general parser.
        var negative = cell.Length > 1 && cell[0] == '-';
        var (digits, point) = (0L, -1);
        for (var i = negative ? 1 : 0; i < cell.Length; i++)
        {
            if ((uint)(cell[i] - '0') <= 9 && i < 15)
            {
                digits = 10 * digits + (cell[i] - '0');
            }
            else if (cell[i] == '.' && point < 0 && i < cell.Length - 1)
            {
                point = i;
            }
            else
            {
                return Utf8Parser.TryParse(cell, out value, out var used) && used == cell.Length && Math.Abs(value) < 1e15;
            }
        }

        value = cell.IsEmpty ? double.NaN : (negative ? -digits : digits) / Powers[point < 0 ? 0 : cell.Length - 1 - point];
        return true;
    }

    private bool TryParse(ReadOnlySpan<byte> line)
    {
        for (var column = 0; column < _slotOfColumn.Length; column++)
        {
            var end = line.IndexOf((byte)',');
            var slot = _slotOfColumn[column];
            if (end < 0 != (column == _slotOfColumn.Length - 1) || (slot >= 0 && !TryParseCell(end < 0 ? line : line[..end], out _values[slot])))
            {
                return false;
            }

            line = line[(end + 1)..];
        }

        return true;
    }
}
