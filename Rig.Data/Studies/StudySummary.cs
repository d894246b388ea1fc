using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using Rig.Data.Common;
using Rig.Data.Results;
using Rig.Models.Populations;

namespace Rig.Data.Studies;

/// <summary>The fibres of one group, condition, kind and regularity: a row of <c>summary.csv</c>.</summary>
internal sealed record StudySummary(string Group, string Condition, string Kind, string Regularity, List<StudyRow> Rows)
{
    public int Animals => Rows.DistinctBy(row => row.Animal.Subject).Count();

    /// <summary>The share that responded, of the fibres that were moved.</summary>
    public double? RespondedShare => Rows.Average(Outcome.Responded.Value);

    /// <summary>Every group and condition has the same classes, as far as it has fibres in them.</summary>
    public static List<StudySummary> Of(Study study)
    {
        var classes = Study.Classes(study.Rows).ToList();
        return
        [
            .. from name in study.Groups
               from condition in study.Conditions
               from each in classes
               let rows = study.RowsOf[(name, condition)].Where(row => row.IsIn(each.Kind, each.Regularity)).ToList()
               where rows.Count > 0
               select new StudySummary(name, condition, each.Kind, each.Regularity, rows),
        ];
    }

    /// <summary>The rows that have the outcome, if it means anything in this class.</summary>
    public List<StudyRow> With(Outcome outcome) =>
        outcome.NeedsKind && Kind == Study.All ? [] : Rows.FindAll(row => outcome.Value(row) is not null);

    public (double Mean, double Sd) OverFibres(Outcome outcome) =>
        With(outcome).Select(row => outcome.Value(row)!.Value).MeanStandardDeviation();

    public JsonObject ToCells()
    {
        var gain = With(Outcome.Gain).FirstOrDefault();
        var cells = new JsonObject
        {
            ["group"] = Group,
            ["condition"] = Condition == Study.NoCondition ? null : Condition,
            ["kind"] = Kind,
            ["regularity"] = Regularity,
            ["fibres"] = Rows.Count,
            ["animals"] = Animals,
            ["responded_share"] = Rounded(RespondedShare),
        };
        foreach (var outcome in Outcome.Measured)
        {
            var (sample, (mean, sd)) = (AnimalMeans.Of(With(outcome), outcome.Scaled), OverFibres(outcome));
            var test = AnimalTest.OfMean(sample.Animals);
            JsonNode? Unscaled(double? scaled) => scaled is { } value ? Rounded(outcome.Unscale(value)) : null;
            cells[$"{outcome.Key}_mean"] = Rounded(mean);
            cells[$"{outcome.Key}_sd"] = Rounded(sd);
            cells[$"{outcome.Key}_fibres"] = sample.Fibres;
            cells[$"{outcome.Key}_animals"] = sample.Animals.Count;
            cells[$"{outcome.Key}_by_animal"] = Unscaled(test.Mean);
            cells[$"{outcome.Key}_by_animal_low"] = Unscaled(test.Ci95?.Low);
            cells[$"{outcome.Key}_by_animal_high"] = Unscaled(test.Ci95?.High);
        }

        cells["gain_bounds"] = With(Outcome.Gain).Count(row => row.Curve!.IsBound);
        foreach (var key in (string[])[Quantities.GainUnit.Key, Quantities.GainHz.Key, "gain_along"])
        {
            cells[key] = gain?.Cells[key]?.DeepClone();
        }

        cells["simulated"] = Rows[0].Result.Findings.Simulated;
        return cells;
    }

    private static JsonNode? Rounded(double? value) => Json.Rounded(value, 6);
}
