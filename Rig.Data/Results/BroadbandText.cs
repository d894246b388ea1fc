using Rig.Data.Common;
using Rig.Models.Responses;
using static Rig.Data.Results.BoundedText;

namespace Rig.Data.Results;

/// <summary>The response to noise and natural movement, for the terminal and the report.</summary>
internal static class BroadbandText
{
    public static readonly string[] Headings = ["Stretch", "Against", "Band (Hz)", "Bits/s", "Bits/spike"];

    public static string Name(BroadbandResponse response) =>
        $"{response.Stretch.Step?.Number} {Spelling.Excerpt(response.Stretch.Label)}".TrimStart();

    public static string Direction(BroadbandResponse response) =>
        (response.IsPreferredDirection ? "preferred " : "") + BoundedText.Direction(response.Direction);

    public static string[] Row(BroadbandResponse response) =>
    [
        Name(response),
        Against(response),
        $"{response.BandHz.Low:0.##}–{response.BandHz.High:0.##}",
        Information(response, response.BitsPerS),
        Information(response, response.BitsPerSpike),
    ];

    public static string Information(BroadbandResponse response, Bounded bits) =>
        !(bits.High > 0) ? "0" : response.IsCoherent ? WithMargin(bits) : UpperBound(bits);

    /// <summary>Of several directions in one stretch, only the one that carries most gets a table.</summary>
    public static void Write(IReadOnlyList<BroadbandResponse> responses, TextWriter output)
    {
        foreach (var stretch in responses.GroupBy(response => response.Stretch))
        {
            var first = stretch.First();
            output.WriteLine();
            output.WriteLine($"stretch   {Spelling.Printable(Name(first))}");
            var repeats = first.Repeats > 1 ? $" in {first.Repeats} repeats" : "";
            output.WriteLine($"used      {first.Seconds:0.0} s{repeats}, at {first.MeanRateSps:0.0} spikes/s");
            output.WriteLine();
            var rows = stretch.Select(each => Row(each)[1..]);
            TextTable.Write(output, ["against", "Hz", "bits/s", "bits/spike"], rows, alignLeft: true);
            foreach (var sense in stretch.Where(each => each.IsCoherent).GroupBy(each => each.Sense))
            {
                WriteSpectrum(sense.MaxBy(each => each.BitsPerS.Value)!, output);
            }
        }
    }

    private static string Against(BroadbandResponse response) =>
        $"{response.Sense.Signal()} {Direction(response)}, {response.Rms:G3} {response.Sense.SignalUnit()} RMS";

    private static void WriteSpectrum(BroadbandResponse response, TextWriter output)
    {
        var excitation = response.Excitation!.Value;
        output.WriteLine();
        output.WriteLine($"excited   by {response.Sense.Signal()} along {Signed(excitation.Direction)}");
        var rows = response.Points
            .Where(point => double.IsPow2(point.Hz) || point == response.Points[0] || point == response.Points[^1])
            .Select(point => (string[])
            [
                $"{point.Hz:0.###}",
                point.IsCoherent ? WithMargin(point.Gain) : UpperBound(point.Gain),
                point.IsCoherent ? $"{WithMargin(excitation.LeadDeg(point.PhaseDeg))}°" : "",
                $"{point.Coherence.Value:0.00}",
            ]);
        TextTable.Write(
            output, ["Hz", $"gain per {response.Sense.SignalUnit()}", "lead", "coherence"], rows, alignLeft: true);
    }
}
