namespace Rig.Data.Importing;

/// <summary>What a column or a unit measures.</summary>
internal enum Dimension
{
    Label,
    Time,
    Angle,
    Length,
    Rate,
    Ratio,

    /// <summary>A rate of change, where a position was looked for.</summary>
    Velocity,

    /// <summary>Anything else that is not what was looked for, such as volts for an angle.</summary>
    Foreign,
}

/// <summary>A unit of measurement that a file or a flag may name.</summary>
/// <param name="PerBase">
/// How many make a second, a degree, a metre or a spike per second; NaN for samples, which need a rate.
/// </param>
/// <param name="Spellings">
/// In lower case, without spaces or punctuation. The first is the symbol that flags take.
/// </param>
internal sealed record Measure(Dimension Dimension, string Name, double PerBase, string[] Spellings)
{
    public static readonly Measure Seconds =
        new(Dimension.Time, "seconds", 1, ["s", "sec", "secs", "second", "seconds"]);
    public static readonly Measure Milliseconds =
        new(Dimension.Time, "milliseconds", 1e3, ["ms", "msec", "msecs", "millis", "millisecond", "milliseconds"]);
    public static readonly Measure Microseconds = new(Dimension.Time, "microseconds", 1e6,
        ["us", "µs", "μs", "usec", "µsec", "micros", "microsecond", "microseconds"]);
    public static readonly Measure Samples = new(Dimension.Time, "samples", double.NaN, ["samples", "sample", "ticks"]);
    public static readonly Measure Degrees = new(Dimension.Angle, "degrees", 1, ["deg", "degs", "degree", "degrees"]);
    public static readonly Measure Radians =
        new(Dimension.Angle, "radians", Math.PI / 180, ["rad", "rads", "radian", "radians"]);

    private static readonly Measure[] All =
    [
        Seconds, Milliseconds, Microseconds, Samples, Degrees, Radians,
        new(Dimension.Time, "nanoseconds", 1e9, ["ns", "nsec", "nanoseconds"]),
        new(Dimension.Time, "minutes", 1 / 60.0, ["min", "mins", "minutes"]),
        new(Dimension.Time, "hours", 1 / 3600.0, ["hr", "hour", "hours"]),
        new(Dimension.Length, "metres", 1, ["m", "metre", "meter", "metres", "meters"]),
        new(Dimension.Length, "centimetres", 100, ["cm"]),
        new(Dimension.Length, "millimetres", 1000, ["mm"]),
        new(Dimension.Rate, "spikes/s", 1, ["sps", "hz", "spikess", "spikessec", "spikespersec", "spikespersecond",
            "spks", "spsec", "ips", "imps", "1s"]),
    ];

    /// <summary>1 for a speed and 2 for an acceleration, if Rig knows the unit; otherwise 0.</summary>
    public int Derivative { get; init; }

    /// <summary>It measures what was looked for, and not its rate of change or something else.</summary>
    public bool IsUsable => Dimension is not (Dimension.Velocity or Dimension.Foreign);

    public string Symbol => Spellings[0];

    public static Measure? Find(Dimension dimension, string spelling) =>
        Array.Find(All, measure => measure.Dimension == dimension && measure.Spellings.Contains(spelling));
}
