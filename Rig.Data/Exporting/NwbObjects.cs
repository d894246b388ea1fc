using PureHDF;

namespace Rig.Data.Exporting;

/// <summary>
/// The building blocks of NWB 2.7. Every value gets a dataset of its own, because PureHDF writes an object that is
/// used twice as a hard link, which pynwb cannot read.
/// </summary>
internal static class NwbObjects
{
    public const string Core = "core";
    public const string CommonNamespace = "hdmf-common";

    /// <summary>The enumeration that h5py reads as a Boolean.</summary>
    public enum Flag : byte
    {
        FALSE,
        TRUE,
    }

    public static Flag ToFlag(bool value) => value ? Flag.TRUE : Flag.FALSE;

    public static T Typed<T>(T item, string space, string type) where T : H5Object
    {
        item.Attributes["namespace"] = space;
        item.Attributes["neurodata_type"] = type;
        item.Attributes["object_id"] = Guid.NewGuid().ToString();
        return item;
    }

    /// <summary>Adds a dataset for each text that is known.</summary>
    public static T WithTexts<T>(this T group, params (string Name, string? Text)[] texts) where T : H5Group
    {
        foreach (var (name, text) in texts.Where(entry => !string.IsNullOrEmpty(entry.Text)))
        {
            group[name] = new H5Dataset(Storable(text!));
        }

        return group;
    }

    /// <summary>HDF5 ends a text at its first NUL.</summary>
    public static string Storable(string text) => text.Replace('\0', ' ');

    /// <summary>The values are given row after row.</summary>
    public static H5Dataset Rows(double[] values, int width) =>
        new(values, fileDims: width == 1 ? null : [(ulong)(values.Length / width), (ulong)width]);

    /// <param name="frame">What 0 means. With it the series is a spatial one.</param>
    public static H5Group Series(string description, string? frame, string unit, H5Dataset data, H5Dataset timesS)
    {
        data.Attributes = new() { ["unit"] = unit, ["conversion"] = 1.0, ["offset"] = 0.0, ["resolution"] = -1.0 };
        timesS.Attributes = new() { ["interval"] = 1, ["unit"] = "seconds" };
        var series = new H5Group
        {
            ["data"] = data,
            ["timestamps"] = timesS,
            Attributes = new()
            {
                ["description"] = description,
                ["comments"] = "Where the timestamps jump, samples were lost and the position is unknown.",
            },
        };
        return frame is null
            ? Typed(series, Core, "TimeSeries")
            : Typed(series.WithTexts(("reference_frame", frame)), Core, "SpatialSeries");
    }
}
