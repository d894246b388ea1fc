using Rig.Controller.Importing.Checks;
using Rig.Controller.Importing.Text;
using Rig.Models.Recordings;

namespace Rig.Controller.Importing;

/// <summary>Spike times from a text file, a Phy or Kilosort folder, or an NWB units table.</summary>
internal static class SpikeImport
{
    // A factor of two outside 1 to 1000 spikes/s, which is itself the factor between seconds and milliseconds.
    private const double LongestMedianS = 2;
    private const double ShortestMedianS = 0.0005;
    private const double MaxTimeS = 1e13;

    private static readonly ColumnSpec Time = new("time_s", Quantity.Time, true,
        ["time", "spiketime", "timestamp", "spiketimestamp", "t", "times", "spiketimes", "timestamps", "spiketimestamps", "tspike", "ts"]);

    private static readonly ColumnSpec Interval = new("isi_ms", Quantity.Time, false, ["isi"]);

    /// <summary>At least one unit, in the file's order. A file with no unit column gives one, named after the file.</summary>
    public static Imported<IReadOnlyList<Named<SpikeTrain>>> Read(string path, ImportSettings settings)
    {
        var notes = new ImportNotes(path);
        var units = InputFile.Read(path, long.MaxValue, stream => ReadText(stream, settings, notes));
        return new(units.ConvertAll(unit => new Named<SpikeTrain>(unit.Name, unit.ToTrain())), notes);
    }

    private static List<SpikeList> ReadText(Stream stream, ImportSettings settings, ImportNotes notes)
    {
        var table = TableReader.Read(stream, [Time, ColumnSpec.Unit, Interval], settings, notes);
        var scale = TimeScale.Of(table[Time].Column, settings.TimeUnit, "--time-unit", settings, notes);
        table[Time].DivideBy(scale.PerSecond);
        var units = table.Groups(Path.GetFileNameWithoutExtension(notes.Path)).ConvertAll(group => ListOf(group, table, notes));
        units.ForEach(unit => unit.Order(notes));

        var medianS = Sample.MedianStep(units.ConvertAll(unit => unit.TimesS));
        if (medianS is > LongestMedianS or < ShortestMedianS)
        {
            var evidence = $"the median interval is {medianS:G3} s ({1 / medianS:0.###} spikes/s)";
            scale.Doubt(evidence, tooSlow: medianS > LongestMedianS, isThin: table.Lines.Count < 10 * units.Count, notes);
        }

        Summarise(units, table.Labels is { } labels ? $"split by {ImportNotes.Quote(labels.Column.Heading)}, {scale.Description}" : scale.Description, notes);
        return units;
    }

    private static SpikeList ListOf(Named<List<int>> group, Table table, ImportNotes notes)
    {
        var times = table[Time].Values;
        var intervals = table.Find(Interval) is { } column ? column.Values : [];
        var (rows, timesS, count) = (group.Data, new double[group.Data.Count], 0);
        var (afterLost, afterNoInterval, isLost) = (new List<double>(), new List<double>(), false);
        for (var i = 0; i < rows.Count; i++)
        {
            var (row, wasLost) = (rows[i], isLost);
            if (isLost = double.IsNaN(times[row]))
            {
                continue;
            }

            if (count > 0 && (wasLost || (!intervals.IsEmpty && double.IsNaN(intervals[row]))))
            {
                (wasLost ? afterLost : afterNoInterval).Add(times[row]);
            }

            timesS[count] = Math.Abs(times[row]) < MaxTimeS ? times[row] : throw notes.Error("the time is too large for any clock. Correct the value or its unit.", table.Lines[row]);
            rows[count++] = row;
        }

        Array.Resize(ref timesS, count);
        var list = new SpikeList(group.Name, timesS, index => table.Lines[rows[index]]);

        // A column of intervals that was mostly left empty marks nothing.
        list.BreaksS.AddRange(afterNoInterval.Count > count / 2 ? afterLost : [.. afterLost, .. afterNoInterval]);
        return list;
    }

    private static void Summarise(List<SpikeList> units, string how, ImportNotes notes)
    {
        var gaps = units.Sum(unit => unit.BreaksS.Count);
        var spikes = ImportNotes.Count(units.Sum(unit => unit.TimesS.Count), "spike");
        notes.Note($"{spikes} of {ImportNotes.Count(units.Count, "unit")}, {how}{(gaps > 0 ? $"; no interval is taken across {ImportNotes.Count(gaps, "gap")}" : "")}.");
    }
}
