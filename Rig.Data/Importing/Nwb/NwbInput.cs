using PureHDF;
using Rig.Data.Common;
using Rig.Data.Importing.Text;

namespace Rig.Data.Importing.Nwb;

/// <summary>Reads the datasets of an NWB file, whatever types its writer chose, and reports a damaged one as bad input.</summary>
internal sealed class NwbInput(IH5Group root, long fileBytes)
{
    /// <summary>The most that deflate can shrink data by.</summary>
    private const int MaxCompression = 1032;

    private const int MaxValues = 1 << 28;

    public static T Read<T>(Stream stream, ImportNotes notes, Func<NwbInput, T> read)
    {
        try
        {
            using var file = H5File.Open(new GuardedStream(stream), leaveOpen: true);
            var input = new NwbInput(file, stream.Length);
            if (input.Texts(NwbLayout.Keywords)?.Contains(NwbLayout.SimulatedKeyword) == true)
            {
                notes.Note("marked as SIMULATED data.");
            }

            return read(input);
        }
        catch (Exception error) when (error is not BadInputException)
        {
            // PureHDF throws every kind of exception at a damaged file, plain Exception included.
            throw notes.Error($"cannot read this HDF5 file: {Spelling.Printable(error.Message).TrimEnd('.')}. It is damaged, cut short or stored in a rare way. Copy it again, or save the data as CSV.");
        }
    }

    /// <summary>Row after row; null if there is no such dataset.</summary>
    public double[]? Numbers(string path) => Find(path) is not { } dataset ? null : CountOf(dataset) == 0 ? [] : (dataset.Type.Class, dataset.Type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, 8) => dataset.Read<double[]>(),
        (H5DataTypeClass.FloatingPoint, 4) => Widen<float>(dataset),
        (H5DataTypeClass.FixedPoint, 1) => dataset.Type.FixedPoint.IsSigned ? Widen<sbyte>(dataset) : Widen<byte>(dataset),
        (H5DataTypeClass.FixedPoint, 2) => dataset.Type.FixedPoint.IsSigned ? Widen<short>(dataset) : Widen<ushort>(dataset),
        (H5DataTypeClass.FixedPoint, 4) => dataset.Type.FixedPoint.IsSigned ? Widen<int>(dataset) : Widen<uint>(dataset),
        (H5DataTypeClass.FixedPoint, 8) => dataset.Type.FixedPoint.IsSigned ? Widen<long>(dataset) : Widen<ulong>(dataset),
        _ => throw new InvalidDataException($"{path} does not hold numbers"),
    };

    /// <summary>Null if there is no such dataset, or it does not hold text.</summary>
    public string[]? Texts(string path) => Find(path) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } dataset && CountOf(dataset) > 0
        ? Array.ConvertAll(dataset.Read<string?[]>(), text => LabelColumn.Clean(text ?? ""))
        : null;

    /// <summary>Each row's share of a ragged column, whose entries are <paramref name="width"/> numbers each.</summary>
    public double[][]? Ragged(string path, int width = 1)
    {
        if (Numbers(path) is not { } values)
        {
            return null;
        }

        double[] ends = [0, .. Numbers($"{path}_index") ?? throw new InvalidDataException($"{path} has no index")];
        return ends[^1] * width == values.Length && ends.Zip(ends.Skip(1)).All(row => row.First <= row.Second)
            ? [.. ends.Zip(ends.Skip(1), (from, to) => values[((int)from * width)..((int)to * width)])]
            : throw new InvalidDataException($"{path} does not match its index");
    }

    private static double[] Widen<T>(IH5Dataset dataset) where T : System.Numerics.INumber<T> => Array.ConvertAll(dataset.Read<T[]>(), double.CreateChecked);

    private IH5Dataset? Find(string path) => root.LinkExists(path) ? root.Get(path) as IH5Dataset : null;

    private double CountOf(IH5Dataset dataset)
    {
        var count = dataset.Space.Dimensions.Aggregate(1.0, (product, length) => product * length);
        var maxBytes = dataset.Layout.Class == H5DataLayoutClass.Chunked ? MaxCompression * fileBytes : fileBytes;
        return count <= MaxValues && count * dataset.Type.Size <= maxBytes ? count : throw new InvalidDataException($"{dataset.Name} claims {count} values");
    }
}
