using Rig.Data.Files;
using Rig.Data.Importing.Text;
using Rig.Models.Geometry;

namespace Rig.Data.Importing.Readers;

/// <summary>A table of polarization vectors in the head frame.</summary>
internal static class VectorImport
{
    private const double LengthTolerance = 0.1;

    private static readonly ColumnSpec[] Components = [Component("x"), Component("y"), Component("z")];
    private static readonly ColumnSpec Group =
        new("group", Dimension.Label, false, ["group", "groupname", "groups", "organ"]);

    /// <summary>
    /// Vectors of length 1, in at least one group. A file with no group column gives one, named <c>all</c>.
    /// </summary>
    public static Imported<IReadOnlyList<Named<IReadOnlyList<Vec3>>>> Read(string path, ImportSettings settings)
    {
        var notes = new ImportNotes(path);
        var table = InputFile.Read(path, long.MaxValue, stream =>
            TableReader.Read(stream, [.. Components, Group], settings, notes));
        var scaledRows = new List<int>();
        var groups = table.Collect("all", row =>
        {
            double Along(int axis) => table[Components[axis]].Values[row];
            var vector = new Vec3(Along(0), Along(1), Along(2));
            if (Math.Abs(vector.Length - 1) > LengthTolerance)
            {
                scaledRows.Add(row);
            }

            return double.IsNormal(vector.Length) ? vector.Normalized()
                : throw notes.Error($"a vector of length {vector.Length} has no direction. "
                    + "Correct the row or remove it.", table.Lines[row]);
        });

        notes.Note($"{ImportNotes.Count(groups.Sum(group => group.Data.Count), "vector")} in "
            + $"{ImportNotes.Count(groups.Count, "group")}, with x to the nose, y to the left ear and z up.");
        if (scaledRows.Count > 0)
        {
            notes.Warn($"scaled {ImportNotes.Count(scaledRows.Count, "vector")} to length 1, "
                + "of which this is the first. Check for a mistyped value.", table.Lines[scaledRows.Min()]);
        }

        return new(groups, notes);
    }

    private static ColumnSpec Component(string axis) =>
        new(axis, Dimension.Ratio, true, [axis, $"v{axis}", $"vector{axis}", $"{axis}component"]);
}
