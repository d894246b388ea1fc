using System.Globalization;
using System.Text.RegularExpressions;

namespace Rig.Tests.Simulation.Grbl;

internal sealed record TranscriptLine(double TimeS, bool FromHost, string Text);

/// <summary>A recorded dialogue with unmodified GRBL 1.1h.</summary>
internal static class Transcript
{
    private static readonly string[] Builds = File.ReadAllText(Repository.Fixture("grbl-transcript.txt"))
        .Split("# SECOND BUILD");

    public static List<TranscriptLine> StockBuild => Parse(Builds[0]);

    /// <summary>A build that homes X and Y against switches.</summary>
    public static List<TranscriptLine> HomingBuild => Parse(Builds[1]);

    private static List<TranscriptLine> Parse(string text) =>
    [
        .. Regex.Matches(text, @"^ +([0-9.]+) ([<>]) (.*)$", RegexOptions.Multiline).Select(match => new TranscriptLine(
            double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture), match.Groups[2].Value == ">",
            Regex.Unescape(match.Groups[3].Value))),
    ];
}
