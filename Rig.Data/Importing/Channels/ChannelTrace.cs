using Rig.Data.Importing.Checks;
using Rig.Data.Importing.Text;
using Rig.Models.Geometry;

namespace Rig.Data.Importing.Channels;

/// <summary>Picks the channel of each axis in a binary file, and brings them onto one set of times.</summary>
internal sealed class ChannelTrace(ChannelFile file, ImportSettings settings, ImportNotes notes)
{
    private string Choices => file.Choices(ChannelKind.Trace, ChannelKind.Numbers);

    /// <summary>The channels whose names or descriptions say that they hold an axis.</summary>
    public static List<Channel> Likely(ChannelFile file, Axis axis)
    {
        var named = file.Channels.Where(channel =>
            channel.IsSampled && (channel.Axis == axis || Match(channel, ColumnSpec.Of(axis)) is not null)).ToList();
        return named.FindAll(channel => UnitOf(channel, axis) is not { IsUsable: false }) is [_, ..] usable
            ? usable
            : named;
    }

    public static Measure? UnitOf(Channel channel, Axis axis) => UnitOf(channel, ColumnSpec.Of(axis));

    public RawTrace Read()
    {
        var picks = Axes.Recorded.ToArray()
            .Where(axis => settings.SourceOf(axis) is not (null or ImportSettings.NoChannel))
            .ToDictionary(axis => axis, Chosen);
        foreach (var axis in Axes.Recorded.ToArray().Where(axis => settings.SourceOf(axis) is null))
        {
            switch (Likely(file, axis).Except(picks.Values).ToList())
            {
                case [var only]:
                    picks[axis] = only;
                    break;
                case [_, _, ..] rivals when axis != Axis.Sled:
                    throw notes.Error(
                        $"{ImportNotes.List(rivals.Select(rival => rival.Name))} could each be {axis.Name()}. "
                        + $"Say which with --{axis.Name()}-from.");
            }
        }

        var free = file.Channels.Where(channel => channel.IsSampled).Except(picks.Values).ToList();
        var sensors = (from sensor in ColumnSpec.Sensors
                       from channel in free.Where(channel => Match(channel, sensor.Spec) is not null).Take(1)
                       select (sensor.Sense, sensor.Component, sensor.Spec, Channel: channel)).ToList();
        if (picks.Count + sensors.Count == 0)
        {
            throw notes.Error(
                $"nothing in this {file.Format} file is named as pitch, roll or yaw. Say which channel has each "
                + $"with --pitch-from, --roll-from or --yaw-from. {Choices}.");
        }

        var loaded = picks.Values.Union(sensors.Select(one => one.Channel)).ToDictionary(channel => channel, Load);
        var finest = loaded.Values.MaxBy(each => each.Times.Count)!;

        // An acquisition board takes its channels in turn, and each may have a rate of its own.
        IReadOnlyList<double> Values(Channel channel) => loaded[channel].At(finest.Times, finest.Scale);
        List<RawAxis> axes =
        [
            .. picks.OrderBy(pick => pick.Key).Select(pick =>
                new RawAxis(pick.Key, pick.Value.Name, UnitOf(pick.Value, pick.Key), Values(pick.Value))),
        ];
        if (axes.Count > 0)
        {
            notes.Note($"{string.Join(", ", axes.Select(each => $"{each.Axis.Name()} from {each.Name}"))}.");
        }

        var unused = file.Channels.Where(channel => channel.IsSampled).Except(loaded.Keys);
        return new RawTrace(finest.Times, finest.Scale.AlsoUsing(loaded.Values.Select(one => one.Scale.Uses)), axes)
        {
            Sensors = sensors.ConvertAll(one => new RawSensor(
                one.Sense, one.Component, one.Channel.Name, UnitOf(one.Channel, one.Spec), Values(one.Channel))),
            Mount = file.Mount,
            IsRigs = file.IsRigs,
            Unused = [.. unused.Select(channel => channel.Name)],
        };
    }

    private static Measure? UnitOf(Channel channel, ColumnSpec spec) =>
        StatedUnit.Of(spec.Dimension, channel.Unit) ?? Match(channel, spec)?.Unit
        ?? channel.Names.Concat(channel.Groups).Select(name => StatedUnit.AtEnd(spec.Dimension, name))
            .FirstOrDefault(unit => unit is not null);

    private static Column? Match(Channel channel, ColumnSpec spec) =>
        channel.Names.Select(name => spec.Match(name, 0)).FirstOrDefault(column => column is not null);

    private Channel Chosen(Axis axis)
    {
        var (name, flag) = (settings.SourceOf(axis)!, $"--{axis.Name()}-from");
        var found = file.Find(name) is [_, ..] plain ? plain : file.Find($"-{name}");
        var described = found.FindAll(channel => channel.Axis == axis);
        return (described.Count == 1 ? described : found) switch
        {
            [var only] when only.IsSampled => only,
            [var only] => throw notes.Error($"{flag} names {only.Name}, which is not a sampled trace: {only.What}, "
                + $"with {ImportNotes.Count(only.Count, "value")}. {Choices}."),
            [] => throw notes.Error($"{flag} {ImportNotes.Quote(name)} names nothing in the file. {Choices}."),
            var several => throw notes.Error($"{flag} {ImportNotes.Quote(name)} names several things. "
                + $"Name one of {ImportNotes.List(several.Select(channel => channel.Name))}."),
        };
    }

    private Sampled Load(Channel channel) => ChannelTimes.Load(channel, file, settings, notes);
}
