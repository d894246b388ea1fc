using Rig.Data.Files;
using Rig.Data.Importing.Checks;
using Rig.Data.Importing.Text;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Readers;

/// <summary>A table of mean firing rates at held poses.</summary>
internal static class RateImport
{
    private const double MaxRateSps = 2000;

    private static readonly ColumnSpec Rate = new("rate_sps", Dimension.Rate, true,
        ["rate", "firingrate", "meanrate", "meanfiringrate", "spikerate", "dischargerate", "fr"]);

    private static readonly ColumnSpec Unit = ColumnSpec.Unit with { Names = [.. ColumnSpec.Unit.Names, "channel"] };

    /// <summary>
    /// At least one unit, in the file's order. A file with no unit column gives one, named after the file.
    /// </summary>
    public static Imported<IReadOnlyList<Named<IReadOnlyList<StaticRate>>>> Read(string path, ImportSettings settings)
    {
        var notes = new ImportNotes(path);
        var table = InputFile.Read(path, long.MaxValue, stream =>
            TableReader.Read(stream, [ColumnSpec.Pitch, ColumnSpec.Roll, Rate, Unit], settings, notes));
        if (table[Rate].Column.Unit is { IsUsable: false } stated)
        {
            throw notes.Error(
                $"the rates are in {stated.Name}, not in spikes/s. Convert them, and head the column rate_sps.");
        }

        var axes = AngleScale.Of([Angle(Axis.Pitch), Angle(Axis.Roll)], settings, notes);
        AngleScale.Check(axes, table.IsComplete, row => table.Lines[row], notes);
        var units = table.Collect(Path.GetFileNameWithoutExtension(path), row =>
            new StaticRate(new Pose(axes[0][row], axes[1][row]), RateSpsAt(row, table, notes)));
        var angles = AngleScale.Describe(axes);
        notes.Note($"{ImportNotes.Count(units.Sum(unit => unit.Data.Count), "rate")} of "
            + $"{ImportNotes.Count(units.Count, "unit")}, in spikes/s, {angles}.");
        return new(units, notes);

        RawAxis Angle(Axis axis)
        {
            var numbers = table[ColumnSpec.Of(axis)];
            return new RawAxis(axis, numbers.Column.Heading, numbers.Column.Unit, numbers.Values);
        }
    }

    private static double RateSpsAt(int row, Table table, ImportNotes notes) =>
        table[Rate].Values[row] is >= 0 and <= MaxRateSps
        ? table[Rate].Values[row]
        : throw notes.Error($"no fibre fires at {table[Rate].Values[row]} spikes/s. Give the whole rate, "
            + $"from 0 to {MaxRateSps}, or leave the cell empty if it is unknown.", table.Lines[row]);
}
