using System.Text;

namespace Rig.Data.Importing.Matlab;

/// <summary>
/// Reads the files that MATLAB saves by default (-v6 and -v7), and that Spike2 and SciPy write. Numbers are only
/// located, and are read when they are asked for.
/// </summary>
internal sealed class Mat5File(Stream stream, ImportNotes notes) : IDisposable
{
    private const int HeaderBytes = 128;
    private const int TagBytes = 8;
    private const int MaxDepth = 12;
    private const int MaxTextBytes = 1 << 16;
    private const uint ComplexFlag = 0x800;

    private readonly SizeLimits _limits = new(stream.Length, notes);
    private readonly List<MatElement> _elements = [];
    private int _items;

    private enum Stored : uint
    {
        Int8 = 1, UInt8, Int16, UInt16, Int32, UInt32, Single, Double = 9, Int64 = 12, UInt64, Matrix, Compressed, Utf8,
        Utf16, Utf32,
    }

    private enum Class : byte
    {
        Cell = 1, Struct, Object, Char, Sparse, Double, Single, Int8, UInt64 = 15, Opaque = 17,
    }

    public List<(string Name, MatValue Value)> Variables()
    {
        var header = new byte[HeaderBytes];
        stream.ReadExactly(header);
        var isBigEndian = header.AsSpan().EndsWith("MI"u8);
        var variables = new List<(string Name, MatValue Value)>();
        using var outer = new MatElement(stream, 0, isCompressed: false, isBigEndian) { Position = HeaderBytes };
        while (outer.Position < stream.Length)
        {
            var start = outer.Position;
            var (type, bytes) = ((Stored)outer.ReadWord(), outer.ReadWord());
            outer.Position += bytes <= stream.Length - outer.Position
                ? bytes
                : throw new InvalidDataException("it ends too soon");
            var isCompressed = type == Stored.Compressed;
            var element = new MatElement(stream, isCompressed ? start + TagBytes : start, isCompressed, isBigEndian);
            _elements.Add(element);
            var tag = ReadTag(element, long.MaxValue);
            _limits.ClaimBytes("its variables", tag.Bytes);
            variables.Add(ReadMatrix(element, tag, depth: 0));
            element.Verify(tag.Start + tag.Bytes);
        }

        // The one with no name holds the insides of objects.
        return variables.FindAll(variable => variable.Name.Length > 0);
    }

    public void Dispose() => _elements.ForEach(element => element.Dispose());

    private static Tag ReadTag(MatElement element, long end)
    {
        // Up to four bytes of data share the tag's eight.
        var first = element.ReadWord();
        var isSmall = first >> 16 != 0;
        var bytes = isSmall ? first >> 16 : element.ReadWord();
        var padded = isSmall ? sizeof(uint) : (bytes + 7L) & ~7L;
        return bytes <= padded && element.Position + bytes <= end
            ? new Tag((Stored)(first & 0xFFFF), bytes, element.Position, element.Position + padded)
            : throw new InvalidDataException("a part of a variable is larger than the whole");
    }

    private static PackedType Packed(Stored type) => type switch
    {
        Stored.Int8 => new('i', 1),
        Stored.Int16 => new('i', 2),
        Stored.Int32 => new('i', 4),
        Stored.Int64 => new('i', 8),
        Stored.UInt8 or Stored.Utf8 => new('u', 1),
        Stored.UInt16 or Stored.Utf16 => new('u', 2),
        Stored.UInt32 or Stored.Utf32 => new('u', 4),
        Stored.UInt64 => new('u', 8),
        Stored.Single => new('f', 4),
        Stored.Double => new('f', 8),
        _ => throw new InvalidDataException("a variable holds data of no known type"),
    };

    /// <summary>MATLAB stores numbers in the smallest type that holds them, whatever their class.</summary>
    private static Spool<double> Numbers(MatElement element, Tag tag, long first, long count, long stride = 1)
    {
        var type = Packed(tag.Type) with { IsBigEndian = element.IsBigEndian };
        var (values, size) = (new Spool<double>(), type.Bytes);
        var perBlock = Math.Max(1, Math.Min(count, (1 << 16) / (size * stride)));
        var block = new byte[((perBlock - 1) * stride + 1) * size];
        while (values.Count < count)
        {
            var taken = Math.Min(perBlock, count - values.Count);
            element.Position = tag.Start + (first + values.Count * stride) * size;
            element.Read(block.AsSpan(0, (int)((taken - 1) * stride + 1) * size));
            for (var i = 0; i < taken; i++)
            {
                values.Add(type.Decode(block.AsSpan((int)(i * stride) * size, size)));
            }
        }

        return values;
    }

