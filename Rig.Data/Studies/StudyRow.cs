using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.Results;
using Rig.Models.Estimation;

namespace Rig.Data.Studies;

/// <summary>One fibre in one condition, as a study counts it.</summary>
internal sealed record StudyRow(Animal Animal, FibreResult Result)
{
    /// <summary>Names the fibre, which has a row for each of its conditions.</summary>
    public (string Subject, string Unit) Fibre => (Animal.Subject, Result.Fibre.Name);

    public string Condition => Result.Fibre.Condition ?? Study.NoCondition;

    public VectorEstimate Estimate => Result.Fitted.Estimate;

    public string Regularity => FibreText.Name(Estimate.Regularity) ?? Study.Unknown;

    /// <summary>The kind that the fibre showed in this condition, or else in its other conditions.</summary>
    public FibreKind? Kind { get; init; }

    /// <summary>The kind with which it is compared: <see cref="Kind"/>, or else the only kind in the study.</summary>
    public FibreKind? CountedAs { get; init; }

    /// <summary>The curve for <see cref="CountedAs"/>, whether or not its gain may be compared.</summary>
    public GainCurve? Curve => Curves.FirstOrDefault(curve => curve.Kind == CountedAs);

    /// <summary>
    /// At most one curve for each kind. Given a choice, it is measured along what most fibres' gains are.
    /// </summary>
    public IReadOnlyList<GainCurve> Curves { get; init; } = [];

    /// <summary>The gains that may be compared with those of other fibres of each kind. They may be bounds.</summary>
    public IReadOnlyDictionary<FibreKind, double> Gains { get; init; } = new Dictionary<FibreKind, double>();

    /// <summary>Null if the fibre was not moved, or not for long enough to show even a large gain.</summary>
    public bool? Responded { get; init; }

    /// <summary>Why the row has no gain to compare.</summary>
    public string? GainNote { get; init; }

    /// <summary>Its row of <c>fibres.csv</c>. Statistics use these cells, so that anyone can repeat them.</summary>
    public JsonObject Cells { get; init; } = [];

    public bool IsIn(string kind, string regularity) =>
        (kind == Study.All || kind == (FibreText.Name(CountedAs) ?? Study.Unknown))
        && (regularity == Study.All || regularity == Regularity);

    /// <summary>The day's columns, with gain and lead at the study's frequency, and then the study's own.</summary>
    public JsonObject ToCells(double hz)
    {
        var (cells, response) = (Result.ToJson(), Curve?.At(hz));
        var isCompared = CountedAs is { } kind && Gains.ContainsKey(kind);
        var unit = UnitEstimate.Of(UnitEstimate.Of(null).Estimate with { Kind = CountedAs, MainResponse = response });
        var columns = Quantities.Gain.Columns(isCompared ? unit : UnitEstimate.Of(null))
            .Concat(Quantities.GainUnit.Columns(unit))
            .Concat(Quantities.Lead.Columns(unit));
        foreach (var (key, value) in columns)
        {
            cells[key] = value;
        }

        // The tuning ratio stays at the fibre's own frequency, so that frequency needs a column.
        cells["tuning_ratio_hz"] = Json.Number(Estimate.TuningRatio is null ? null : Estimate.MainResponse?.Hz);
        cells[Quantities.GainHz.Key] = hz;
        cells[Quantities.Kind.Key] = FibreText.Name(Kind);
        cells["subject"] = Animal.Subject;
        cells["group"] = Animal.Group;
        cells["counted_as"] = FibreText.Name(CountedAs);
        cells["responded"] = Responded;
        cells["gain_along"] = isCompared ? Along(Curve!) : null;
        cells["gain_is_bound"] = isCompared ? Curve!.IsBound : null;
        cells["gain_note"] = GainNote;
        var apart = isCompared || Curve is { IsBound: true } ? null : response;
        cells["other_gain"] = Rounded(apart?.Gain);
        cells["other_gain_low"] = Rounded(apart?.GainCi95.Low);
        cells["other_gain_high"] = Rounded(apart?.GainCi95.High);
        foreach (var each in Study.Kinds)
        {
            var bound = Curves.FirstOrDefault(curve => curve.IsBound && curve.Kind == each);
            cells[$"{FibreText.Name(each)}_gain_bound"] = Rounded(bound?.At(hz)?.Gain);
        }

        // These came after the study's own columns, which keep their places.
        foreach (var (key, value) in Quantities.OfIsolation.SelectMany(quantity => quantity.Columns(Result.Fitted)))
        {
            cells.Remove(key);
            cells[key] = value;
        }

        return cells;
    }

    public static string Along(GainCurve curve) => curve.IsAlongDirection ? "direction" : "motion";

    private static JsonNode? Rounded(double? gain) => Json.Rounded(gain, Quantities.Gain.Decimals);
}
