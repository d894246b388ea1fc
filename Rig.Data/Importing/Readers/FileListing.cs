using Rig.Data.Importing.Channels;
using Rig.Data.Importing.Text;
using Rig.Models.Discriminating;
using Rig.Models.Geometry;

namespace Rig.Data.Importing.Readers;

/// <summary>One channel, variable, column or unit, as a listing shows it. Null is unknown, or does not apply.</summary>
internal sealed record ListedItem(
    string Name, string What, long? Count = null, string? Unit = null, double? RateHz = null)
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

    /// <summary>More channels of spikes than this are left for the import to find.</summary>
    private const int MostNamed = 3;

    private const string Unknown = "NAME";

    private static IEnumerable<string> UnknownAngles => ColumnSpec.Angles.SelectMany(axis => From(axis, Unknown));

    public static FileListing Of(string path, ImportSettings settings) => DataFile.IsSorterFolder(new(path))
        ? OfClusters(path, settings)
        : DataFile.Read(new(path), file => OfChannels(path, file), sheets => OfTables(path, sheets, settings));

    private static List<string> Files(string path, bool hasSpikes, bool hasTrace) =>
        ["--spikes", hasSpikes ? path : "SPIKES", "--position", hasTrace ? path : "TRACE"];

    private static string[] From(Axis axis, string name) => [$"--{axis.Name()}-from", name];

    private static FileListing OfClusters(string path, ImportSettings settings)
    {
        var units = SpikeImport.Read(path, settings).Data;
        var items = units.Select(unit => new ListedItem(unit.Name, "cluster", unit.Data.Count)
        {
            FirstS = unit.Data.TimeS(0),
            LastS = unit.Data.TimeS(unit.Data.Count - 1),
        });
        return new("Phy", [.. items], Files(path, hasSpikes: true, hasTrace: false));
    }

    private static FileListing OfChannels(string path, ChannelFile file)
    {
        var spikes = ChannelSpikes.Likely(file);
        var traces = file.Channels.Where(channel => channel.IsSampled).Except(spikes).ToList();
        var hasEvents = file.Channels.Any(channel => channel is { Kind: ChannelKind.Events, Count: > 1 });
        var flags = Files(path, hasSpikes: spikes.Count > 0 || hasEvents, hasTrace: traces.Count > 0);
        var fast = traces.FindAll(channel => channel.RateHz >= SpikeDiscriminator.SlowestHz);
        if (spikes.Count == 0 && fast.Count > 0 && (!hasEvents || fast.Count == traces.Count))
        {
            traces = [.. traces.Except(fast)];
            flags = ["--voltage", .. Files(path, hasSpikes: true, hasTrace: traces.Count > 0).Skip(1)];
            flags.AddRange(fast.Count > 1 ? ["--voltage-channel", Unknown] : []);
            hasEvents = false;
        }

        var names = spikes.Count == 0 && hasEvents ? [Unknown] : spikes.ConvertAll(channel => channel.Name);
        foreach (var name in names.Count <= MostNamed ? names : [])
        {
            flags.AddRange(["--spike-channel", name]);
        }

        var units = new List<Measure?>();
        foreach (var axis in ColumnSpec.Angles)
        {
            if (ChannelTrace.Likely(file, axis) is [var channel, ..])
            {
                flags.AddRange(From(axis, channel.Name));
                units.Add(ChannelTrace.UnitOf(channel, axis));
            }
        }

        if (units.Count == 0 && traces.Count > 0)
        {
            flags.AddRange(UnknownAngles);
            units.AddRange(traces.Select(trace => StatedUnit.Of(Dimension.Angle, trace.Unit)));
        }

        return new(file.Format, [.. file.Channels.SelectMany(Describe)], [.. flags, .. NeedsFactor(units)]);
    }

    private static string[] NeedsFactor(List<Measure?> units)
    {
        bool Has(Dimension dimension) => units.Exists(unit => unit?.Dimension == dimension);
        return Has(Dimension.Foreign) && !Has(Dimension.Angle) ? ["--degrees-per-unit", "X"] : [];
    }

    private static IEnumerable<ListedItem> Describe(Channel channel)
    {
        var unit = string.IsNullOrEmpty(channel.Unit) ? null : channel.Unit;
        long? count = channel.Kind == ChannelKind.Other ? null : channel.Count;
        var item = new ListedItem(channel.Name, channel.What, count, unit, channel.RateHz);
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

    private static FileListing OfTables(string path, List<InputSheet> sheets, ImportSettings settings)
    {
        var tables = sheets.ConvertAll(sheet => (Sheet: sheet, Spikes: new TableSpikes(sheet, settings)));
        var items = tables.SelectMany(table => Columns(table.Sheet, table.Spikes)
            .DefaultIfEmpty(new ListedItem(table.Sheet.Name ?? Path.GetFileName(path), "no headings"))).ToList();
        var hasTrace = sheets.Exists(sheet => TableTrace.HasTrace(sheet, settings));
        var hasSpikes = tables.Exists(table => table.Spikes.IsLikely || table.Spikes.Titles.Length == 0);
        var flags = Files(path, hasSpikes, hasTrace || !hasSpikes);
        if (!hasTrace && !hasSpikes)
        {
            flags.AddRange(UnknownAngles);
        }

        var titles = items.ConvertAll(item => item.Name.Split('!')[^1] + (item.Unit is null ? "" : $" ({item.Unit})"));
        flags.AddRange(NeedsFactor([.. titles.SelectMany(AngleUnitsIn)]));
        if (!titles.Exists(NamesTimeUnit))
        {
            flags.AddRange(["--time-unit", "UNIT"]);
        }

        return new(sheets[0].Name is null ? "text" : "Excel", items, flags);
    }

    private static IEnumerable<Measure?> AngleUnitsIn(string title) =>
        ColumnSpec.Angles.Select(axis => ColumnSpec.Of(axis).Match(title, 0)?.Unit);

    private static bool NamesTimeUnit(string title) => StatedUnit.AtEnd(Dimension.Time, title) is { IsUsable: true }
        || ColumnSpec.SpikeTime.Match(title, 0)?.Unit is not null;

    private static IEnumerable<ListedItem> Columns(InputSheet sheet, TableSpikes table) =>
        from column in table.Titles.Index()
        where column.Item.Length > 0
        let unit = LabelColumn.Clean(table.Units.ElementAtOrDefault(column.Index) ?? "")
        let name = (sheet.Name is null ? "" : $"{sheet.Name}!") + LabelColumn.Clean(column.Item)
        select new ListedItem(name, "column", Unit: unit.Length > 0 ? unit : null);
}
