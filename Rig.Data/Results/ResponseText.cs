using Rig.Data.Common;
using Rig.Models.Responses;
using static Rig.Data.Results.BoundedText;

namespace Rig.Data.Results;

/// <summary>What <c>rig response</c> prints for a person.</summary>
internal static class ResponseText
{
    public static readonly string[] Headings =
    [
        "Step", "Hz", "Cycles", "Rate", "Swing", "Against", "Gain", "Phase",
        "Excited by", "Lead", "Threshold", "Gain while firing",
    ];

    // Three tables, since one would be wider than a terminal.
    private static readonly int[][] Tables = [[0, 1, 2, 5], [0, 3, 4, 6, 7], [0, 8, 9, 10, 11]];

    public static void Write(UnitResponse response, TextWriter output)
    {
        var isTested = response.Steps.Count + response.Broadband.Count > 0;
        output.WriteLine($"kind      {(isTested ? response.Kind.Name() : "not tested")}");
        output.WriteLine($"reason    {response.Reason}");
        if (!isTested)
        {
            output.WriteLine("see       `rig estimate`, which needs no sines to name a fibre");
            return;
        }

        var headings = Array.ConvertAll(Headings, heading => heading == "Hz" ? heading : heading.ToLowerInvariant());
        var rows = Transfers(response).ConvertAll(Row);
        foreach (var table in Tables.Select(columns => columns.Where(column => IsFilled(rows, column)).ToArray()))
        {
            string[] Pick(string[] cells) => Array.ConvertAll(table, column => cells[column]);
            if (table.Length > 1)
            {
                output.WriteLine();
                TextTable.Write(output, Pick(headings), rows.Select(Pick), alignLeft: true);
            }
        }

        BroadbandText.Write(response.Broadband, output);
        output.WriteLine();
        output.WriteLine("Rate, swing and gain are in spikes/s. A positive phase leads. ± gives the 95%");
        output.WriteLine("confidence interval; where there is no phase, the response is not significant.");
    }

    public static bool IsFilled(List<string[]> rows, int column) => rows.Exists(row => row[column] != "");

    /// <summary>A table has room for one reference a step, and an otolith's gain is wanted per g.</summary>
    public static List<(StepResponse Step, Transfer Transfer)> Transfers(UnitResponse response)
    {
        var isPerG = response.Kind == ResponseKind.Otolith;
        return [.. response.Steps.Select(step => (step, isPerG ? step.Felt ?? step.Drive : step.Drive))];
    }

    public static string[] Row((StepResponse Step, Transfer Transfer) pair) => Row(pair.Step, pair.Transfer);

    private static string[] Row(StepResponse step, Transfer transfer) =>
    [
        $"{step.Step.Number} {Spelling.Excerpt(step.Step.Label ?? "")}",
        $"{step.Hz:0.####}",
        $"{step.Cycles}",
        $"{step.MeanRateSps:0.0}",
        $"{step.ModulationSps.Value:0.0}",
        $"{transfer.Signal} {Direction(transfer.Direction)}, {transfer.Amplitude:G3} {transfer.Unit}",
        $"{(step.Modulated ? WithMargin(transfer.Gain) : UpperBound(transfer.Gain))} per {transfer.Unit}",
        step.Modulated ? $"{WithMargin(transfer.PhaseDeg)}°" : "",
        transfer.Excitation is { } excitation ? Signed(excitation.Direction) : "",
        transfer.LeadDeg is { } leadDeg ? $"{WithMargin(leadDeg)}°" : "",
        transfer.Threshold is { } threshold ? $"{WithMargin(threshold)} {transfer.Unit}" : "",
        transfer.FiringGain is { } gain ? $"{WithMargin(gain)} per {transfer.Unit}" : "",
    ];
}
