using Rig.Data.Common;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using static Rig.Data.Results.Quantities;

namespace Rig.Data.Results;

/// <summary>A unit's estimate as plain lines, with what the fibre is first.</summary>
internal static class EstimateText
{
    /// <summary>The quantities that <see cref="Write"/> words by hand. Any other gets a line of its own.</summary>
    private static readonly Quantity[] Phrased =
    [
        .. OfDirection, Kind, Quantities.Regularity, P, R, Systematic, Rest, Cv, CvStar, CvFrom, Gain, Lead, F0, K, N,
        Spikes, Organ, TuningRatio, .. OfIsolation,
    ];

    public static string Format(Vec3 vector) => $"({vector.X:0.000}, {vector.Y:0.000}, {vector.Z:0.000})";

    public static string WithAngles(Vec3 vector)
    {
        var angles = PolarizationAngles.Of(vector);
        return $"{Format(vector)}   p = {angles.PDeg:0.00}°, r = {angles.RDeg:0.00}°";
    }

    /// <summary>The direction and its cone.</summary>
    public static string Brief(VectorEstimate? estimate) => estimate?.Direction is { } direction
        ? $"{FibreText.DirectionName(estimate)} {Format(direction)}, "
            + $"95% cone {Quantities.Cone.Text(UnitEstimate.Of(estimate))}"
        : $"{FibreText.DirectionName(estimate)} not identified";

    /// <summary>Such as "one fibre: yes; false 0.4% (0.0% to 0.9%), missed 0.1%". Null with no spikes.</summary>
    public static string? Isolation(VectorEstimate estimate)
    {
        var unit = UnitEstimate.Of(estimate);
        var figures = OfIsolation.OfType<NumberQuantity>()
            .Select(quantity => quantity.Text(unit) is { } text ? $"{quantity.Label} {text}" : null);
        return Quantities.Single.TextOrReason(unit) is { } verdict
            ? FibreText.Join("; ", $"{Quantities.Single.Label}: {verdict}", FibreText.Join(", ", [.. figures]))
            : null;
    }

    /// <summary>Why there is no direction is part of the result. Other warnings are for stderr.</summary>
    public static void Write(UnitEstimate unit, TextWriter output, Action<string> warn)
    {
        var estimate = unit.Estimate;
        (string Name, string? Value)[] lines =
        [
            ("unit", unit.Unit is null ? null : Spelling.Printable(unit.Unit)),
            ("fibre", FibreText.Title(unit)),
            (FibreText.DirectionName(estimate), DirectionLine(estimate)),
            ("95% cone", Quantities.Cone.Text(unit) is { } cone
                ? $"{cone} statistical; {Systematic.Label} {Systematic.TextOrReason(unit)}"
                : null),
            ("organ", unit.Labyrinth is null ? null : FibreText.WhyNoOrgan(unit)),
            (estimate.RestSps is null ? "intervals" : "at rest", FibreText.Discharge(estimate)),
            ("gain", FibreText.Join("; ", Gain.TextOrReason(unit), FibreText.GainCaveat(estimate))),
            (Lead.Label!, Lead.Text(unit)),
            ("rate law", estimate.Law is null ? null : $"f0 = {F0.Text(unit)}, K = {K.Text(unit)},"),
            ("", estimate.Law is null ? null : $"n = {N.Text(unit)}, once the fibre has adapted"),
            ("tuning", TuningRatio.Text(unit) is { } ratio ? $"ratio {ratio}" : null),
            ("spikes", estimate.Spikes > 0 ? Spikes.Text(unit) : null),
            ("isolation", Isolation(estimate)),
            .. Labelled.Except(Phrased).Select(quantity => (quantity.Label!, quantity.TextOrReason(unit))),
        ];
        foreach (var (name, value) in lines.Where(line => line.Value is not null))
        {
            output.WriteLine($"{name,-9} {value}");
        }

        foreach (var warning in estimate.Warnings.Skip(estimate.Direction is null ? 1 : 0))
        {
            warn(unit.Unit is null ? warning : FibreText.About(unit.Unit, warning));
        }
    }

    /// <summary>A blank line and the table of gain and phase, if the motion speaks for any frequency.</summary>
    public static void WriteDynamics(VectorEstimate estimate, TextWriter output)
    {
        if (estimate.Dynamics.Count > 0)
        {
            output.WriteLine();
            var rows = estimate.Dynamics.Select(response => FibreText.DynamicsRow(response, estimate));
            TextTable.Write(output, FibreText.DynamicsHeadings(estimate), rows);
        }
    }

    private static string DirectionLine(VectorEstimate estimate) => estimate switch
    {
        { Law: { } law } => WithAngles(law.Vector),
        { Axis: { } axis } => $"{Format(axis)}   excited by a right-handed turn about it",
        { Warnings: [var reason, ..] } => $"not identified. {reason}",
        _ => "not identified.",
    };
}
