using Rig.Data.Importing.Channels;
using Rig.Data.Importing.Text;
using Rig.Models.Geometry;

namespace Rig.Data.Importing.Readers;

/// <summary>One channel, variable, column or unit, as a listing shows it. Null is unknown, or does not apply.</summary>
internal sealed record ListedItem(string Name, string What, long? Count = null, string? Unit = null,
    double? RateHz = null)
{
    public double? FirstS { get; init; }

    public double? LastS { get; init; }

    /// <summary>The least and the greatest of a trace's or a vector's values.</summary>
    public (double Least, double Greatest)? Range { get; init; }
}

/// <summary>What a file holds, and the flags that would import it.</summary>
/// <param name="Flags">Words in capitals are for the user to fill in.</param>
internal sealed record FileListing(string Format, IReadOnlyList<ListedItem> Items, IReadOnlyList<string> Flags)
{
    /// <summary>Longer channels are listed without being read, so that a listing is quick.</summary>
    private const int MostValuesRead = 2_000_000;

    private const string Unknown = "NAME";

    private static readonly Axis[] Angles = [Axis.Pitch, Axis.Roll, Axis.Yaw];

    public static FileListing Of(string path, ImportSettings settings)
    {
        if (Directory.Exists(path))
        {
            var units = SpikeImport.Read(path, settings)
                .Data.Select(unit => new ListedItem(unit.Name, "cluster", unit.Data.Count)
                {
                    FirstS = unit.Data.TimeS(0),
                    LastS = unit.Data.TimeS(unit.Data.Count - 1),
                });
            return new("Phy", [.. units], ["--spikes", path, "--position", "TRACE"]);
        }

        return DataFile.Read(new ImportNotes(path), file => OfChannels(path, file), sheets =>
            OfTables(path, sheets, settings));
    }

    private static FileListing OfChannels(string path, ChannelFile file)
    {
        var spikes = ChannelSpikes.Likely(file);
        var traces = file.Channels.Where(channel =>
            channel is { Kind: ChannelKind.Trace or ChannelKind.Numbers, Count: > 1 }).Except(spikes).ToList();
        var hasEvents = spikes.Count > 0
            || file.Channels.Any(channel => channel is { Kind: ChannelKind.Events, Count: > 1 });
        List<string> flags = ["--spikes", hasEvents ? path : "SPIKES", "--position", traces.Count > 0 ? path : "TRACE"];
        var names = spikes.Count == 0 && hasEvents ? [Unknown] : spikes.Count > 3
            ? []
            : spikes.ConvertAll(channel => channel.Name);
        flags.AddRange(names.SelectMany(name => (string[])["--spike-channel", name]));
        var axes = Angles.Select(axis => (Axis: axis, Channel: ChannelTrace.Likely(file, axis).FirstOrDefault()))
            .Where(each => each.Channel is not null).ToList();
        flags.AddRange(axes.SelectMany(each => (string[])[$"--{each.Axis.Name()}-from", each.Channel!.Name]));
        if (axes.Count == 0 && traces.Count > 0)
        {
            flags.AddRange(Angles.SelectMany(axis => (string[])[$"--{axis.Name()}-from", Unknown]));
        }

        var units = axes.Count > 0 ? axes.Select(each => ChannelTrace.UnitOf(each.Channel!, each.Axis))
            : traces.Select(trace => StatedUnit.Of(Quantity.Angle, trace.Unit));
        flags.AddRange(NeedsFactor([.. units]));
        return new(file.Format, [.. file.Channels.SelectMany(Describe)], flags);
    }

    private static string[] NeedsFactor(List<Measure?> units) =>
        units.Exists(unit => unit?.Quantity == Quantity.Foreign)
            && !units.Exists(unit => unit?.Quantity == Quantity.Angle) ? ["--degrees-per-unit", "X"] : [];

    private static IEnumerable<ListedItem> Describe(Channel channel)
    {
        var unit = string.IsNullOrEmpty(channel.Unit) ? null : channel.Unit;
        var item = new ListedItem(channel.Name, channel.What, channel.Kind == ChannelKind.Other
            ? null
            : channel.Count, unit, channel.RateHz);
        if (channel.Count is 0 or > MostValuesRead || channel.Read() is not { Values.Count: > 0 } data)
        {
            return [item];
        }

        if (channel.Kind is ChannelKind.Trace or ChannelKind.Numbers)
        {
            var finite = data.Values.Where(double.IsFinite).DefaultIfEmpty(double.NaN);
            var timesS = data.TimesS is { Count: > 0 } ? data.TimesS : null;
            return [item with { FirstS = timesS?[0], LastS = timesS?[^1], Range = (finite.Min(), finite.Max()) }];
        }

        var codes = (data.Codes ?? []).Zip(data.Values).GroupBy(each => each.First, each => each.Second)
            .OrderBy(code => code.Key).ToList();
        return codes.Where(_ => codes.Count is > 1 and <= byte.MaxValue)
            .Select(code => new ListedItem($"{channel.Name}#{code.Key}", "code", code.Count())
            {
                FirstS = code.First(),
                LastS = code.Last()
            })
            .Prepend(item with { FirstS = data.Values[0], LastS = data.Values[^1] });
    }

    private static FileListing OfTables(string path, List<Sheet> sheets, ImportSettings settings)
    {
        var tables = sheets.ConvertAll(sheet => (Sheet: sheet, Spikes: new TableSpikes(sheet, settings)));
        var items = tables.SelectMany(table => Columns(table.Sheet, table.Spikes)
            .DefaultIfEmpty(new ListedItem(table.Sheet.Name ?? Path.GetFileName(path), "no headings"))).ToList();
        var hasTrace = sheets.Exists(sheet => TableTrace.HasTrace(sheet, settings));
        var hasSpikes = tables.Exists(table => table.Spikes.IsLikely || table.Spikes.Titles.Length == 0);
        List<string> flags =
            ["--spikes", hasSpikes ? path : "SPIKES", "--position", hasTrace || !hasSpikes ? path : "TRACE"];
        flags.AddRange(hasTrace || hasSpikes
            ? []
            : Angles.SelectMany(axis => (string[])[$"--{axis.Name()}-from", Unknown]));
        var titles = items.ConvertAll(item => item.Name.Split('!')[^1] + (item.Unit is null ? "" : $" ({item.Unit})"));
        flags.AddRange(NeedsFactor(
            [.. titles.SelectMany(title => Angles.Select(axis => ColumnSpec.Of(axis).Match(title, 0)?.Unit))]));
        flags.AddRange(titles.Exists(title => StatedUnit.AtEnd(Quantity.Time, title) is { IsUsable: true }
            || ColumnSpec.SpikeTime.Match(title, 0)?.Unit is not null) ? [] : ["--time-unit", "UNIT"]);
        return new(sheets[0].Name is null ? "text" : "Excel", items, flags);
    }

    private static IEnumerable<ListedItem> Columns(Sheet sheet, TableSpikes table) =>
        from column in table.Titles.Index()
        where column.Item.Length > 0
        let unit = LabelColumn.Clean(table.Units.ElementAtOrDefault(column.Index) ?? "")
        let name = (sheet.Name is null ? "" : $"{sheet.Name}!") + LabelColumn.Clean(column.Item)
        select new ListedItem(name, "column", Unit: unit.Length > 0 ? unit : null);
}
