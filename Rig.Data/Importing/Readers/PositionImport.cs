using Rig.Data.Files;
using Rig.Data.Importing.Checks;
using Rig.Data.Importing.Nwb;
using Rig.Data.Importing.Text;
using Rig.Data.RunFolders;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Readers;

/// <summary>A trace of pitch, roll and perhaps the sled, from a text file or from one of our own NWB exports.</summary>
internal static class PositionImport
{
    private const double LongestStepS = 3;
    private const double FastestDegPerS = 1000;
    private const double LongestSledM = 20;

    private static readonly ColumnSpec Time = new("time_s", Quantity.Time, true, ["time", "timestamp", "t", "times", "timestamps", "elapsed", "elapsedtime", "ts"]);
    private static readonly ColumnSpec Sled = new("sled_m", Quantity.Length, false, ["sled", "sledposition"]);

    public static Imported<MotionTrack> Read(string path, ImportSettings settings)
    {
        var notes = new ImportNotes(path);
        var track = InputFile.Read(path, long.MaxValue, stream =>
            FileKind.IsHdf5(stream) ? NwbInput.Read(stream, notes, file => NwbPosition.Read(file, notes)) : ReadText(stream, settings, notes));
        return new(track, notes);
    }

    private static MotionTrack ReadText(Stream stream, ImportSettings settings, ImportNotes notes)
    {
        var table = TableReader.Read(stream, [Time, ColumnSpec.Pitch, ColumnSpec.Roll, Sled], settings, notes);
        var (stated, flag) = settings is { PositionTimeUnit: null, TimeUnit: not null } && table[Time].Column.Unit is null
            ? (settings.TimeUnit, "--time-unit")
            : (settings.PositionTimeUnit, "--position-time-unit");
        var scale = TimeScale.Of(table[Time].Column.Unit, "the header", stated, flag, () => settings.SampleRateHz, notes);
        table[Time].DivideBy(scale.PerSecond);
        var units = $"{scale.Description}, {AngleScale.ToDegrees(table, settings, notes)}{SledToMetres(table, notes)}";

        var series = SeriesOf(table, notes);
        series.Order();
        if (series.StepS > LongestStepS)
        {
            scale.Doubt($"the samples are {series.StepS:G3} s apart", tooSlow: true, isThin: false, notes);
        }
        else if (series.SpeedDegPerS() > FastestDegPerS)
        {
            scale.Doubt($"the trace lasts {series.SpanS:G3} s and the head turns at {series.SpeedDegPerS():F0} deg/s", tooSlow: false, isThin: false, notes);
        }

        notes.Note($"{series.Count} positions at {1 / series.StepS:0.##} Hz, {units}.");
        return series.ToTrack(OwningRun.Find(FileNames.Position, notes)?.Mount ?? HeadMount.Aligned);
    }

    private static string SledToMetres(Table table, ImportNotes notes)
    {
        if (table.Find(Sled) is not { } sled || sled.Forms == NumberForm.Missing)
        {
            return "";
        }

        var unit = sled.Column.Unit ?? throw notes.Error("the sled column names no unit. Head it sled_m, sled_cm or sled_mm.");
        sled.DivideBy(unit.PerBase);
        var values = sled.Values;
        for (var row = 0; row < values.Length; row++)
        {
            if (!(Math.Abs(values[row]) <= LongestSledM) && table.IsComplete(row))
            {
                var cause = double.IsNaN(values[row]) ? "the sled's position is missing. Fill it in, or remove the row."
                    : $"the sled is {values[row]:G4} m out, so the column may not be in {unit.Name}. Head it sled_m, sled_cm or sled_mm.";
                throw notes.Error(cause, table.Lines[row]);
            }
        }

        return $", sled in {unit.Name}";
    }

    private static PoseSeries SeriesOf(Table table, ImportNotes notes)
    {
        NumberColumn[] columns = [table[Time], table[ColumnSpec.Pitch], table[ColumnSpec.Roll]];
        columns = table.Find(Sled) is { Forms: not NumberForm.Missing } sled ? [.. columns, sled] : columns;
        if (!Array.Exists(columns, column => (column.Forms & NumberForm.Missing) != 0))
        {
            return new PoseSeries(Array.ConvertAll(columns, column => column.Storage), table.Lines.Count, row => table.Lines[row], notes);
        }

        var rows = Enumerable.Range(0, table.Lines.Count).Where(table.IsComplete).ToArray();
        return new PoseSeries(Array.ConvertAll(columns, column => Array.ConvertAll(rows, row => column.Values[row])), rows.Length, i => table.Lines[rows[i]], notes);
    }
}
