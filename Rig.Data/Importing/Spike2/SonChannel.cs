using System.Buffers.Binary;
using System.Text;

namespace Rig.Data.Importing.Spike2;

/// <summary>The kinds of channel, by their numbers in a file.</summary>
internal enum SonKind : byte
{
    Unused,
    Waveform,
    FallingEvent,
    RisingEvent,
    Level,
    Marker,
    WaveMark,
    RealMark,
    TextMark,
    RealWave,
}

/// <summary>A run of one channel's items.</summary>
/// <param name="Offset">Of the first item in the file.</param>
internal readonly record struct SonBlock(long Offset, int Items, int FirstTick, int LastTick);

/// <summary>One entry of the table of channels in a Spike2 file.</summary>
/// <param name="Number">From 1, as Spike2 shows it.</param>
internal sealed record SonChannel(int Number, byte[] Entry)
{
    public const int EntryBytes = 140;

    /// <summary>At a scale of 1, the 16 bits span ±5 V.</summary>
    private const double CountsPerUnit = 6553.6;

    public List<SonBlock> Blocks { get; } = [];

    public SonKind Kind => (SonKind)Entry[122];

    public string Title => Text(108, room: 9);

    public string Unit => Text(132, room: 5);

    public int FirstBlock => BinaryPrimitives.ReadInt32LittleEndian(Entry.AsSpan(6));

    public bool IsWaveform => Kind is SonKind.Waveform or SonKind.RealWave;

    /// <summary>A level channel holds only the times of changes, and says which way the first one goes.</summary>
    public bool StartsLow => Entry[124] != 0;

    public double Gain => BinaryPrimitives.ReadSingleLittleEndian(Entry.AsSpan(124)) / CountsPerUnit;

    public double Offset => BinaryPrimitives.ReadSingleLittleEndian(Entry.AsSpan(128));

    public long Items => Blocks.Sum(block => (long)block.Items);

    public int ItemBytes => Kind switch
    {
        SonKind.Waveform => sizeof(short),
        SonKind.Marker => 8,
        SonKind.WaveMark or SonKind.RealMark or SonKind.TextMark => 8 + Word(16),
        _ => sizeof(int),
    };

    /// <summary>Version 9 allows files so long that the count needs a second word.</summary>
    public long BlockCount(int version) => Word(14) + (version >= 9 ? (long)Word(20) << 16 : 0);

    /// <summary>Before version 6, a waveform's interval was counted in conversions.</summary>
    public long TicksPerSample(int version, int ticksPerConversion) =>
        version < 6 ? (long)Word(138) * ticksPerConversion : BinaryPrimitives.ReadInt32LittleEndian(Entry.AsSpan(102));

    private int Word(int at) => BinaryPrimitives.ReadUInt16LittleEndian(Entry.AsSpan(at));

    private string Text(int at, int room) =>
        Importing.Text.LabelColumn.Clean(Encoding.Latin1.GetString(Entry, at + 1, Math.Min(Entry[at], room)));
}
