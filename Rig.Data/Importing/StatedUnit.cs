using System.Text.RegularExpressions;
using Rig.Models.Geometry;

namespace Rig.Data.Importing;

/// <summary>
/// Reads the unit that a file states. One that Rig cannot use is kept, so that it can be refused by name.
/// </summary>
internal static partial class StatedUnit
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    private static readonly string[] Unstated = ["", "1", "na", "none", "unknown"];

    private static readonly string[] SignalUnits =
    [
        "v", "mv", "uv", "µv", "μv", "volt", "volts", "millivolts", "ma", "count", "counts", "adc", "ticks", "steps",
        "raw", "bits", "lsb", "au", "g", "mrad", "rev", "turns", "frames", "frame",
    ];

    /// <summary>
    /// Lower case with the punctuation gone, so that <c>Time (s)</c>, <c>TIME_S</c> and <c>time.s.</c> agree.
    /// </summary>
    public static string Squeeze(string text)
    {
        var kept = new char[text.Length];
        var count = 0;
        foreach (var c in text)
        {
            const int FullWidthOffset = 0xFEE0;
            var plain = c is 'º' ? '°' : c is >= '\uFF01' and <= '\uFF5E' ? (char)(c - FullWidthOffset) : c;
            if (char.IsLetterOrDigit(plain) || plain == '°')
            {
                kept[count++] = char.ToLowerInvariant(plain);
            }
        }

        return new string(kept, 0, count).Replace("°", "deg", StringComparison.Ordinal);
    }

    /// <summary>Reads a text that holds only a unit. Null if it states none.</summary>
    public static Measure? Of(Dimension dimension, string? text)
    {
        var squeezed = Squeeze(text ??= "");
        var isUnstated = Unstated.Contains(squeezed) && !text.Contains('%');
        return isUnstated || dimension is Dimension.Label or Dimension.Ratio
            || (squeezed == "au" && dimension != Dimension.Angle)
            ? null
            : Recognise(dimension, text) ?? Unusable(Dimension.Foreign, text);
    }

    /// <summary>Reads what follows a known name in a heading. Null unless that is a unit.</summary>
    public static Measure? After(Dimension dimension, string rest) =>
        Recognise(dimension, rest) ?? (rest.Trim() is ['(' or '[', .., ')' or ']'] ? Of(dimension, rest) : null);

    /// <summary>
    /// Reads the unit at the end of a heading whose name is not known, as in <c>Ch 2 (mV)</c> or <c>gimbal_rad</c>.
    /// </summary>
    public static Measure? AtEnd(Dimension dimension, string heading)
    {
        var bracket = heading.LastIndexOfAny(['(', '[']);
        var inBrackets = bracket > 0 && heading[bracket..].Any(c => char.IsLetter(c) || c == '°');
        var word = heading.LastIndexOfAny(['_', ' ', '/']);
        return (inBrackets ? After(dimension, heading[bracket..]) : null)
            ?? (IsVelocity(dimension, heading) ? OfRate(dimension, heading) : null)
            ?? (word > 0 ? Recognise(dimension, heading[word..]) : null);
    }

    private static Measure? Recognise(Dimension dimension, string text)
    {
        if (dimension is Dimension.Label or Dimension.Ratio)
        {
            return null;
        }

        var squeezed = Squeeze(text);
        var bare = squeezed is ['i', 'n', .. var unit] ? unit : squeezed;
        return IsVelocity(dimension, text) || (dimension == Dimension.Length && bare == "g") ? OfRate(dimension, text)
            : Measure.Find(dimension, squeezed) ?? Measure.Find(dimension, bare)
            ?? (SignalUnits.Contains(bare) ? Unusable(Dimension.Foreign, text) : null);
    }

    /// <summary>A speed or an acceleration can be used only if the text names its unit too.</summary>
    private static Measure OfRate(Dimension dimension, string text)
    {
        var unit = RateUnitPattern().Match(text);
        var perBase = (dimension, unit.Groups["unit"].Value.ToLowerInvariant(), unit.Groups["squared"].Success) switch
        {
            (Dimension.Angle, ['d', ..] or "°" or "º", false) => 1,
            (Dimension.Angle, "rpm", false) => 1 / 6.0,
            (Dimension.Angle, ['r', ..], false) => Math.PI / 180,
            (Dimension.Length, "g", _) => 1 / Kinematics.GravityMPerS2,
            (Dimension.Length, var length, _) => Measure.Find(dimension, length)?.PerBase ?? double.NaN,
            _ => double.NaN,
        };
        var isAcceleration = unit.Groups["squared"].Success || unit.Groups["unit"].Value is "g" or "G";
        return Unusable(Dimension.Velocity, text) with
        {
            PerBase = perBase,
            Derivative = double.IsNaN(perBase) ? 0 : isAcceleration ? 2 : 1,
        };
    }

    private static bool IsVelocity(Dimension dimension, string text) =>
        dimension is Dimension.Angle or Dimension.Length && VelocityPattern().IsMatch(text);

    private static Measure Unusable(Dimension dimension, string text) =>
        new(dimension, Common.Spelling.Excerpt(text.Trim(' ', '_', '(', ')', '[', ']')), double.NaN, [""]);

    [GeneratedRegex(@"(deg(rees?)?|[°º]|rad(ians?)?|(?<![a-z])[cm]?m)([/_ .·*-]|per)+(m?s|sec|second|min)(?![a-z])"
        + "|vel(ocity)?(?![a-z])(?<!level)(?<!travel)|speed|accel|gyro|omega|(?<![a-z])(dps|rpm|rate|dot)(?![a-z])",
            AnyCase)]
    private static partial Regex VelocityPattern();

    [GeneratedRegex(@"(?<unit>deg(rees?)?|[°º]|rad(ians?)?|(?<![a-z])[cm]?m)([/_ .·*-]|per)+(s|sec|second)(?![a-z])"
        + @"(?<squared>\^?-?2|²|[/_]s(?![a-z]))?|(?<![a-z])(?<unit>dps|rpm|g)(?![a-z])", AnyCase)]
    private static partial Regex RateUnitPattern();
}
