using System.Globalization;
using System.Text.RegularExpressions;

namespace Rig.Data.Importing.Text;

/// <summary>Reads a time as a clock shows it: 1:02.5, 0:01:02.500 or 2026-03-01 14:01:02.5.</summary>
internal static partial class ClockText
{
    /// <summary>From the clock's zero, or with a date from the start of 1970. Null for any other text.</summary>
    public static double? Seconds(ReadOnlySpan<char> text)
    {
        if (!text.Contains(':') || Pattern().Match(text.ToString()) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        double Part(string name) => parts[name].Success
            ? double.Parse(parts[name].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;
        var clockS = 3600 * Part("hours") + 60 * Part("minutes") + Part("seconds");
        if (!parts["date"].Success)
        {
            return parts["minus"].Success ? -clockS : clockS;
        }

        var midnight = $"{parts["date"].Value.Replace('/', '-')}T00:00{parts["zone"].Value}";
        const DateTimeStyles Style = DateTimeStyles.AssumeUniversal;
        return DateTimeOffset.TryParse(midnight, CultureInfo.InvariantCulture, Style, out var day)
            ? day.ToUnixTimeSeconds() + clockS
            : null;
    }

    /// <summary>
    /// The same times with a day added to those after midnight; null unless they are times of day that cross it. They
    /// may be in any order, as when a file lists one unit after another.
    /// </summary>
    public static IEnumerable<double>? AcrossMidnight(IEnumerable<double> timesS)
    {
        const int HourS = 3600, DayS = 24 * HourS;
        var hours = timesS.Where(double.IsFinite).Select(timeS => Math.Floor(timeS / HourS)).ToHashSet();

        // Elapsed times that reach the 23rd hour fill the hours before it too.
        if (hours.Count is 0 or > 12 || hours.Min() != 0 || hours.Max() != 23)
        {
            return null;
        }

        var inOrder = hours.Order().ToList();
        var firstHour = inOrder.Zip(inOrder.Skip(1)).MaxBy(pair => pair.Second - pair.First).Second;
        return timesS.Select(timeS => timeS < firstHour * HourS ? timeS + DayS : timeS);
    }

    /// <summary>A date must start with its year, since 03/01 means two things.</summary>
    [GeneratedRegex("""
        ^ ( (?<date>[0-9]{4}[-/][0-9]{2}[-/][0-9]{2}) [T\ ] (?=[0-9]+:[0-9]+:) | (?<minus>-) )?
        ( (?<hours>[0-9]{1,4}) : (?<minutes>[0-5][0-9]) | (?<minutes>[0-9]{1,4}) )
        : (?<seconds>[0-5][0-9] ([.,][0-9]{1,12})?) (?(date) (?<zone>Z|[-+][0-9]{2}:[0-9]{2})? ) $
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Pattern();
}
