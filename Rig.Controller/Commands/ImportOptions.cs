using System.CommandLine;
using System.Text;
using Rig.Data.Common;
using Rig.Data.Importing;
using Rig.Data.Importing.Text;

namespace Rig.Controller.Commands;

/// <summary>The flags that settle what an imported file leaves open.</summary>
internal sealed class ImportOptions
{
    private const string TimeUnits = "s|ms|us|samples";

    private readonly Option<string?> _timeUnit = Flag("--time-unit", TimeUnits, "The unit of the spike times, if the header does not give it or is wrong.");
    private readonly Option<string?> _positionTimeUnit = Flag("--position-time-unit", TimeUnits, "The same for the times of the position trace.");
    private readonly Option<string?> _sampleRate = Flag("--sample-rate", "HZ", "The rate of times in samples, as in a Phy folder with no params.py.");
    private readonly Option<string?> _angleUnit = Flag("--angle-unit", "deg|rad", "The unit of pitch and roll, if the header does not give it or is wrong.");
    private readonly Option<string?> _decimal = Flag("--decimal", "point|comma", "The decimal mark, if a number such as 1,234 could be read both ways.");
    private readonly Option<string?> _encoding = Flag("--encoding", "NAME", "The code page of a file that is not Unicode, such as windows-1251.");

    /// <summary>Adds the flags that bear on what a command reads.</summary>
    /// <param name="spikes">It reads spike times.</param>
    /// <param name="poses">It reads a position trace or static rates.</param>
    public ImportOptions(Command command, bool spikes = false, bool poses = false)
    {
        Option[] forSpikes = spikes ? [_timeUnit, _sampleRate] : [];
        Option[] forPoses = poses ? [_positionTimeUnit, _angleUnit] : [];
        foreach (var option in (Option[])[.. forSpikes, .. forPoses, _decimal, _encoding])
        {
            command.Options.Add(option);
        }
    }

    public ImportSettings Read(ParseResult parsed) => new()
    {
        TimeUnit = Unit(parsed, _timeUnit, Quantity.Time),
        PositionTimeUnit = Unit(parsed, _positionTimeUnit, Quantity.Time),
        AngleUnit = Unit(parsed, _angleUnit, Quantity.Angle),
        SampleRateHz = parsed.GetValue(_sampleRate) is not { } rate ? null
            : double.TryParse(rate, System.Globalization.NumberStyles.Float, null, out var hz) && hz is >= 1 and <= 1e12 ? hz : throw Refused(_sampleRate, rate, "a number of samples a second, such as 30000"),
        DecimalMark = parsed.GetValue(_decimal) switch
        {
            null => null,
            "point" or "." => '.',
            "comma" or "," => ',',
            var other => throw Refused(_decimal, other, "point or comma"),
        },
        Encoding = parsed.GetValue(_encoding) is { } name ? FindEncoding(name) ?? throw Refused(_encoding, name, "a code page such as windows-1251 or shift_jis") : null,
    };

    private static Option<string?> Flag(string name, string values, string description) => new(name) { HelpName = values, Description = description };

    private static Measure? Unit(ParseResult parsed, Option<string?> option, Quantity quantity) => parsed.GetValue(option) is { } text
        ? Measure.Find(quantity, ColumnSpec.Squeeze(text)) ?? throw Refused(option, text, $"one of {option.HelpName!.Replace("|", ", ", StringComparison.Ordinal)}")
        : null;

    private static Encoding? FindEncoding(string name) => int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out var page) && page > 0
        ? CodePagesEncodingProvider.Instance.GetEncoding(page)
        : CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Array.Find(Encoding.GetEncodings(), known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))?.GetEncoding();

    private static BadInputException Refused(Option option, string text, string wanted) => new($"{option.Name} cannot be {ImportNotes.Quote(text)}. Give {wanted}.");
}
