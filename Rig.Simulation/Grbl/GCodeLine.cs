using System.Globalization;
using System.Text.RegularExpressions;

namespace Rig.Simulation.Grbl;

/// <summary>The words of one line of G-code, already stripped of spaces and comments and in capitals.</summary>
internal sealed partial class GCodeLine
{
    private static readonly double[] KnownCodes =
        [0, 1, 4, 10, 17, 20, 21, 43.1, 53, 54, 55, 56, 57, 58, 59, 90, 91, 92, 93, 94];

    private readonly List<double> _codes = [];
    private readonly Dictionary<char, double> _words = [];

    public GCodeLine(string text)
    {
        for (var at = 0; at < text.Length && Error == GrblErrors.None;)
        {
            var number = Number().Match(text, at + 1);
            Error = !char.IsAsciiLetterUpper(text[at]) ? GrblErrors.ExpectedLetter
                : !number.Success ? GrblErrors.BadNumber
                : Accept(text[at], double.Parse(number.ValueSpan, CultureInfo.InvariantCulture));
            at += 1 + number.Length;
        }
    }

    public int Error { get; }

    public bool HasAxis => _words.ContainsKey('X') || _words.ContainsKey('Y') || _words.ContainsKey('Z');

    public double? this[char letter] => _words.TryGetValue(letter, out var value) ? value : null;

    public static double? WholeTextAsNumber(string text) =>
        Number().Match(text) is { Success: true } number && number.Length == text.Length
            ? double.Parse(text, CultureInfo.InvariantCulture)
            : null;

    public bool Has(double code) => _codes.Contains(code);

    /// <summary>Which of two modes the line selects, or the present one if it names neither.</summary>
    public int Mode(int first, int second, int present) => Has(first) ? first : Has(second) ? second : present;

    [GeneratedRegex(@"\G[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)")]
    private static partial Regex Number();

    private int Accept(char letter, double value)
    {
        if (letter == 'G')
        {
            _codes.Add(value);
            return KnownCodes.Contains(value) ? GrblErrors.None : GrblErrors.Unsupported;
        }

        return !"FLNPXYZ".Contains(letter) ? GrblErrors.Unsupported
            : !_words.TryAdd(letter, value) ? GrblErrors.RepeatedWord
            : value < 0 && letter < 'X' ? GrblErrors.NegativeValue
            : GrblErrors.None;
    }
}
