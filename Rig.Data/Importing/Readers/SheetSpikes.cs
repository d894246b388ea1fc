using Rig.Data.Importing.Checks;

namespace Rig.Data.Importing.Readers;

/// <summary>Picks the sheets and columns of a workbook that hold spikes. A text file is one sheet.</summary>
internal sealed class SheetSpikes(List<InputSheet> sheets, ImportSettings settings, ImportNotes notes)
{
    private readonly List<Choice> _choices = sheets.ConvertAll(sheet => new Choice(sheet, new(sheet, settings)));

    private string SheetNames => ImportNotes.List(sheets.Select(sheet => sheet.Name!));

    public SpikeSource Read()
    {
        var names = settings.SpikeChannels;
        foreach (var name in names.Where(name => !sheets.Exists(sheet => sheet.IsNamed(name))))
        {
            var choice = WithColumn(name);
            choice.Columns.Add(choice.Sheet.ColumnIn(name)!);
        }

        var used = _choices.FindAll(choice => _choices.Count == 1
            || choice.Columns.Count > 0
            || (names.Count == 0 ? choice.Spikes.IsLikely : names.Any(choice.Sheet.IsNamed)));
        if (used.Count == 0)
        {
            throw notes.Error($"no sheet seems to hold spike times. Name one of {SheetNames} with --spike-channel.");
        }

        var sources = used.ConvertAll(choice => choice.Spikes.Read(choice.Columns));
        var units = sources.SelectMany(source => source.Units).ToList();
        if (used.Count > 1 && units.DistinctBy(unit => unit.Name).Count() < units.Count)
        {
            units = [.. sources.SelectMany((source, i) => source.Units.Select(unit => InSheet(used[i].Sheet, unit)))];
        }

        return sources[0] with
        {
            Units = units,
            Scale = sources[0].Scale.AlsoUsing(sources.Select(source => source.Scale.Uses)),
        };
    }

    private static SpikeList InSheet(InputSheet sheet, SpikeList unit) => unit.Renamed($"{sheet.Name}!{unit.Name}");

    /// <summary>The sheet that the name states, or the one with that heading, or else the one with spikes.</summary>
    private Choice WithColumn(string name)
    {
        var possible = _choices.FindAll(choice => choice.Sheet.ColumnIn(name) is not null);
        var headed = possible.FindAll(choice => choice.Spikes.IndexOf(choice.Sheet.ColumnIn(name)!) >= 0);
        var found = possible.Count == 1 ? possible
            : headed.Count > 0 ? headed
            : possible.FindAll(choice => choice.Spikes.IsLikely);
        return found is [var only] ? only : throw notes.Error(
            $"--spike-channel {ImportNotes.Quote(name)} names no sheet, and no column of just one sheet. "
            + $"Give one of {SheetNames}, or SHEET!COLUMN.");
    }

    private sealed record Choice(InputSheet Sheet, TableSpikes Spikes)
    {
        /// <summary>The columns or units that the user named in it.</summary>
        public List<string> Columns { get; } = [];
    }
}
