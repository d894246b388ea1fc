using System.Text.Json;
using Rig.Data.Results;

namespace Rig.Data.Studies;

/// <summary>A column of a study's table that is summarised and compared.</summary>
/// <param name="IsLog">It is averaged and compared as its natural logarithm.</param>
/// <param name="NeedsKind">It means nothing across canal and otolith fibres together.</param>
internal sealed record Outcome(string Key, string Label, bool IsLog = false, bool NeedsKind = false)
{
    public static readonly Outcome Gain = Of(Quantities.Gain) with { IsLog = true, NeedsKind = true };
    public static readonly Outcome Lead = Of(Quantities.Lead) with { NeedsKind = true };
    public static readonly Outcome Rest = Of(Quantities.Rest);
    public static readonly Outcome CvStar = Of(Quantities.CvStar) with { IsLog = true };
    public static readonly Outcome Responded = new("responded", "share that responded");

    public static readonly Outcome[] Measured = [Gain, Lead, Rest, CvStar];

    /// <summary>The row's value as <c>fibres.csv</c> has it, with 1 for true.</summary>
    public double? Value(StudyRow row) => row.Cells[Key] switch
    {
        null => null,
        var cell when cell.GetValueKind() != JsonValueKind.Number => (bool)cell ? 1 : 0,
        var cell => IsLog && (double)cell <= 0 ? null : (double)cell,
    };

    /// <summary>The row's value on the scale on which it is compared.</summary>
    public double? Scaled(StudyRow row) => Value(row) is { } value ? Scale(value) : null;

    public double Scale(double value) => IsLog ? Math.Log(value) : value;

    public double Unscale(double scaled) => IsLog ? Math.Exp(scaled) : scaled;

    private static Outcome Of(NumberQuantity quantity) => new(quantity.Key, quantity.Label!);
}

/// <summary>Some fibres' values, as one mean for each animal that has any.</summary>
internal sealed record AnimalMeans(List<double> Animals, int Fibres)
{
    public static AnimalMeans Of(IEnumerable<StudyRow> rows, Func<StudyRow, double?> value)
    {
        var known = rows.Select(row => (row.Animal.Subject, Value: value(row))).Where(one => one.Value is not null)
            .ToLookup(one => one.Subject, one => one.Value!.Value);
        return new([.. known.Select(values => values.Average())], known.Sum(values => values.Count()));
    }
}
