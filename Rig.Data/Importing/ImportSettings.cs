using System.Globalization;
using System.Text;
using Rig.Data.Common;
using Rig.Models.Discriminating;
using Rig.Models.Geometry;

namespace Rig.Data.Importing;

/// <summary>The flags for a voltage trace. Rig chooses whichever is null.</summary>
internal sealed record VoltageSettings(string? Channel, SpikeWindow? Window);

/// <summary>
/// The user's answers to what a file leaves open, as the flags of <c>rig import</c> give them. Null leaves a matter to
/// the file. A program gives them as <c>ImportFlags</c>.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public record ImportSettings
{
    /// <summary>Given as the source of an axis, it makes that axis level whatever the file holds.</summary>
    internal const string NoChannel = "none";

    private const double Largest = 1e12;
    private const string TimeUnits = "s, ms, us, samples";

    internal ImportSettings()
    {
    }

    /// <summary>The channels, variables, sheets, columns or units that have the spikes.</summary>
    public IReadOnlyList<string> SpikeChannels { get; init; } = [];

    /// <summary>The channel, variable or column that has pitch, or <c>none</c>. A minus reverses it.</summary>
    public string? PitchFrom { get; init; }

    /// <summary>The channel, variable or column that has roll.</summary>
    public string? RollFrom { get; init; }

    /// <summary>The one that has yaw, about the vertical.</summary>
    public string? YawFrom { get; init; }

    /// <summary>The one that has the sled's position, speed or acceleration.</summary>
    public string? SledFrom { get; init; }

    /// <summary>The variable or column that has the trace's times.</summary>
    public string? TimeFrom { get; init; }

    /// <summary>For angles in volts or counts.</summary>
    public double? DegreesPerUnit { get; init; }

    /// <summary>What such angles read with the head level.</summary>
    public double? LevelAt { get; init; }

    /// <summary>Added to each spike time, after <see cref="TimeScale"/>.</summary>
    public double? TimeShiftS { get; init; }

    /// <summary>A factor for each spike time, to match the trace's clock.</summary>
    public double? TimeScale { get; init; }

    /// <summary>Of the spike times: <c>s</c>, <c>ms</c>, <c>us</c> or <c>samples</c>.</summary>
    public string? TimeUnit { get; init; }

    /// <summary>The unit of the trace's times, spelt as <see cref="TimeUnit"/> is.</summary>
    public string? PositionTimeUnit { get; init; }

    /// <summary><c>deg</c> or <c>rad</c>; or for a tachometer, <c>deg/s</c> or <c>rad/s</c>.</summary>
    public string? AngleUnit { get; init; }

    /// <summary>The rate of times in samples, or of a vector with no times.</summary>
    public double? SampleRateHz { get; init; }

    /// <summary><c>point</c> or <c>comma</c>, if a number such as 1,234 could be read both ways.</summary>
    public string? DecimalMark { get; init; }

    /// <summary>The code page of a file that is not Unicode, such as <c>windows-1251</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>Null unless the spikes are to be found in a voltage trace.</summary>
    internal VoltageSettings? Voltage { get; init; }

    internal static ImportSettings None { get; } = new();

    /// <summary><c>--time-shift 0</c> is how a user says that the files are right as they are.</summary>
    internal bool VouchesForClocks => TimeShiftS == 0 && TimeScale is null or 1;

    internal Measure? GivenTimeUnit => Unit("--time-unit", TimeUnit, Dimension.Time, TimeUnits);

    internal Measure? GivenPositionTimeUnit =>
        Unit("--position-time-unit", PositionTimeUnit, Dimension.Time, TimeUnits);

    internal Measure? GivenAngleUnit => Unit("--angle-unit", AngleUnit, Dimension.Angle, "deg, rad, deg/s, rad/s");

    internal Encoding? GivenEncoding => Encoding is null ? null : FindEncoding(Encoding);

    internal char? GivenDecimalMark => DecimalMark switch
    {
        null => null,
        "point" or "." => '.',
        "comma" or "," => ',',
        var other => throw Refused("--decimal", other, "point or comma"),
    };

    internal static BadInputException Refused(string flag, string text, string wanted) =>
        new($"{flag} cannot be {ImportNotes.Quote(text)}. Give {wanted}.");

    /// <summary>The name that was given for an axis, without the minus that reverses it.</summary>
    internal string? SourceOf(Axis axis) => GivenFor(axis) is var name && HasMinus(name) ? name![1..].Trim() : name;

    /// <param name="heading">The column's own name. A minus that is part of it reverses nothing.</param>
    internal bool Reverses(Axis axis, string heading) => HasMinus(GivenFor(axis)) && GivenFor(axis) != heading;

    /// <summary>Whether <c>--time-from</c> tries to reverse the column that has this heading.</summary>
    internal bool ReversesTime(string heading) => HasMinus(TimeFrom) && TimeFrom != heading;

    /// <summary>Refuses any bad setting before a file is read, even one that the file will not need.</summary>
    internal ImportSettings Checked()
    {
        if (LevelAt is not null && DegreesPerUnit is null)
        {
            throw new BadInputException("--level-at needs --degrees-per-unit.");
        }

        if (GivenAngleUnit is { Derivative: 0 } && DegreesPerUnit is not null)
        {
            throw new BadInputException("Give --angle-unit or --degrees-per-unit, not both.");
        }

        var isFactor = Math.Abs(DegreesPerUnit ?? 1) >= 1 / Largest;
        Check("--degrees-per-unit", DegreesPerUnit, "the degrees that one volt or count is, such as 36", isFactor);
        Check("--level-at", LevelAt, "the reading with the head level, such as 2.5");
        Check("--time-shift", TimeShiftS, "a number of seconds, such as -7.5");
        Check("--time-scale", TimeScale, "a positive factor, such as 0.9375", TimeScale is >= 1e-6 and <= 1e6);
        Check("--sample-rate", SampleRateHz, "a number of samples a second, such as 30000", SampleRateHz >= 1);

        // Each of these refuses a word that it does not know.
        _ = (GivenTimeUnit, GivenPositionTimeUnit, GivenAngleUnit, GivenDecimalMark, GivenEncoding);
        return this;
    }

    private static bool HasMinus(string? name) => name is ['-' or '\u2212' or '\u2013', _, ..];

    private string? GivenFor(Axis axis) => axis switch
    {
        Axis.Pitch => PitchFrom,
        Axis.Roll => RollFrom,
        Axis.Yaw => YawFrom,
        _ => SledFrom,
    };

    private static void Check(string flag, double? value, string wanted, bool isInRange = true)
    {
        if (value is { } number && !(isInRange && Math.Abs(number) <= Largest))
        {
            throw Refused(flag, $"{number}", wanted);
        }
    }

    private static Measure? Unit(string flag, string? text, Dimension dimension, string choices) =>
        text is null ? null
        : StatedUnit.Of(dimension, text) is ({ IsUsable: true } or { Derivative: 1 }) and var unit ? unit
        : throw Refused(flag, text, $"one of {choices}");

    private static Encoding FindEncoding(string name)
    {
        var provider = CodePagesEncodingProvider.Instance;
        var digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        bool IsNamed(EncodingInfo known) => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase);
        var found = int.TryParse(digits, CultureInfo.InvariantCulture, out var page) && page > 0
            ? provider.GetEncoding(page)
            : provider.GetEncoding(name) ?? Array.Find(System.Text.Encoding.GetEncodings(), IsNamed)?.GetEncoding();
        return found ?? throw Refused("--encoding", name, "a code page such as windows-1251 or shift_jis");
    }
}