    /// <summary>The next element, which is a short one such as a name or a list of dimensions.</summary>
    private static double[] ReadShort(MatElement element, long end)
    {
        var tag = ReadTag(element, end);
        double[] values = tag.Bytes <= MaxTextBytes
            ? [.. Numbers(element, tag, 0, tag.Bytes / Packed(tag.Type).Bytes)]
            : throw new InvalidDataException("a name is far too long");
        element.Position = tag.Next;
        return values;
    }

    private static string TextOf(IEnumerable<double> codes) =>
        Text.LabelColumn.Clean(string.Concat(codes.TakeWhile(code => code != 0).Select(code => (char)(int)code)));

    private static MatValue ReadText(MatElement element, Tag tag, double[] shape)
    {
        if (shape[0] > 1 || tag.Bytes > MaxTextBytes)
        {
            return new MatOther("text");
        }

        var codes = Numbers(element, tag, 0, tag.Bytes / Packed(tag.Type).Bytes);
        return new MatText(tag.Type == Stored.Utf8
            ? Text.LabelColumn.Clean(Encoding.UTF8.GetString([.. codes.Select(code => (byte)code)]))
            : TextOf(codes));
    }

    private (string Name, MatValue Value) ReadMatrix(MatElement element, Tag whole, int depth)
    {
        _limits.CheckItems(++_items);
        if (whole.Type != Stored.Matrix)
        {
            throw new InvalidDataException("a variable does not start as one");
        }

        var variable = whole.Bytes == 0
            ? ("", MatMatrix.Empty)
            : ReadContents(element, whole.Start + whole.Bytes, depth);
        element.Position = whole.Next;
        return variable;
    }

    private (string Name, MatValue Value) ReadContents(MatElement element, long end, int depth)
    {
        var flags = ReadShort(element, end) is [var word, ..] ? (uint)word : 0;
        var kind = (Class)flags;
        var shape = kind == Class.Opaque ? [1, 1] : ReadShort(element, end);
        var name = TextOf(ReadShort(element, end));
        var count = shape.Length >= 2 && shape.All(length => length >= 0)
            ? shape.Aggregate((product, length) => product * length)
            : throw new InvalidDataException($"{name} has impossible dimensions");
        return (name, kind switch
        {
            Class.Cell or Class.Struct when depth == MaxDepth => new MatOther("nested too deeply"),
            Class.Cell => new MatCells([.. Each(count).Select(_ => Next())]),
            Class.Struct => ReadStructs(),
            Class.Char => count == 0 ? new MatText("") : ReadText(element, ReadTag(element, end), shape),
            Class.Sparse => new MatOther("a sparse matrix"),
            < Class.Double or > Class.UInt64 => MatOther.Object,
            _ when (flags & ComplexFlag) != 0 => new MatOther("complex"),
            _ when shape.Skip(2).Any(length => length != 1) =>
                new MatOther($"an array of {string.Join(" by ", shape.Select(length => $"{length}"))} values"),
            _ when count == 0 => MatMatrix.Empty,
            _ => Locate(element, ReadTag(element, end), name, (long)shape[0], (long)shape[1], kind >= Class.Int8),
        });

        MatValue Next() => ReadMatrix(element, ReadTag(element, end), depth + 1).Value;

        MatStructs ReadStructs()
        {
            var width = ReadShort(element, end) is [>= 1 and var length] ? (int)Math.Min(length, MaxTextBytes) : 1;
            string[] fields = [.. ReadShort(element, end).Chunk(width).Select(TextOf)];
            Dictionary<string, MatValue> ReadOne() =>
                fields.Select(field => (Name: field, Value: Next())).DistinctBy(field => field.Name).ToDictionary();
            return new MatStructs([.. Each(fields.Length == 0 ? 0 : count).Select(_ => ReadOne())]);
        }
    }

    private IEnumerable<int> Each(double count)
    {
        _limits.CheckItems(count);
        return Enumerable.Range(0, (int)count);
    }

    private MatMatrix Locate(MatElement element, Tag tag, string name, long rows, long columns, bool isInteger)
    {
        if ((double)rows * columns * Packed(tag.Type).Bytes != tag.Bytes)
        {
            throw new InvalidDataException($"{name} claims {rows} by {columns} values, but has {tag.Bytes} bytes");
        }

        // Reading a scalar later would mean unpacking all that comes before it again.
        if (rows * columns == 1 && Numbers(element, tag, 0, 1)[0] is var value)
        {
            return new MatMatrix(1, 1, isInteger, _ => [value], _ => [value]);
        }

        return new MatMatrix(
            rows, columns, isInteger, column => Read(column * rows, rows, 1), row => Read(row, columns, rows));

        Spool<double> Read(long first, long count, long stride) =>
            Numbers(element, tag, first, _limits.ClaimValues(name.Length > 0 ? name : "a variable", count), stride);
    }

    /// <param name="Start">Of its data.</param>
    /// <param name="Next">Where the following element starts.</param>
    private readonly record struct Tag(Stored Type, long Bytes, long Start, long Next);
}
