using System.Text.RegularExpressions;
using Rig.Data.Importing.Checks;
using Rig.Data.Importing.Text;

namespace Rig.Data.Importing.Channels;

/// <summary>Picks the channels of a binary file that hold spikes, and makes units of them.</summary>
internal sealed partial class ChannelSpikes(ChannelFile file, ImportSettings settings, ImportNotes notes)
{
    private const string Flag = "--spike-channel";

    private TimeScale? _scale;

    /// <summary>The channels that are read unless the user names others.</summary>
    public static List<Channel> Likely(ChannelFile file)
    {
        var sorted = file.Channels.Where(channel => channel.Kind == ChannelKind.Spikes).ToList();
        var rest = file.Channels
            .Where(channel => channel is { Count: > 1, Kind: not ChannelKind.Other } && !channel.Names.Any(IsNotSpikes))
            .ToList();
        var events = rest.FindAll(channel => channel.Kind == ChannelKind.Events);
        var vectors = rest.FindAll(channel => channel.Kind == ChannelKind.Numbers);
        var named = events.Concat(vectors).Where(channel => channel.Names.Any(ColumnSpec.SoundsLikeSpikes)).ToList();
        var timed = named.FindAll(channel => Mentions(channel.Name, ["time", "stamp"]));
        var unitless = rest.FindAll(channel => channel.Unit is null && channel.Names.Any(ColumnSpec.SoundsLikeSpikes));
        var isOneThing =
            vectors.Count == file.Channels.Count(channel => channel.Count > 1 && !channel.Names.Any(IsLabel))
            && vectors.DistinctBy(channel => channel.Groups.FirstOrDefault() ?? channel.Name).Count() == 1;
        return sorted.Exists(channel => channel.Count > 0) ? sorted
            : timed.Count > 0 ? timed
            : named.Count > 0 ? named
            : events.Count == 1 ? events
            : isOneThing ? vectors
            : unitless.Count > 0 ? unitless
            : sorted;
    }

    public SpikeSource Read()
    {
        List<(Channel Channel, int? Code)> chosen = settings.SpikeChannels.Count > 0
            ? [.. settings.SpikeChannels.SelectMany(Named).Distinct()]
            : [.. SorterLabels.Kept(Likely(file), channel => (channel.Name, channel.Label), notes)
                .Select(channel => (channel, (int?)null))];
        if (chosen.Count == 0)
        {
            throw notes.Error(
                $"nothing in this {file.Format} file is marked as spikes. Say which channel has them with "
                + $"{Flag}. {file.Choices(ChannelKind.Events, ChannelKind.Numbers, ChannelKind.Trace)}.");
        }

        var units = AsTimesAndLabels(chosen.ConvertAll(each => each.Channel))
            ?? [.. chosen.SelectMany(each => UnitsOf(each.Channel, each.Code))];
        notes.Note($"spikes from {ImportNotes.List(chosen.Select(each => each.Channel.Name).Distinct())}.");
        var isSure = chosen.TrueForAll(each => each.Channel.Kind != ChannelKind.Numbers);
        return new SpikeSource(units, _scale!, IsSorterOutput: isSure);
    }

    private static bool IsNotSpikes(string name) =>
        ColumnSpec.IsPose(name) || IsLabel(name) || OtherEventsPattern().IsMatch(name);

