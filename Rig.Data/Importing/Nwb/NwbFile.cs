using System.Globalization;
using PureHDF;
using Rig.Data.Importing.Channels;
using Rig.Data.Importing.Hdf5;
using Rig.Models.Geometry;

namespace Rig.Data.Importing.Nwb;

/// <summary>The units and the time series of anyone's NWB 2 file.</summary>
internal sealed class NwbFile(Hdf5Input file, ImportNotes notes)
{
    private const int MaxDepth = 6;

    /// <summary>A series with more columns is an array of electrodes or an image.</summary>
    private const int MaxColumns = 16;

    private static readonly string[] Homes = ["acquisition", "processing", "stimulus", "analysis"];

    private int _groups;

    public ChannelFile Open()
    {
        if (file.Texts(file.Find(NwbLayout.Keywords))?.Contains(NwbLayout.SimulatedKeyword) == true)
        {
            notes.Simulated = true;
            notes.Note("marked as SIMULATED data.");
        }

        if (file.Texts(file.Find("session_start_time")) is [var text]
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out var start))
        {
            notes.StartTime = start;
        }

        var series = Homes.Where(file.Root.LinkExists).SelectMany(home => Walk(file.Root.Get(home), home, depth: 0));
        return new ChannelFile("NWB", [.. new NwbUnits(file, notes).Channels(), .. series])
        {
            Mount = new HeadMount(MountDeg("pitch"), MountDeg("roll"), MountDeg("yaw")),
        };
    }

    /// <summary>NWB has no field for what a column is, so the words of a description are all that can say.</summary>
    private static Axis[]? AxesIn(string? description, int columns)
    {
        var axes = ((Axis[])[Axis.Pitch, Axis.Roll, Axis.Yaw])
            .Select(axis => (Axis: axis, At: description?.IndexOf(axis.Name(), StringComparison.OrdinalIgnoreCase)
                ?? -1))
            .Where(word => word.At >= 0)
            .OrderBy(word => word.At)
            .ToArray();
        return axes.Length == columns ? Array.ConvertAll(axes, word => word.Axis) : null;
    }

    private double MountDeg(string axis) => file.Numbers($"acquisition/{NwbLayout.Mount}/{axis}_deg") switch
    {
        null => 0,
        [var deg] when double.IsFinite(deg) => deg,
        _ => throw new InvalidDataException($"{NwbLayout.Mount} is not one pose"),
    };

    private List<Channel> Walk(IH5Object item, string path, int depth)
    {
        if (item is not IH5Group group || depth > MaxDepth)
        {
            return [];
        }

        file.Limits.CheckItems(++_groups);
        var children = file.Children(group);
        IH5Dataset? Part(string name) => children.Find(child => child.Name == name) as IH5Dataset;
        return Part("data") is { } data && (Part("timestamps") ?? Part("starting_time")) is { } clock
            ? Series(path, data, clock, [Hdf5Input.Text(group, "description"), file.Texts(Part("reference_frame"))?[0],
                Hdf5Input.Text(group, "comments")])
            : [.. children.SelectMany(child => Walk(child, $"{path}/{Text.LabelColumn.Clean(child.Name)}", depth + 1))];
    }

    private List<Channel> Series(string path, IH5Dataset data, IH5Dataset clock, string?[] descriptions)
    {
        var (name, shape) = (path[(path.LastIndexOf('/') + 1)..], data.Space.Dimensions);
        if (!Hdf5Input.HoldsNumbers(data) || shape is not ([_] or [_, > 0 and <= MaxColumns]))
        {
            return [Channel.Other(path, $"a series of {string.Join(" by ", shape)} values")];
        }

        var columns = shape is [_, var width] ? (int)width : 1;
        var axes = descriptions.Prepend(name).Select(text => AxesIn(text, columns))
            .FirstOrDefault(found => found is not null);
        var rateHz = clock.Name == "timestamps" ? null : Hdf5Input.Number(clock, "rate");
        var timesS = new Lazy<IReadOnlyList<double>>(() => TimesS(path, clock, rateHz, (int)shape[0]));
        string[] names = [path, $"/{path}", name];
        return [.. Enumerable.Range(0, columns).Select(column =>
        {
            var (suffix, count) = (columns == 1 ? "" : $":{column + 1}", (long)Math.Min(shape[0], long.MaxValue));
            return new Channel(path + suffix, ChannelKind.Trace, "series", count, () =>
                new(Values(data, column)) { TimesS = timesS.Value })
            {
                Aliases = columns == 1
                    ? names[1..]
                    : [$"/{path}{suffix}", name + suffix, $"{name}[{column}]", $"{path}[{column}]"],
                Groups = columns == 1 ? [] : names,
                Unit = Hdf5Input.Text(data, "unit"),
                RateHz = rateHz,
                Axis = columns == 1 && !name.Contains("head", StringComparison.OrdinalIgnoreCase)
                    ? null
                    : axes?[column],
            };
        })];
    }

    private Computed Values(IH5Dataset data, int column)
    {
        var stored = file.Numbers(data, data.Space.Rank == 2 ? (1, column) : null);
        var (conversion, offset) = (Hdf5Input.Number(data, "conversion") ?? 1, Hdf5Input.Number(data, "offset") ?? 0);
        return double.IsNormal(conversion) && double.IsFinite(offset)
            ? new Computed(stored.Count, row => conversion * stored[row] + offset)
            : throw new InvalidDataException($"a series has a conversion of {conversion} and an offset of {offset}");
    }

    private IReadOnlyList<double> TimesS(string path, IH5Dataset clock, double? rateHz, int count)
    {
        var stored = file.Numbers(clock);
        if (StatedUnit.Of(Quantity.Time, Hdf5Input.Text(clock, "unit")) is { } unit && unit != Measure.Seconds)
        {
            throw notes.Error(
                $"the times of {path} are marked as {unit.Name}, but NWB allows only seconds. Correct the file.");
        }

        return clock.Name == "timestamps" ? stored
            : stored is [var startS] && rateHz is > 0 and var hz ? new Computed(count, row => startS + row / hz)
            : throw new InvalidDataException($"{path} has neither timestamps nor a rate");
    }
}
