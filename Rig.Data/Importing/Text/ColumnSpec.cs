using Rig.Data.RunFolders;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Text;

/// <summary>A column or channel that an import looks for, and the names that people give it.</summary>
/// <param name="Heading">As the manual spells it.</param>
/// <param name="Required">The table must have this column.</param>
/// <param name="Names">
/// In lower case, without spaces, punctuation or unit. An earlier name wins over a later one.
/// </param>
internal sealed record ColumnSpec(string Heading, Dimension Dimension, bool Required, string[] Names)
{
    public static readonly ColumnSpec Unit = new("unit", Dimension.Label, false,
    [
        "unit", "unitid", "unitname", "unitno", "unitnumber", "units", "cluster", "clusterid", "spikeclusters",
        "neuron", "neuronid", "cell", "cellid", "fibre", "fiber", "afferent", "clusters", "unitids", "sortcode",
    ]);

    /// <summary>Sorters number units afresh on each electrode, and electrodes afresh on each probe.</summary>
    public static readonly ColumnSpec[] Sites =
        [Site("probe", "shank"), Site("electrode", "tetrode", "channel", "chan", "ch")];

    public static readonly ColumnSpec SpikeTime = new("time_s", Dimension.Time, true,
    [
        "time", "spiketime", "timestamp", "spiketimestamp", "t", "times", "spiketimes", "timestamps", "spiketimestamps",
        "tspike", "ts",
    ]);

    public static readonly ColumnSpec TraceTime = new("time_s", Dimension.Time, true,
        ["time", "timestamp", "t", "times", "timestamps", "elapsed", "elapsedtime", "ts"]);

    public static readonly ColumnSpec Pitch = Angle("pitch");
    public static readonly ColumnSpec Roll = Angle("roll");
    public static readonly ColumnSpec Yaw = Angle("yaw");
    public static readonly ColumnSpec Sled =
        new("sled_m", Dimension.Length, false, ["sled", "sledposition", "sledacc", "sledaccel", "sledacceleration"]);

    /// <summary>The channels of an accelerometer and a gyroscope on the head.</summary>
    public static readonly (Sense Sense, int Component, ColumnSpec Spec)[] Sensors =
    [
        .. from sense in Enum.GetValues<Sense>()
           from component in Enumerable.Range(0, 3)
           select (sense, component, Sensor(sense, component)),
    ];

    public static readonly Axis[] Angles = [Axis.Pitch, Axis.Roll, Axis.Yaw];

    private static readonly string[] SpikeWords =
        ["spik", "spk", "unit", "cell", "neuron", "afferent", "fibre", "fiber", "fired"];

    /// <summary>A table needs only one of the columns that are marked so.</summary>
    public bool IsAlternative { get; init; }

    /// <summary>The column may be empty in any row, or in all.</summary>
    public bool HasOwnSamples { get; init; }

    public bool IsInEveryRow => Required && !HasOwnSamples;

    /// <summary>The user gave <see cref="Heading"/>, and no other name will do.</summary>
    public bool IsChosen { get; init; }

    /// <summary>Headings that were chosen for something else.</summary>
    public ColumnSpec[] Taken { get; init; } = [];

    public static ColumnSpec Of(Axis axis) => axis switch
    {
        Axis.Pitch => Pitch,
        Axis.Roll => Roll,
        Axis.Yaw => Yaw,
        _ => Sled,
    };

    public static ColumnSpec Sensor(Sense sense, int component)
    {
        string[] words = sense == Sense.Force ? ["acc", "accel", "accelerometer"] : ["gyro", "gyr", "gyroscope"];
        var (heading, dimension) = sense == Sense.Force
            ? (PoseColumns.Sensors[component], Dimension.Length)
            : (PoseColumns.Sensors[3 + component], Dimension.Angle);
        return new(heading, dimension, false, Array.ConvertAll(words, word => word + "xyz"[component]));
    }

    public static ColumnSpec Chosen(string heading, Dimension dimension, bool required = true) =>
        new(heading, dimension, required, [StatedUnit.Squeeze(heading)]) { IsChosen = true };

    public static bool IsPose(string heading) =>
        Sensors.Select(one => one.Spec).Concat([Pitch, Roll, Yaw, Sled])
            .Any(spec => spec.Match(heading, 0) is not null);

    public static bool IsTraceTime(string heading) =>
        (TraceTime.Match(heading, 0) ?? TraceTime.MatchUnitAlone(heading, 0)) is not null;

    /// <summary>Whether a name is one that labs give to spikes.</summary>
    public static bool SoundsLikeSpikes(string name) => SpikeWords.Any(StatedUnit.Squeeze(name).Contains);

    /// <summary>Null unless the heading is one of the names, with or without a unit after it.</summary>
    public Column? Match(string heading, int index)
    {
        var squeezed = StatedUnit.Squeeze(heading);
        if (IsChosen && (heading == Heading || (squeezed.Length > 0 && squeezed == Names[0])))
        {
            return new Column(this, heading, index, heading == Heading ? 0 : 1, StatedUnit.AtEnd(Dimension, heading));
        }

        if (Array.Exists(Taken, spec => spec.Match(heading, index) is not null))
        {
            return null;
        }

        var matches = Names.Select((name, rank) =>
            name.Length > 0 && squeezed.StartsWith(name, StringComparison.Ordinal)
            ? WithName(heading, index, rank)
            : null);
        return matches.OfType<Column>().MinBy(column => column.IsUnusable);
    }

    /// <summary>A column of times may be headed by nothing but its unit, as <c>Seconds</c>.</summary>
    public Column? MatchUnitAlone(string heading, int index) =>
        Dimension == Dimension.Time && Required && !IsChosen
            && Measure.Find(Dimension, StatedUnit.Squeeze(heading)) is { } unit
            ? new Column(this, heading, index, unit == Measure.Samples ? 1 : 0, unit)
            : null;

    private static ColumnSpec Angle(string axis) => new($"{axis}_deg", Dimension.Angle, true,
        [axis, $"{axis}angle", $"head{axis}", $"table{axis}", $"{axis}pos", $"{axis}position"]);

    private static ColumnSpec Site(params string[] words) => new(words[0], Dimension.Label, false,
        [.. words.SelectMany(word => (string[])[word, $"{word}id", $"{word}no", $"{word}number", $"{word}name"])]);

    /// <summary>The s of <c>times</c> does not mean seconds, but that of <c>timeS</c> does.</summary>
    private static bool IsPlural(string heading) => heading.TrimEnd() is [.., var before, var s]
        && char.IsLetter(before) && char.IsLetter(s) && !(char.IsLower(before) && char.IsUpper(s));

    private Column? WithName(string heading, int index, int rank)
    {
        var end = Math.Min(Names[rank].Length, heading.Length);
        while (StatedUnit.Squeeze(heading[..end]).Length < Names[rank].Length)
        {
            end++;
        }

        var rest = StatedUnit.Squeeze(heading[end..]);
        var unit = StatedUnit.After(Dimension, heading[end..]);
        return rest.Length > 0 && unit is null
            ? null
            : new Column(this, heading, index, IsChosen ? 2 : rank, rest == "s" && IsPlural(heading) ? null : unit);
    }
}

/// <summary>A column as found in one file.</summary>
/// <param name="Rank">The place of its name among the spec's names.</param>
/// <param name="Unit">Null if the file names none.</param>
internal sealed record Column(ColumnSpec Spec, string Heading, int Index, int Rank, Measure? Unit)
{
    /// <summary>Its unit is not one of the quantity that was looked for.</summary>
    public bool IsUnusable => Unit is { IsUsable: false };
}
