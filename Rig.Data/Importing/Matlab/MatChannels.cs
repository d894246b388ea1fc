using Rig.Data.Importing.Channels;

namespace Rig.Data.Importing.Matlab;

/// <summary>
/// Makes channels of MATLAB's variables: of the structs that Spike2 exports, and of any vector, however deep.
/// </summary>
internal static class MatChannels
{
    /// <summary>A matrix that is wider than this both ways is an image or a set of waveforms.</summary>
    private const int MaxColumns = 64;

    private static readonly string[] Spike2Fields = ["title", "resolution", "interval", "codes"];

    public static ChannelFile Of(List<(string Name, MatValue Value)> variables)
    {
        var scope = variables.DistinctBy(variable => variable.Name).ToDictionary();
        return new("MATLAB", [.. scope.SelectMany(variable =>
            Flatten(new Place(variable.Key, [], [], UnitOf(variable.Key, scope)), variable.Value))]);
    }

    private static string? UnitOf(string name, Dictionary<string, MatValue> scope)
    {
        string[] own = [$"{name}_unit", $"{name}_units", $"{name}Unit", $"{name}Units"];
        string[] shared = name is "values" or "data" ? ["unit", "units"]
            : Text.ColumnSpec.IsPose(name) ? ["angle_unit", "angle_units", "unit", "units"]
            : name.Contains("time", StringComparison.OrdinalIgnoreCase) || name == "t" ? ["time_unit", "time_units"]
            : [];
        return own.Concat(shared).Select(scope.GetValueOrDefault).OfType<MatText>().FirstOrDefault()?.Text;
    }

    private static IEnumerable<Channel> Flatten(Place place, MatValue value) => value switch
    {
        MatMatrix { IsVector: true } vector => [place.Numbers("vector", vector.Count, vector.Vector)],
        MatMatrix { Columns: <= MaxColumns } matrix when matrix.Rows >= matrix.Columns =>
            Enumerable.Range(0, (int)matrix.Columns)
            .Select(i => place.Part($"(:,{i + 1})", i).Numbers("column", matrix.Rows, () => matrix.Column(i))),
        MatMatrix { Rows: <= MaxColumns } matrix => Enumerable.Range(0, (int)matrix.Rows)
            .Select(i => place.Part($"({i + 1},:)", i).Numbers("row", matrix.Columns, () => matrix.Row(i))),
        MatMatrix matrix => [Channel.Other(place.Name, $"a matrix of {matrix.Rows} by {matrix.Columns} values")],
        MatCells cells when cells.Items.All(item => item is MatText) =>
            [Channel.Other(place.Name, $"{cells.Items.Count} cells of text")],
        MatCells cells => cells.Items.SelectMany((item, i) => Flatten(place.Part($"{{{i + 1}}}", i), item)),
        MatStructs { Items: [var fields] } => Fields(place, fields),
        MatStructs structs => structs.Items.SelectMany((fields, i) => Fields(place.Part($"({i + 1})", i), fields)),
        _ => [Channel.Other(place.Name, (value as MatOther)?.What ?? "text")],
    };

    private static IEnumerable<Channel> Fields(Place place, Dictionary<string, MatValue> fields) =>
        Spike2Channel(place, fields) is { } channel ? [channel] : fields.SelectMany(field => Flatten(
            new Place($"{place.Name}.{field.Key}", [field.Key],
                [.. place.Groups.Select(group => $"{group}.{field.Key}")], UnitOf(field.Key, fields)),
            field.Value));

    private static Channel? Spike2Channel(Place place, Dictionary<string, MatValue> fields)
    {
        MatMatrix? Matrix(string name) => fields.GetValueOrDefault(name) as MatMatrix;
        double? Scalar(string name) => Matrix(name) is { Count: 1 } one ? one.Vector()[0] : null;
        string? Words(string name) => (fields.GetValueOrDefault(name) as MatText)?.Text;
        if (!Spike2Fields.Any(fields.ContainsKey))
        {
            return null;
        }

        var (times, values, codes) = (Matrix("times"), Matrix("values"), Matrix("codes") ?? Matrix("level"));
        string[] aliases = [.. place.Aliases, .. Words("title") is { Length: > 0 } title ? [title] : (string[])[]];
        if (codes is null && values is { IsVector: true } && Scalar("interval") is > 0 and var intervalS)
        {
            // Spike2 writes the scale in any case, but has already applied it unless the values are integers.
            var (scale, offset) = values.IsInteger ? (Scalar("scale") ?? 1, Scalar("offset") ?? 0) : (1, 0);
            var startS = Scalar("start") ?? 0;
            return new Channel(place.Name, ChannelKind.Trace, "Waveform", values.Count, () =>
            {
                var stored = values.Vector();
                return new(new Computed(stored.Count, i => scale * stored[i] + offset))
                {
                    TimesS = times is { Count: > 0 }
                        ? times.Vector()
                        : new Computed(stored.Count, i => startS + i * intervalS),
                };
            })
            { Aliases = aliases, Groups = place.Groups, Unit = Words("units"), RateHz = 1 / intervalS };
        }

        var isWaveMark = codes is not null
            && (fields.ContainsKey("traces") || fields.ContainsKey("trigger") || fields.ContainsKey("interval"));
        var what = isWaveMark ? "WaveMark" : codes is null ? "Event" : "Marker";
        return times is not { IsVector: true } || (codes is null && values is not null) ? null
            : new Channel(place.Name, isWaveMark ? ChannelKind.Spikes : ChannelKind.Events, what, times.Count, () =>
                new(times.Vector()) { Codes = codes is null ? null : FirstCodes(codes, times.Count) })
            { Aliases = aliases, Groups = place.Groups, IsCoded = codes is not null };
    }

    /// <summary>Of a marker's four codes, the first is the one that sorting sets.</summary>
    private static IReadOnlyList<double> FirstCodes(MatMatrix codes, long count) =>
        count == 0 ? [] : codes.Rows == count ? codes.Column(0) : codes.Columns == count ? codes.Row(0)
        : throw new InvalidDataException("a channel's times and codes differ in number");

    /// <summary>
    /// Where a value lies, as the expression that MATLAB would take, and the other names that follow from that.
    /// </summary>
    private sealed record Place(string Name, string[] Aliases, string[] Groups, string? Unit)
    {
        public Place Part(string subscript, int index) =>
            new(Name + subscript, [$"{Name}:{index + 1}"], [Name, .. Aliases, .. Groups], Unit);

        public Channel Numbers(string what, long count, Func<IReadOnlyList<double>> read)
        {
            var values = new Lazy<IReadOnlyList<double>>(read);
            return new(Name, ChannelKind.Numbers, what, count, () =>
                new(values.Value))
            { Aliases = Aliases, Groups = Groups, Unit = Unit };
        }
    }
}
