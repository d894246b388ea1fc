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

    private static readonly ColumnSpec Rate = new("rate_sps", Quantity.Rate, true, ["rate", "firingrate", "meanrate", "meanfiringrate", "spikerate", "dischargerate", "fr"]);

    /// <summary>At least one unit, in the file's order. A file with no unit column gives one, named after the file.</summary>
    public static Imported<IReadOnlyList<Named<IReadOnlyList<StaticRate>>>> Read(string path, ImportSettings settings)
    {
        var notes = new ImportNotes(path);
        var table = InputFile.Read(path, long.MaxValue, stream => TableReader.Read(stream, [ColumnSpec.Pitch, ColumnSpec.Roll, Rate, ColumnSpec.Unit], settings, notes));
        var angles = AngleScale.ToDegrees(table, settings, notes);
        var units = table.Collect(Path.GetFileNameWithoutExtension(path), row => RateAt(row, table, notes));
        notes.Note($"{ImportNotes.Count(units.Sum(unit => unit.Data.Count), "rate")} of {ImportNotes.Count(units.Count, "unit")}, in spikes/s, {angles}.");
        return new(units, notes);
    }

    private static StaticRate RateAt(int row, Table table, ImportNotes notes) => table[Rate].Values[row] is >= 0 and <= MaxRateSps
        ? new StaticRate(new Pose(table[ColumnSpec.Pitch].Values[row], table[ColumnSpec.Roll].Values[row]), table[Rate].Values[row])
        : throw notes.Error($"no fibre fires at {table[Rate].Values[row]} spikes/s. Give the whole rate, from 0 to {MaxRateSps}, or leave the cell empty if it is unknown.", table.Lines[row]);
}
