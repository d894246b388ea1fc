using Rig.Data.Importing.Channels;
using Rig.Data.Importing.Checks;
using Rig.Data.Importing.Phy;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Readers;

/// <summary>Spike times from a file of any format or a Phy folder, all through the same checks.</summary>
internal static class SpikeImport
{
    // A factor of two outside 1 to 1000 spikes/s, which is itself the factor between seconds and milliseconds.
    private const double LongestMedianS = 2;
    private const double ShortestMedianS = 0.0005;

    /// <summary>
    /// At least one unit, in the file's order. A table with no unit column gives one, named after the file.
    /// </summary>
    public static Imported<IReadOnlyList<Named<SpikeTrain>>> Read(string path, ImportSettings settings)
    {
        var notes = new ImportNotes(path);
        var source = Directory.Exists(path)
            ? PhyFolder.Read(settings, notes)
            : DataFile.Read(notes, file => new ChannelSpikes(file, settings, notes).Read(), sheets =>
                ReadSheets(sheets, settings, notes));
        DropSilent(source.Units, notes);
        StraySpikes.Drop(source, notes);
        foreach (var unit in source.Units)
        {
            unit.Order(notes);
            Refractoriness.DropEchoes(unit, notes);
            Refractoriness.CheckIsOneCell(unit, notes);
            CoarseStamps.Check(unit, source.Scale, notes);
        }

        CheckAndSummarise(source, notes);
        var (scale, shiftS) = (settings.TimeScale ?? 1, settings.TimeShiftS ?? 0);
        if (scale != 1 || shiftS != 0)
        {
            notes.Note($"each time was multiplied by {scale} (--time-scale), "
                + $"and then moved by {shiftS} s (--time-shift).");
        }

        return new(source.Units.ConvertAll(unit => new Named<SpikeTrain>(unit.Name, unit.ToTrain(scale, shiftS))),
            notes);
    }

    private static SpikeSource ReadSheets(List<Sheet> sheets, ImportSettings settings, ImportNotes notes)
    {
        var names = settings.SpikeChannels;
        var tables = sheets.ConvertAll(sheet =>
            (Sheet: sheet, Spikes: new TableSpikes(sheet, settings), Names: new List<string>()));
        var whole = tables.FindAll(table => names.Count == 0
            ? table.Spikes.IsLikely
            : names.Contains(table.Sheet.Name, StringComparer.OrdinalIgnoreCase));
        foreach (var name in names.Where(name =>
            !whole.Exists(table => name.Equals(table.Sheet.Name, StringComparison.OrdinalIgnoreCase))))
        {
            var possible = tables.FindAll(table => table.Sheet.ColumnIn(name) is not null);
            var headed = possible.FindAll(table => table.Spikes.IndexOf(table.Sheet.ColumnIn(name)!) >= 0);
            var (sheet, _, own) = (possible.Count == 1 ? possible : headed.Count > 0
                ? headed
                : possible.FindAll(table => table.Spikes.IsLikely)) is [var only]
                ? only
                : throw notes.Error(
                    $"--spike-channel {ImportNotes.Quote(name)} names no sheet, and no column of just one sheet. "
                    + $"Give one of {SheetNames()}, or SHEET!COLUMN.");
            own.Add(sheet.ColumnIn(name)!);
        }

        var used = tables.Count == 1 ? tables : tables.FindAll(table => whole.Contains(table) || table.Names.Count > 0);
        if (used.Count == 0)
        {
            throw notes.Error($"no sheet seems to hold spike times. Name one of {SheetNames()} with --spike-channel.");
        }

        var sources = used.ConvertAll(table => table.Spikes.Read(table.Names));
        var shared = sources.SelectMany(source => source.Units).CountBy(unit => unit.Name).Any(name => name.Value > 1);
        return sources[0] with
        {
            Units = [.. sources.SelectMany((source, i) => source.Units.Select(unit => shared && used.Count > 1
                ? unit.Renamed($"{used[i].Sheet.Name}!{unit.Name}")
                : unit))],
        };

        string SheetNames() => ImportNotes.List(sheets.Select(sheet => sheet.Name!));
    }

    private static void DropSilent(List<SpikeList> units, ImportNotes notes)
    {
        var silent = units.FindAll(unit => unit.TimesS.Count == 0).ConvertAll(unit => unit.Name);
        if (units.RemoveAll(unit => unit.TimesS.Count == 0) > 0 && units.Count > 0)
        {
            notes.Warn($"dropped {ImportNotes.Count(silent.Count, "unit")} with no spikes: {ImportNotes.List(silent)}.",
                unit: silent[0]);
        }

        if (units.Count == 0)
        {
            throw notes.Error($"{ImportNotes.List(silent)} has no spikes that can be used. "
                + "Check that this is the file and the channel you meant.");
        }

        // Warnings and results go by name.
        var seen = new HashSet<string>();
        for (var i = 0; i < units.Count; i++)
        {
            units[i] = seen.Add(units[i].Name) ? units[i] : units[i].Renamed($"{units[i].Name} ({i + 1})");
        }
    }

    private static void CheckAndSummarise(SpikeSource source, ImportNotes notes)
    {
        var (units, scale) = (source.Units, source.Scale);
        var (spikes, gaps) = (units.Sum(unit => unit.TimesS.Count), units.Sum(unit => unit.BreaksS.Count));
        var medianS = TimeSteps.Median([.. units.Select(unit => (IReadOnlyList<double>)unit.TimesS)]);
        if (medianS is > LongestMedianS or < ShortestMedianS)
        {
            var evidence = $"the median interval is {medianS:G3} s ({1 / medianS:0.###} spikes/s)";
            var isThin = (spikes < 10 * units.Count && scale.Source != TimeScale.Assumption) || source.IsSorterOutput;
            scale.Doubt(evidence, tooSlow: medianS > LongestMedianS, isThin, notes);
        }

        var across = gaps > 0 ? $"; no interval is taken across {ImportNotes.Count(gaps, "gap")}" : "";
        notes.Note($"{ImportNotes.Count(spikes, "spike")} of {ImportNotes.Count(units.Count, "unit")}, "
            + $"{scale.Description}{across}.");
    }
}
