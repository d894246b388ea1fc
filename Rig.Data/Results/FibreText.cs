using Rig.Data.Common;
using Rig.Models.Estimation;
using Rig.Models.Populations;

namespace Rig.Data.Results;

/// <summary>The words for what a fibre is, which the terminal, dashboard and report share. Null is unknown.</summary>
internal static class FibreText
{
    /// <summary>A fibre's name, where it stands alone. A bare number would not read as one.</summary>
    public static string Label(string name, string noun = "unit") =>
        name.All(char.IsAsciiDigit) ? $"{noun} {name}" : name;

    /// <summary>A warning, with the fibre that it is about.</summary>
    public static string About(string name, string warning) => $"{Spelling.Printable(Label(name))}: {warning}";

    /// <summary>Such as "1 fibre" or "2 fibres".</summary>
    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A kind, a regularity, an organ or a side, as results spell it.</summary>
    public static string? Name(Enum? value) => value?.ToString().ToLowerInvariant();

    /// <summary>Such as "posterior canal" or "utricle".</summary>
    public static string FullName(EndOrgan organ) =>
        organ is EndOrgan.Utricle or EndOrgan.Saccule ? Name(organ)! : $"{Name(organ)} canal";

    /// <summary>Such as "left posterior canal", or only "canal" if the organ is not named.</summary>
    public static string? OrganOrKind(UnitEstimate unit) =>
        unit.Organ is { } organ ? $"{Name(unit.Labyrinth!.Side)} {FullName(organ)}" : Name(unit.Estimate.Kind);

    /// <summary>Such as "regular left utricle" or "regular otolith".</summary>
    public static string Title(UnitEstimate unit) => unit.Estimate.Kind switch
    {
        FibreKind.Otolith or FibreKind.Canal => Join(" ", Name(unit.Estimate.Regularity), OrganOrKind(unit))!,
        FibreKind.Other => Join(", ", Name(unit.Estimate.Regularity), "neither otolith nor canal")!,
        _ => Join(", ", Name(unit.Estimate.Regularity), "kind unknown")!,
    };

    /// <summary>Why a fibre that has a direction has no organ.</summary>
    public static string? WhyNoOrgan(UnitEstimate unit) => unit switch
    {
        { Organ: not null } or { Estimate.Direction: null } => null,
        { Labyrinth: null } => "not named, as no --side was given",
        { Estimate.Axis: null } => "not named, as the vector could be the utricle's or the saccule's",
        _ when (unit with { Labyrinth = unit.Labyrinth.Opposite() }) is { Organ: not null } other =>
            $"not named: the axis is that of a {OrganOrKind(other)}, so check the side",
        _ => "not named, as the axis and its cone fit no single canal",
    };

    /// <summary>What the fibre's direction is called.</summary>
    public static string DirectionName(VectorEstimate? estimate) =>
        estimate?.Kind == FibreKind.Canal ? "axis" : "vector";

    /// <summary>Such as "80.0 spikes/s, CV 0.030, CV* 0.035 (from rest)".</summary>
    public static string? Discharge(VectorEstimate estimate)
    {
        var unit = UnitEstimate.Of(estimate);
        var cvStar = $"{(estimate.CvStar is null ? ';' : ',')} CV* {Quantities.CvStar.TextOrReason(unit)}"
            + (Quantities.CvFrom.Text(unit) is { } source ? $" (from {source})" : "");
        return Join(", ", Quantities.Rest.Text(unit), Quantities.Cv.Text(unit) is { } cv ? $"CV {cv}{cvStar}" : null);
    }

    /// <summary>Such as "63.1 spikes/s per g at 0.5 Hz".</summary>
    public static string? Gain(VectorEstimate estimate) => Quantities.Gain.Text(UnitEstimate.Of(estimate));

    /// <summary>What a reader must know of a gain that is only to the motion given.</summary>
    public static string? GainCaveat(VectorEstimate estimate) => estimate is { Direction: null, Dynamics.Count: > 0 }
        ? "along the fibre's own direction it may be more"
        : null;

    public static string[] DynamicsHeadings(VectorEstimate estimate) =>
        ["Hz", $"Gain ({estimate.GainUnit})", "95% interval", "Phase lead", "95% interval"];

    public static string[] DynamicsRow(FrequencyResponse response, VectorEstimate estimate) =>
    [
        $"{response.Hz:0.###}",
        Gain(response.Gain, estimate),
        $"{Gain(response.GainCi95.Low, estimate)} to {Gain(response.GainCi95.High, estimate)}",
        Degrees(response.PhaseDeg),
        $"{Degrees(response.PhaseCi95Deg.Low)} to {Degrees(response.PhaseCi95Deg.High)}",
    ];

    /// <summary>Such as "13.1 (11.9 to 14.3)".</summary>
    public static string WithInterval(double value, Range95? range, string format) =>
        range is var (low, high) && !double.IsNaN(high - low)
            ? $"{TextTable.Number(value, format)} ({TextTable.Number(low, format)} to {TextTable.Number(high, format)})"
            : TextTable.Number(value, format);

    /// <summary>Joins the parts that are known; null if none is.</summary>
    public static string? Join(string separator, params string?[] parts) =>
        Array.TrueForAll(parts, part => part is null) ? null : string.Join(separator, parts.OfType<string>());

    private static string Gain(double gain, VectorEstimate estimate) =>
        TextTable.Number(gain, Quantities.GainFormat(estimate));

    private static string Degrees(double angleDeg) => $"{angleDeg:0.0}°";
}
