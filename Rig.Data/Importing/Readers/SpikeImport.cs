using Rig.Data.Files;
using Rig.Data.Importing.Checks;
using Rig.Data.Importing.Nwb;
using Rig.Data.Importing.Phy;
using Rig.Data.Importing.Text;
using Rig.Data.RunFolders;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Readers;

/// <summary>Spike times from a text file, a Phy or Kilosort folder, or an NWB units table.</summary>
internal static class SpikeImport
{
    // A factor of two outside 1 to 1000 spikes/s, which is itself the factor between seconds and milliseconds.
    private const double LongestMedianS = 2;
    private const double ShortestMedianS = 0.0005;

    private static readonly ColumnSpec Time = new("time_s", Quantity.Time, true,
        ["time", "spiketime", "timestamp", "spiketimestamp", "t", "times", "spiketimes", "timestamps", "spiketimestamps", "tspike", "ts"]);

    private static readonly ColumnSpec Interval = new("isi_ms", Quantity.Time, false, ["isi"]);

    /// <summary>At least one unit, in the file's order. A file with no unit column gives one, named after the file.</summary>
    public static Imported<IReadOnlyList<Named<SpikeTrain>>> Read(string path, ImportSettings settings)
    {
        var notes = new ImportNotes(path);
        var source = Directory.Exists(path) ? PhyFolder.Read(settings, notes) : InputFile.Read(path, long.MaxValue, stream =>
            FileKind.IsHdf5(stream) ? NwbInput.Read(stream, notes, file => NwbUnits.Read(file, settings, notes)) : ReadText(stream, settings, notes));
        source.Units.ForEach(unit => unit.Order(notes));
        CheckAndSummarise(source, notes);
        return new(source.Units.ConvertAll(unit => new Named<SpikeTrain>(unit.Name, unit.ToTrain())), notes);
    }

    private static SpikeSource ReadText(Stream stream, ImportSettings settings, ImportNotes notes)
    {
        var table = TableReader.Read(stream, [Time, ColumnSpec.Unit, Interval], settings, notes);
        var scale = TimeScale.Of(table[Time].Column.Unit, "the header", settings.TimeUnit, "--time-unit", () => settings.SampleRateHz, notes);
        table[Time].DivideBy(scale.PerSecond);
        var name = OwningRun.Find(FileNames.Spikes, notes)?.Unit ?? Path.GetFileNameWithoutExtension(notes.Path);
        var units = table.Groups(name).ConvertAll(group => ListOf(group, table, notes));
        if (table.Ignored.Length > 0 && table.Find(Interval) is null && AreEvenlySpaced(table[Time].Values))
        {
            notes.Warn("the times are evenly spaced, so the rows may be samples of a trace, not spikes. If so, keep only the rows at which the unit fired.");
        }

        return new SpikeSource(units, scale, IsSorterOutput: false);
    }

    private static bool AreEvenlySpaced(ReadOnlySpan<double> times)
    {
        const int rows = 100;
        var even = 0;
        for (var i = 2; i < Math.Min(times.Length, rows); i++)
        {
            even += Math.Abs((times[i] - times[i - 1]) / (times[1] - times[0]) - 1) < 1e-3 ? 1 : 0;
        }

        return even == rows - 2;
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

            timesS[count] = SpikeList.IsTime(times[row]) ? times[row] : throw notes.Error("the time is too large for any clock. Correct the value or its unit.", table.Lines[row]);
            rows[count++] = row;
        }

        Array.Resize(ref timesS, count);
        var list = new SpikeList(group.Name, timesS, index => table.Lines[rows[index]]);

        // A column of intervals that was mostly left empty marks nothing.
        list.BreaksS.AddRange(afterNoInterval.Count > count / 2 ? afterLost : [.. afterLost, .. afterNoInterval]);
        return list;
    }

    private static void CheckAndSummarise(SpikeSource source, ImportNotes notes)
    {
        var (units, scale) = (source.Units, source.Scale);
        var (spikes, gaps) = (units.Sum(unit => unit.TimesS.Count), units.Sum(unit => unit.BreaksS.Count));
        var medianS = TimeSteps.Median(units.ConvertAll(unit => unit.TimesS));
        if (medianS is > LongestMedianS or < ShortestMedianS)
        {
            var evidence = $"the median interval is {medianS:G3} s ({1 / medianS:0.###} spikes/s)";
            scale.Doubt(evidence, tooSlow: medianS > LongestMedianS, isThin: spikes < 10 * units.Count || source.IsSorterOutput, notes);
        }

        var across = gaps > 0 ? $"; no interval is taken across {ImportNotes.Count(gaps, "gap")}" : "";
        notes.Note($"{ImportNotes.Count(spikes, "spike")} of {ImportNotes.Count(units.Count, "unit")}, {scale.Description}{across}.");
    }
}
