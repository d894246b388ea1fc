using System.Globalization;
using PureHDF;
using Rig.Data.Importing.Channels;
using Rig.Data.Importing.Hdf5;
using Rig.Data.Importing.Text;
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

        var main = new NwbUnits(file, "units", notes).Channels();
        var rest = Homes.Where(file.Root.LinkExists).SelectMany(home => Walk(file.Root.Get(home), home, depth: 0));

        // Beside the main table, another is usually an earlier sorting of the same spikes, and is read only by name.
        var others = rest.Select(
            one => main.Count > 0 && one.Kind == ChannelKind.Spikes ? one with { Kind = ChannelKind.Events } : one);
        return new ChannelFile("NWB", [.. main, .. others])
        {
            Mount = new HeadMount(MountDeg("pitch"), MountDeg("roll"), MountDeg("yaw")),
            IsRigs = file.Numbers($"acquisition/{NwbLayout.Mount}/pitch_deg") is not null,
        };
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
        if (Part("spike_times") is not null && Part("spike_times_index") is not null)
        {
            return new NwbUnits(file, path, notes).Channels();
        }

        if (Part("data") is not { } data || (Part("timestamps") ?? Part("starting_time")) is not { } clock)
        {
            return [.. children.SelectMany(child => Walk(child, $"{path}/{LabelColumn.Clean(child.Name)}", depth + 1))];
        }

        var frame = file.Texts(Part("reference_frame"))?[0];
        string?[] descriptions = [Hdf5Input.Text(group, "description"), frame, Hdf5Input.Text(group, "comments")];
        return Series(path, data, clock, Part("channel_conversion"), descriptions);
    }

    private List<Channel> Series(
        string path, IH5Dataset data, IH5Dataset clock, IH5Dataset? factors, string?[] descriptions)
    {
        var (name, shape) = (path[(path.LastIndexOf('/') + 1)..], data.Space.Dimensions);
        if (!Hdf5Input.HoldsNumbers(data) || shape is not ([_] or [_, > 0 and <= MaxColumns]))
        {
            return [Channel.Other(path, $"a series of {string.Join(" by ", shape)} values")];
        }

        var columns = shape is [_, var width] ? (int)width : 1;
        var axes = descriptions.Prepend(name).Select(text => DescribedAxes.In(text, columns))
            .FirstOrDefault(found => found is not null);
        var rateHz = clock.Name == "timestamps" ? null : Hdf5Input.Number(clock, "rate");
        var timesS = new Lazy<IReadOnlyList<double>>(() => TimesS(path, clock, rateHz, (int)shape[0]));
        var count = (long)Math.Min(shape[0], long.MaxValue);
        var unit = Hdf5Input.Text(data, "unit");
        if (columns == 1)
        {
            // One column that only mentions an axis may be anything: an eye's pitch, or a motor's current.
            var isHeads = name.Contains("head", StringComparison.OrdinalIgnoreCase);
            return [Column(path, 0) with { Aliases = [$"/{path}", name], Axis = isHeads ? axes?[0] : null }];
        }

        return [.. Enumerable.Range(0, columns).Select(i => Column($"{path}:{i + 1}", i) with
        {
            Aliases = [$"/{path}:{i + 1}", $"{name}:{i + 1}", $"{name}[{i}]", $"{path}[{i}]"],
            Groups = [path, $"/{path}", name],
            Axis = axes?[i],
        })];

        Channel Column(string title, int index)
        {
            ChannelData Read() => new(Values(data, index, factors)) { TimesS = timesS.Value };
            return new Channel(title, ChannelKind.Trace, "series", count, Read) { Unit = unit, RateHz = rateHz };
        }
    }

    private Computed Values(IH5Dataset data, int column, IH5Dataset? factors)
    {
        var stored = file.Numbers(data, data.Space.Rank == 2 ? (1, column) : null);
        var (conversion, offset) = (Hdf5Input.Number(data, "conversion") ?? 1, Hdf5Input.Number(data, "offset") ?? 0);
        conversion *= factors is null ? 1
            : file.Numbers(factors) is var each && column < each.Count ? each[column]
            : throw new InvalidDataException("a series has fewer channel_conversion factors than channels");
        return double.IsNormal(conversion) && double.IsFinite(offset)
            ? new Computed(stored.Count, row => conversion * stored[row] + offset)
            : throw new InvalidDataException($"a series has a conversion of {conversion} and an offset of {offset}");
    }

    private IReadOnlyList<double> TimesS(string path, IH5Dataset clock, double? rateHz, int count)
    {
        var stored = file.Numbers(clock);
        if (StatedUnit.Of(Dimension.Time, Hdf5Input.Text(clock, "unit")) is { } unit && unit != Measure.Seconds)
        {
            throw notes.Error(
                $"the times of {path} are marked as {unit.Name}, but NWB allows only seconds. Correct the file.");
        }

        return clock.Name == "timestamps" ? stored
            : stored is [var startS] && rateHz is > 0 and var hz ? new Computed(count, row => startS + row / hz)
            : throw new InvalidDataException($"{path} has neither timestamps nor a rate");
    }
}
