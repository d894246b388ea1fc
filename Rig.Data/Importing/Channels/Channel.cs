using Rig.Data.Importing.Checks;
using Rig.Models.Geometry;

namespace Rig.Data.Importing.Channels;

internal enum ChannelKind
{
    /// <summary>Times in seconds, which the format says are spikes.</summary>
    Spikes,

    /// <summary>Times in seconds, of spikes or of anything else.</summary>
    Events,

    /// <summary>Samples that have their own times.</summary>
    Trace,

    /// <summary>A bare vector, which only its name explains.</summary>
    Numbers,

    /// <summary>Listed, and of no use to an import.</summary>
    Other,
}

/// <summary>
/// One thing in a binary file: a channel, a variable, a series, a unit, or one column of any of these.
/// </summary>
/// <param name="What">In the format's own word, such as <c>WaveMark</c>.</param>
/// <param name="Read">Works only while the file is open.</param>
internal sealed record Channel(string Name, ChannelKind Kind, string What, long Count, Func<ChannelData> Read)
{
    /// <summary>Other names that it answers to, such as its title, its number or the last part of its path.</summary>
    public string[] Aliases { get; init; } = [];

    /// <summary>The names of the matrix, cell array or table that it is part of.</summary>
    public string[] Groups { get; init; } = [];

    /// <summary>As the file spells it.</summary>
    public string? Unit { get; init; }

    public double? RateHz { get; init; }

    /// <summary>The axis that the file's description gives it.</summary>
    public Axis? Axis { get; init; }

    /// <summary>What a sorter or its curator called the unit, such as <c>noise</c>.</summary>
    public string? Label { get; init; }

    /// <summary>Its events carry codes.</summary>
    public bool IsCoded { get; init; }

    /// <summary>For a channel that serves as another's times: the flag that picks it or makes it.</summary>
    public TimeFlags FoundBy { get; init; }

    public string[] Names => [Name, .. Aliases];

    /// <summary>It could be a trace.</summary>
    public bool IsSampled => Kind is ChannelKind.Trace or ChannelKind.Numbers && Count > 1;

    public static Channel Other(string name, string what) => new(name, ChannelKind.Other, what, 0, () => new([]));
}

/// <param name="Values">Times, or samples with the file's scale and offset applied.</param>
internal sealed record ChannelData(IReadOnlyList<double> Values)
{
    /// <summary>Of a trace's samples.</summary>
    public IReadOnlyList<double>? TimesS { get; init; }

    /// <summary>Each event's marker code.</summary>
    public IReadOnlyList<double>? Codes { get; init; }

    /// <summary>The spans in which events were not recorded. The last may never end.</summary>
    public IReadOnlyList<(double FromS, double ToS)> Pauses { get; init; } = [];
}

/// <summary>A binary file, as the channels that it holds.</summary>
/// <param name="Format">Such as <c>Spike2</c>.</param>
internal sealed record ChannelFile(string Format, IReadOnlyList<Channel> Channels)
{
    public HeadMount Mount { get; init; } = HeadMount.Aligned;

    /// <inheritdoc cref="RawTrace.IsRigs"/>
    public bool IsRigs { get; init; }

    /// <summary>
    /// The channel or group of channels that has a name. An exact match wins over one of another case.
    /// </summary>
    public List<Channel> Find(string name)
    {
        Func<Channel, string[]>[] namings =
            [channel => [channel.Name], channel => channel.Aliases, channel => channel.Groups];
        var matches =
            from comparer in (StringComparer[])[StringComparer.Ordinal, StringComparer.OrdinalIgnoreCase]
            from naming in namings
            select Channels.Where(channel => naming(channel).Contains(name.Trim(), comparer)).ToList();
        return matches.FirstOrDefault(found => found.Count > 0) ?? [];
    }

    /// <summary>The names of the channels of some kinds, for a message.</summary>
    public string Choices(params ChannelKind[] kinds) =>
        Channels.Where(channel => channel.Count > 1 && kinds.Contains(channel.Kind)).ToList() is [_, ..] usable
            ? $"It has {ImportNotes.List(usable.Select(channel => channel.Name))}; `rig import` lists what each holds"
            : "It has nothing of that kind; `rig import` lists what it holds";
}
