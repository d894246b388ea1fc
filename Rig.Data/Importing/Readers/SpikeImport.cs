using Rig.Data.Importing.Channels;
using Rig.Data.Importing.Checks;
using Rig.Data.Importing.Phy;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Readers;

/// <summary>Spike times from a file of any format or a Phy folder, all through the same checks.</summary>
internal static class SpikeImport
{
    // A median outside these suggests a wrong time unit. They allow 0.5 to 2000 spikes/s.
    private const double LongestMedianS = 2;
    private const double ShortestMedianS = 0.0005;

    private const int EnoughToJudge = 10;

    /// <summary>
    /// At least one unit, in the file's order. A table with no unit column gives one, named after the file.
    /// </summary>
    public static ImportedSpikes Read(string path, ImportSettings settings)
    {
        var notes = new ImportNotes(path);
        var source = DataFile.IsSorterFolder(notes) ? PhyFolder.Read(settings, notes) : DataFile.Read(
            notes,
            file => file.Format == Wav.WavFile.Format
                ? throw notes.Error("a WAV file holds a voltage, not spike times. Give it to `rig import --voltage`.")
                : new ChannelSpikes(file, settings, notes).Read(),
            sheets => new SheetSpikes(sheets, settings, notes).Read());
        DropSilent(source.Units, notes);
        CheckAreUnits(source.Units, notes);
        TellApart(source.Units);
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

        var trains = source.Units.ConvertAll(unit => new Named<SpikeTrain>(unit.Name, unit.ToTrain(scale, shiftS)));
        return new(trains, notes, source.Scale.Uses)
        {
            BinS = source.Units.Max(unit => unit.BinS),
            UnheardFromS = source.Units.ToDictionary(unit => unit.Name, unit => scale * unit.UnheardFromS + shiftS),
        };
    }

    private static void DropSilent(List<SpikeList> units, ImportNotes notes)
    {
        var silent = units.FindAll(unit => unit.TimesS.Count == 0).ConvertAll(unit => unit.Name);
        if (units.RemoveAll(unit => unit.TimesS.Count == 0) > 0 && units.Count > 0)
        {
            var dropped = ImportNotes.Count(silent.Count, "unit");
            notes.WarnOnce($"dropped {dropped} with no spikes: {ImportNotes.List(silent)}.");
        }

        if (units.Count == 0)
        {
            throw notes.Error($"{ImportNotes.List(silent)} has no spikes that can be used. "
                + "Check that this is the file and the channel you meant.");
        }
    }

    /// <summary>Refuses a column that numbers the spikes, which would make a unit and a folder of each.</summary>
    private static void CheckAreUnits(List<SpikeList> units, ImportNotes notes)
    {
        const int ManyUnits = 100;
        var spikes = units.Sum(unit => (long)unit.TimesS.Count);
        if (units.Count > ManyUnits && spikes < 2 * units.Count)
        {
            throw notes.Error($"its {spikes} spikes are labelled as {units.Count} different units, so those labels "
                + "cannot name cells. If their column numbers the spikes, give it another heading or remove it.");
        }

        if (units.Count > SizeLimits.MaxItems)
        {
            throw notes.Error($"it has {units.Count} units, over the limit of {SizeLimits.MaxItems:N0}. "
                + "Name those that you need with --spike-channel.");
        }
    }

    /// <summary>Gives each unit a name of its own, since warnings and results are looked up by name.</summary>
    private static void TellApart(List<SpikeList> units)
    {
        var seen = new HashSet<string>();
        for (var i = 0; i < units.Count; i++)
        {
            while (!seen.Add(units[i].Name))
            {
                units[i] = units[i].Renamed($"{units[i].Name} ({i + 1})");
            }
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
            var areFew = spikes < EnoughToJudge * units.Count;
            var isThin = (areFew && scale.Source != TimeScale.Assumption) || source.IsSorterOutput;
            scale.Doubt(evidence, tooSlow: medianS > LongestMedianS, isThin, notes);
        }

        var across = gaps > 0 ? $"; no interval is taken across {ImportNotes.Count(gaps, "gap")}" : "";
        notes.Note($"{ImportNotes.Count(spikes, "spike")} of {ImportNotes.Count(units.Count, "unit")}, "
            + $"{scale.Description}{across}.");
    }
}
