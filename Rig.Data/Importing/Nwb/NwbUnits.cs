using Rig.Data.Importing.Checks;

namespace Rig.Data.Importing.Nwb;

/// <summary>The units table of any NWB 2 file.</summary>
internal static class NwbUnits
{
    public static SpikeSource Read(NwbInput file, ImportSettings settings, ImportNotes notes)
    {
        var times = file.Ragged("units/spike_times") ?? throw notes.Error("this HDF5 file has no NWB units table with spike_times. Sort the spikes first, or save their times as CSV.");
        var observed = file.Ragged("units/obs_intervals", width: 2);
        var names = NamesOf(file);
        if (names.Length != times.Length || (observed is not null && observed.Length != times.Length))
        {
            throw new InvalidDataException("the columns of the units table differ in length");
        }

        var scale = TimeScale.Of(Measure.Seconds, "the NWB format", settings.TimeUnit, "--time-unit", () => settings.SampleRateHz, notes);
        var invalid = Merge((file.Numbers("intervals/invalid_times/start_time") ?? []).Zip(file.Numbers("intervals/invalid_times/stop_time") ?? []));
        var units = names.Select((name, i) => ListOf(name, times[i], Merge((observed?[i] ?? []).Chunk(2).Select(pair => (pair[0], pair[1]))), invalid, scale, notes)).ToList();
        var silent = units.FindAll(unit => unit.TimesS.Count == 0);
        if (silent.Count == units.Count)
        {
            throw notes.Error($"the units table has no spikes{(times.Any(unit => unit.Length > 0) ? " within its observed, valid intervals" : "")}. Check that this is the file you meant.");
        }

        if (silent.Count > 0)
        {
            notes.Warn($"dropped {ImportNotes.Count(silent.Count, "unit")} with no spikes: {ImportNotes.List(silent.Select(unit => unit.Name))}.");
        }

        return new SpikeSource([.. units.Except(silent)], scale, IsSorterOutput: true);
    }

    /// <summary>The names if they tell the units apart, or else the ids, or else the rows' numbers.</summary>
    private static string[] NamesOf(NwbInput file)
    {
        var ids = Array.ConvertAll(file.Numbers("units/id") ?? [], id => $"{id:F0}");
        return file.Texts($"units/{NwbLayout.UnitName}") is { } names && AreDistinct(names) ? names
            : AreDistinct(ids) ? ids : [.. ids.Select((id, row) => $"{id} (row {row})")];

        static bool AreDistinct(string[] names) => !names.Contains("") && names.Distinct().Count() == names.Length;
    }

    /// <summary>Spans that touch, as trials often do, leave no gap.</summary>
    private static List<(double Start, double End)> Merge(IEnumerable<(double Start, double End)> spans)
    {
        var merged = new List<(double Start, double End)>();
        foreach (var span in spans.OrderBy(span => span.Start))
        {
            if (!(span.Start <= span.End))
            {
                throw new InvalidDataException($"an interval runs from {span.Start} to {span.End}");
            }

            if (merged.Count > 0 && span.Start <= merged[^1].End)
            {
                merged[^1] = (merged[^1].Start, Math.Max(merged[^1].End, span.End));
            }
            else
            {
                merged.Add(span);
            }
        }

        return merged;
    }

    private static bool Holds(List<(double Start, double End)> spans, double time)
    {
        var before = ~spans.BinarySearch((time, double.PositiveInfinity)) - 1;
        return before < -1 || (before >= 0 && time <= spans[before].End);
    }

    private static SpikeList ListOf(string name, double[] times, List<(double Start, double End)> observed, List<(double Start, double End)> invalid, TimeScale scale, ImportNotes notes)
    {
        var kept = Array.FindAll(times, time => SpikeList.IsTime(time) && (observed.Count == 0 || Holds(observed, time)) && !Holds(invalid, time));
        if (kept.Length < times.Length)
        {
            notes.Warn($"dropped {ImportNotes.Count(times.Length - kept.Length, "spike")} of unit {ImportNotes.Quote(name)}: NaN, outside obs_intervals or within invalid_times.");
        }

        var list = new SpikeList(name, Array.ConvertAll(kept, time => time / scale.PerSecond), _ => 0);
        list.BreaksS.AddRange(observed.Skip(1).Concat(invalid).Select(span => span.Start / scale.PerSecond));
        return list;
    }
}
