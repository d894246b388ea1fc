using Rig.Data.Importing.Channels;

namespace Rig.Data.Importing.Matlab;

/// <summary>Reads the struct that Spike2 makes of a channel when it exports to MATLAB.</summary>
internal sealed class Spike2Struct(Dictionary<string, MatValue> fields)
{
    private static readonly string[] OwnFields = ["title", "resolution", "interval", "codes"];
    private static readonly string[] AllFields =
    [
        .. OwnFields, "comment", "length", "times", "values", "scale", "offset", "units", "start", "level", "items",
        "traces", "trigger", "text",
    ];

    private static readonly string[] WaveMarkFields = ["traces", "trigger", "interval"];

    private MatMatrix? Times => Matrix("times");

    private MatMatrix? Values => Matrix("values");

    private MatMatrix? Codes => Matrix("codes") ?? Matrix("level");

    private string[] Aliases => Words("title") is { Length: > 0 } title ? [title] : [];

    /// <summary>Other structs may have a title and times too, so few fields beyond Spike2's own are allowed.</summary>
    private bool IsSpike2s => OwnFields.Any(fields.ContainsKey) && fields.All(other => AllFields.Contains(other.Key)
        || (other.Value is not MatMatrix { Count: > 1 } && AllFields.Count(fields.ContainsKey) > 3));

    /// <summary>Null for any other struct.</summary>
    public Channel? AsChannel(string name)
    {
        if (!IsSpike2s)
        {
            return null;
        }

        if (Codes is null && Values is { } values)
        {
            return values.IsVector && Scalar("interval") is > 0 and var stepS ? Waveform(name, values, stepS) : null;
        }

        return Times is { IsVector: true } times ? Events(name, times) : null;
    }

    /// <summary>Of a marker's four codes, the first is the one that sorting sets.</summary>
    private static IReadOnlyList<double> FirstCodes(MatMatrix codes, long count) =>
        count == 0 ? []
        : codes.Rows == count ? codes.Column(0)
        : codes.Columns == count ? codes.Row(0)
        : throw new InvalidDataException("a channel's times and codes differ in number");

    private MatMatrix? Matrix(string field) => fields.GetValueOrDefault(field) as MatMatrix;

    private double? Scalar(string field) => Matrix(field) is { Count: 1 } one ? one.Vector()[0] : null;

    private string? Words(string field) => (fields.GetValueOrDefault(field) as MatText)?.Text;

    private Channel Waveform(string name, MatMatrix values, double stepS)
    {
        // Spike2 writes the scale in any case, but has already applied it unless the values are integers.
        var (scale, offset) = values.IsInteger ? (Scalar("scale") ?? 1, Scalar("offset") ?? 0) : (1, 0);
        var startS = Scalar("start") ?? 0;
        return new Channel(name, ChannelKind.Trace, "Waveform", values.Count, Read)
        {
            Aliases = Aliases,
            Unit = Words("units"),
            RateHz = 1 / stepS,
        };

        ChannelData Read()
        {
            var stored = values.Vector();
            return new(new Computed(stored.Count, i => scale * stored[i] + offset))
            {
                TimesS = Times is { Count: > 0 } ? Times.Vector() : new Computed(stored.Count, i => startS + i * stepS),
            };
        }
    }

    private Channel Events(string name, MatMatrix times)
    {
        var (kind, what) = Codes is null ? (ChannelKind.Events, "Event")
            : WaveMarkFields.Any(fields.ContainsKey) ? (ChannelKind.Spikes, "WaveMark")
            : (ChannelKind.Events, "Marker");
        return new Channel(name, kind, what, times.Count, Read) { Aliases = Aliases, IsCoded = Codes is not null };

        ChannelData Read() => new(times.Vector()) { Codes = Codes is null ? null : FirstCodes(Codes, times.Count) };
    }
}
