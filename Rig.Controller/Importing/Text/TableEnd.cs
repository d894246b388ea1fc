namespace Rig.Controller.Importing.Text;

/// <summary>Knows the lines at the foot of a table that read as rows but are not.</summary>
internal sealed class TableEnd(Header header, List<string> head)
{
    private const int RowsToShowAPattern = 5;

    public static bool IsSummary(ReadOnlySpan<char> firstCell) =>
        firstCell.TrimEnd(':') is "Total" or "total" or "TOTAL" or "Sum" or "sum" or "Mean" or "mean" or "Average" or "average";

    /// <summary>Whether the row's last number has fewer decimals than the fixed count of the rows above, as when a copy stops within it.</summary>
    public bool LostDecimals(Cells cells, ReadOnlySpan<char> line)
    {
        var last = cells.Count - 1;
        if (!Array.Exists(header.Columns, column => column.Index == last && column.Spec.Quantity != Quantity.Label))
        {
            return false;
        }

        var above = head[header.Line..^1].Where(header.Fits).Select(row => Decimals(Cells.Of(row, header.Delimiter).ElementAtOrDefault(last))).ToList();
        return above.Count >= RowsToShowAPattern && above.TrueForAll(count => count == above[0]) && Decimals(cells.At(line, last)) < above[0];
    }

    private static int Decimals(ReadOnlySpan<char> number) => number.LastIndexOfAny('.', ',') is >= 0 and var mark ? number.Length - mark - 1 : 0;
}
