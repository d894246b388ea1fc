using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.Results;
using Rig.Models.Estimation;
using Rig.Models.Populations;

namespace Rig.Data.Studies;

/// <summary>The test of one difference, and how many animals and fibres stand on each side of it.</summary>
/// <param name="PairedBy"><c>fibre</c> or <c>animal</c>; null between groups.</param>
internal sealed record Difference(AnimalTest Test, int[] Animals, int[] Fibres, string? PairedBy = null);

/// <summary>One outcome in one class of fibre, across one contrast.</summary>
internal sealed record Comparison(
    Outcome Outcome, string Kind, string Regularity, Contrast Contrast, Difference Difference)
{
    public AnimalTest Test => Difference.Test;

    public double? HolmP { get; init; }

    /// <summary>Whether the gains are along each fibre's <c>direction</c> or along the <c>motion</c>.</summary>
    public string? Along { get; init; }

    /// <summary>How many of the gains on each side are only bounds.</summary>
    public int[]? Bounded { get; init; }

    /// <summary>The difference if fibres of unknown kind are counted at their bounds. Null if there are none.</summary>
    public Difference? WithUnknown { get; init; }

    public static List<Comparison> All(Study study)
    {
        var all = Contrast.All(study).SelectMany(Across).ToList();
        var holm = new Queue<double>(AnimalTest.Holm([.. all.Select(one => one.Test.P).OfType<double>()]));
        return all.ConvertAll(one => one.Test.P is null ? one : one with { HolmP = holm.Dequeue() });
    }

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["quantity"] = Outcome.Key,
            ["kind"] = Kind,
            ["regularity"] = Regularity,
            ["between"] = Contrast.IsPaired ? "conditions" : "groups",
            ["a"] = Contrast.A,
            ["b"] = Contrast.B,
            ["group"] = Contrast.IsPaired ? Contrast.Within : null,
            ["condition"] = Contrast.IsPaired || Contrast.Within == Study.NoCondition ? null : Contrast.Within,
            ["scale"] = Outcome.IsLog ? "log" : "linear",
            ["meaning"] = Outcome.IsLog ? "ln(b / a)" : "b - a",
        };
        AddTo(json, Difference);
        json["p"] = Json.Number(Test.P);
        json["p_holm"] = Json.Number(HolmP);
        json["reason"] = Test.Reason;
        json["paired_by"] = Difference.PairedBy;
        json["gain_along"] = Along;
        json["bounded"] = Bounded is null ? null : Json.Array(Bounded, count => count);
        json["with_unknown"] = WithUnknown is null ? null : AddTo([], WithUnknown);
        return json;
    }

    private static IEnumerable<Comparison> Across(Contrast contrast)
    {
        var rows = contrast.RowsThatSetClass;
        foreach (var (kind, regularity) in Study.Classes(rows))
        {
            var isOfKind = Array.Exists(Study.Kinds, each => FibreText.Name(each) == kind);
            var outcomes = regularity == Study.Unknown || !(isOfKind || kind == Study.All)
                ? []
                : Outcome.Measured.Where(outcome => isOfKind || !outcome.NeedsKind);
            foreach (var outcome in outcomes)
            {
                var found = contrast.Measure(row => row.IsIn(kind, regularity), outcome.Scaled, outcome.NeedsKind);
                var comparison = new Comparison(outcome, kind, regularity, contrast, found);
                if (found.Fibres.Sum() > 0)
                {
                    yield return outcome == Outcome.Gain ? comparison.WithBounds() : comparison;
                }
            }
        }

        if (contrast.Rows.Any(row => row.Responded == false)
            && contrast.Measure(_ => true, Outcome.Responded.Value) is var shares && shares.Fibres.Sum() > 0)
        {
            yield return new(Outcome.Responded, Study.All, Study.All, contrast, shares);
        }
    }

    private Comparison WithBounds()
    {
        var kind = Enum.Parse<FibreKind>(Kind, ignoreCase: true);
        bool IsMember(StudyRow row) => row.IsIn(Kind, Regularity);
        var wider = Contrast.Measure(
            row => IsMember(row) || row.IsIn(Study.Unknown, Regularity),
            row => IsMember(row) ? Outcome.Scaled(row)
                : row.Gains.TryGetValue(kind, out var gain) ? Outcome.Scale(gain)
                : null);
        var compared = Contrast.Sides(IsMember, row => Outcome.Value(row) is not null, sameKind: true);
        return this with
        {
            Along = compared.SelectMany(side => side).Select(row => StudyRow.Along(row.Curve!)).FirstOrDefault(),
            Bounded = Array.ConvertAll(compared, side => side.Count(row => row.Curve!.IsBound)),
            WithUnknown = wider.Fibres.Sum() > Difference.Fibres.Sum() ? wider : null,
        };
    }

    private JsonObject AddTo(JsonObject json, Difference difference)
    {
        var (mean, range) = (difference.Test.Mean, difference.Test.Ci95);
        json["difference"] = Json.Number(mean);
        json["ci95"] = Json.Pair(range);
        json["ratio"] = Outcome.IsLog && mean is { } log ? Json.Number(Math.Exp(log)) : null;
        json["ratio_ci95"] =
            Outcome.IsLog && range is var (low, high) ? Json.Pair(new(Math.Exp(low), Math.Exp(high))) : null;
        json["animals"] = Json.Array(difference.Animals, count => count);
        json["fibres"] = Json.Array(difference.Fibres, count => count);
        return json;
    }
}