    [GeneratedRegex(
        "ttl|trig|stim|sync|digmark|(?<!mon)key|(?<!con)text", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex OtherEventsPattern();

    private static bool Mentions(string name, string[] words) =>
        words.Any(word => name.Contains(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>A variable called just <c>unit</c> or <c>cell</c> is as likely to hold that unit's times.</summary>
    private static bool IsLabel(string name) => Mentions(name, ["clu", "id", "code", "number", "electrode", "chan"])
        && ColumnSpec.Sites.Append(ColumnSpec.Unit).Any(spec => spec.Match(name, 0) is not null);

    private static bool AreLabels(IReadOnlyList<double> values) =>
        values.All(double.IsInteger) && values.Distinct().Take(values.Count / 2 + 1).Count() <= values.Count / 2;

    /// <summary>Codes that strictly alternate mark on and off. Two cells never alternate for long.</summary>
    private static bool TakeTurns(IReadOnlyList<double> codes) => codes.Count > 10
        && Enumerable.Range(2, codes.Count - 2).All(i => codes[i] == codes[i - 2] && codes[i] != codes[i - 1]);

    private IEnumerable<(Channel, int?)> Named(string name)
    {
        var mark = name.LastIndexOfAny(['#', ':']);
        if (file.Find(name) is [_, ..] found)
        {
            return found.Select(channel => (channel, (int?)null));
        }

        return mark > 0 && byte.TryParse(name.AsSpan(mark + 1), out var code)
            && file.Find(name[..mark]) is [{ IsCoded: true } coded]
            ? [(coded, code)]
            : throw notes.Error($"{Flag} {ImportNotes.Quote(name)} names nothing in the file. "
                + $"{file.Choices(ChannelKind.Spikes, ChannelKind.Events, ChannelKind.Numbers, ChannelKind.Trace)}.");
    }

    private ChannelData Load(Channel channel) =>
        channel.Count <= SpikeList.MaxSpikes || channel.Kind == ChannelKind.Trace
        ? channel.Read()
        : throw notes.Error(
            $"{channel.Name} has {channel.Count:N0} values, over the limit of {SpikeList.MaxSpikes:N0} spikes.");

    private double PerSecond(Channel channel)
    {
        // Only the first channel warns that a flag overrules the file.
        var told = _scale is null ? notes : new ImportNotes(notes.Path);
        var scale = ChannelTimes.ScaleOf(channel, file, settings.GivenTimeUnit, "--time-unit", settings, told);
        _scale = (_scale ?? scale).AlsoUsing(scale.Uses);
        return scale.PerSecond;
    }

    /// <summary>A matrix with a row for each spike: its time, its unit and perhaps its electrode before that.</summary>
    private List<SpikeList>? AsTimesAndLabels(List<Channel> columns)
    {
        bool IsOfOneMatrix(Channel column) => column is { Kind: ChannelKind.Numbers, Groups: [var group, ..] }
            && column.Count == columns[0].Count
            && columns[0].Groups.Contains(group);
        if (columns.Count is not (2 or 3) || !columns.TrueForAll(IsOfOneMatrix))
        {
            return null;
        }

        var data = columns.ConvertAll(column => Load(column).Values);
        var labels = data.FindAll(AreLabels);
        if (labels.Count != columns.Count - 1)
        {
            return null;
        }

        var time = data.FindIndex(values => !labels.Contains(values));
        var isSampled = SpikeLayouts.AreCounts(labels[0]) && TimeSteps.AreEven(data[time], tolerance: 0.1);
        return isSampled
            ? [.. columns.Where((_, i) => i != time).Select(column => Binned(column, Load(column)))]
            : Labelled(columns[time], data[time], labels[^1], sites: labels.Count > 1 ? labels[0] : null);
    }

    private List<SpikeList> Labelled(
        Channel channel, IReadOnlyList<double> times, IReadOnlyList<double> labels, IReadOnlyList<double>? sites)
    {
        var perSecond = PerSecond(channel);
        var groups = Enumerable.Range(0, times.Count).GroupBy(row => labels[row]).OrderBy(group => group.Key);
        return SpikeLayouts.BySite(
            [.. groups.Select(group => new Named<List<int>>($"{group.Key}", [.. group]))],
            sites is null ? null : row => $"electrode {sites[row]}",
            (name, rows) => SpikeLayouts.FromRows(name, rows, times, perSecond, null),
            notes);
    }

    private List<SpikeList> UnitsOf(Channel channel, int? code)
    {
        if (channel.Kind == ChannelKind.Other)
        {
            throw notes.Error($"{channel.Name} is {channel.What}, which cannot be read as spikes. "
                + "Save their times as a plain vector.");
        }

        var data = Load(channel);
        var isBare = channel.Kind == ChannelKind.Numbers;
        if (channel.Kind == ChannelKind.Trace
            || (isBare && SpikeLayouts.AreCounts(data.Values) && AreLabels(data.Values) && data.Values.Count > 0))
        {
            return [Binned(channel, data)];
        }

        if (isBare && Beside(channel, [ColumnSpec.Unit]) is { } labels)
        {
            return Labelled(channel, data.Values, labels, Beside(channel, ColumnSpec.Sites));
        }

        var units = data.Codes is { } codes
            ? ByCode(channel, data.Values, codes, code)
            : [SpikeLayouts.FromTimes(channel.Name, data.Values, PerSecond(channel))];

        // A waveform may also be sampled in bursts while events go on.
        double[] ordered = data.Pauses.Count > 0 ? [.. data.Values.Order()] : [];
        var silent = data.Pauses.Where(pause => Before(Math.BitIncrement(pause.FromS)) >= Before(pause.ToS)).ToList();
        foreach (var unit in units)
        {
            silent.ForEach(pause => unit.Unobserved(pause.FromS / _scale!.PerSecond, pause.ToS / _scale.PerSecond));
        }

        return units;

        int Before(double timeS) => Array.BinarySearch(ordered, timeS) is var at && at < 0 ? ~at : at;
    }

    private IReadOnlyList<double>? Beside(Channel times, ColumnSpec[] specs) => file.Channels
        .Where(other => other != times && other.Kind == ChannelKind.Numbers && other.Count == times.Count
            && other.Count > 1
            && other.Names.Any(name => specs.Any(spec => spec.Match(name, 0) is not null)))
        .Select(other => other.Read().Values)
        .FirstOrDefault(AreLabels);

    private SpikeList Binned(Channel channel, ChannelData data)
    {
        var clock = channel.Kind == ChannelKind.Trace ? channel : ChannelTimes.Beside(channel, file, settings, notes);
        var times = data.TimesS ?? clock.Read().Values;
        return SpikeLayouts.FromCounts(channel.Name, times, PerSecond(clock), data.Values, notes)
            ?? throw notes.Error(
                $"{channel.Name} is a sampled signal, not spike times or a count of spikes in each bin. "
                + $"Detect or sort the spikes first, and name their channel with {Flag}.");
    }

    private List<SpikeList> ByCode(
        Channel channel, IReadOnlyList<double> times, IReadOnlyList<double> codes, int? wanted)
    {
        var perSecond = PerSecond(channel);
        var groups = Enumerable.Range(0, times.Count).GroupBy(row => codes[row]).OrderBy(group => group.Key).ToList();
        if (wanted is null && (groups.Count < 2 || (channel.Kind == ChannelKind.Events && TakeTurns(codes))))
        {
            if (groups.Count > 1)
            {
                notes.Warn($"the codes of {channel.Name} take turns, as on and off do, and both are read as one train. "
                    + $"For one of them, pass {Flag} \"{channel.Name}#{groups[1].Key}\".", unit: channel.Name);
            }

            return [SpikeLayouts.FromTimes(channel.Name, times, perSecond)];
        }

        if (wanted is null && channel.Kind == ChannelKind.Spikes && groups[0].Key == 0)
        {
            var unsorted = $"{channel.Name}#0";
            notes.Warn(
                $"{unsorted} holds the spikes that matched no template, which may be noise or several cells.",
                unit: unsorted);
        }

        var units = groups.FindAll(group => wanted is null || wanted == group.Key).ConvertAll(group =>
            SpikeLayouts.FromRows($"{channel.Name}#{group.Key}", [.. group], times, perSecond, null));
        return units.Count > 0 ? units : throw notes.Error(
            $"{channel.Name} has no code {wanted}. It has {ImportNotes.List(groups.Select(group => $"{group.Key}"))}.");
    }
}
