using System.Globalization;
using System.Text;
using Rig.Data.Common;
using Rig.Data.Importing;

namespace Rig.Data;

/// <summary>
/// What the flags of <c>rig import</c> say, and by which its messages name these. Null leaves a matter to the file.
/// </summary>
public sealed record ImportFlags
{
    private const double Largest = 1e12;
    private const string TimeUnits = "s, ms, us, samples";

    /// <summary>The channels, variables, sheets, columns or units that have the spikes.</summary>
    public IReadOnlyList<string> SpikeChannels { get; init; } = [];

    /// <summary>The channel, variable or column that has pitch, or <c>none</c>.</summary>
    public string? PitchFrom { get; init; }

    /// <summary>The same for roll.</summary>
    public string? RollFrom { get; init; }

    /// <summary>The same for yaw, about the vertical.</summary>
    public string? YawFrom { get; init; }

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

    /// <summary>The same for the trace's times.</summary>
    public string? PositionTimeUnit { get; init; }

    /// <summary><c>deg</c> or <c>rad</c>.</summary>
    public string? AngleUnit { get; init; }

    /// <summary>The rate of times in samples, or of a vector with no times.</summary>
    public double? SampleRateHz { get; init; }

    /// <summary><c>point</c> or <c>comma</c>, if a number such as 1,234 could be read both ways.</summary>
    public string? DecimalMark { get; init; }

    /// <summary>The code page of a file that is not Unicode, such as <c>windows-1251</c>.</summary>
    public string? Encoding { get; init; }

    internal ImportSettings Checked() => this switch
    {
        { LevelAt: not null, DegreesPerUnit: null } =>
            throw new BadInputException("--level-at needs --degrees-per-unit."),
        { AngleUnit: not null, DegreesPerUnit: not null } =>
            throw new BadInputException("Give --angle-unit or --degrees-per-unit, not both."),
        _ => Settings(),
    };

    internal static BadInputException Refused(string flag, string text, string wanted) =>
        new($"{flag} cannot be {ImportNotes.Quote(text)}. Give {wanted}.");

    private static Measure? Unit(string flag, string? text, Quantity quantity, string choices) =>
        text is null ? null
        : StatedUnit.Of(quantity, text) is { IsUsable: true } unit ? unit
        : throw Refused(flag, text, $"one of {choices}");

    private static double? Number(string flag, double? value, Func<double, bool> isSound, string wanted) =>
        value is not { } number || (Math.Abs(number) <= Largest && isSound(number))
            ? value
            : throw Refused(flag, $"{number}", wanted);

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

    private ImportSettings Settings() => new()
    {
        SpikeChannels = SpikeChannels,
        PitchFrom = PitchFrom,
        RollFrom = RollFrom,
        YawFrom = YawFrom,
        TimeFrom = TimeFrom,
        DegreesPerUnit = Number(
            "--degrees-per-unit",
            DegreesPerUnit,
            factor => Math.Abs(factor) >= 1 / Largest,
            "the degrees that one volt or count is, such as 36"),
        LevelAt = Number("--level-at", LevelAt, _ => true, "the reading with the head level, such as 2.5"),
        TimeShiftS = Number("--time-shift", TimeShiftS, _ => true, "a number of seconds, such as -7.5"),
        TimeScale = Number(
            "--time-scale", TimeScale, scale => scale is >= 1e-6 and <= 1e6, "a positive factor, such as 0.9375"),
        TimeUnit = Unit("--time-unit", TimeUnit, Quantity.Time, TimeUnits),
        PositionTimeUnit = Unit("--position-time-unit", PositionTimeUnit, Quantity.Time, TimeUnits),
        AngleUnit = Unit("--angle-unit", AngleUnit, Quantity.Angle, "deg, rad"),
        SampleRateHz = Number(
            "--sample-rate", SampleRateHz, hz => hz >= 1, "a number of samples a second, such as 30000"),
        DecimalMark = DecimalMark switch
        {
            null => null,
            "point" or "." => '.',
            "comma" or "," => ',',
            var other => throw Refused("--decimal", other, "point or comma"),
        },
        Encoding = Encoding is null ? null : FindEncoding(Encoding),
    };
}
