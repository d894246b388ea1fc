using Rig.Data.Common;
using Rig.Models.Estimation;
using Rig.Models.Geometry;

namespace Rig.Data.Results;

internal static class EstimateText
{
    public static string Format(Vec3 vector) => $"({vector.X:0.000}, {vector.Y:0.000}, {vector.Z:0.000})";

    public static string Brief(VectorEstimate estimate) =>
        estimate.Law is { } law ? $"vector {Format(law.Vector)}, 95% cone {estimate.Cone95Deg:0.00}°" : "vector not identified";

    /// <summary>Why there is no vector is part of the result. Other warnings are for stderr.</summary>
    public static void Write(UnitEstimate unit, TextWriter output, Action<string> warn)
    {
        var estimate = unit.Estimate;
        if (unit.Unit is not null)
        {
            output.WriteLine($"unit      {Spelling.Printable(unit.Unit)}");
        }

        if (estimate.Law is { } law)
        {
            var angles = PolarizationAngles.Of(law.Vector);
            var lead = double.IsFinite(law.LeadS) ? $", lead = {law.LeadS:0.000} s" : "";
            output.WriteLine($"vector    {Format(law.Vector)}   p = {angles.PDeg:0.00}°, r = {angles.RDeg:0.00}°");
            output.WriteLine($"95% cone  {estimate.Cone95Deg:0.00}° statistical; calibration may add {(unit.SystematicDeg is { } systematic ? $"{systematic:0.00}°" : "an unknown amount")}");
            output.WriteLine($"rate law  f0 = {law.F0Sps:0.0} spikes/s, K = {law.KSps:0.0} spikes/s, n = {law.N:0.00}{lead}");
        }
        else
        {
            output.WriteLine($"vector    not identified. {(estimate.Warnings is [var reason, ..] ? reason : "")}");
        }

        if (estimate.Spikes > 0)
        {
            output.WriteLine($"spikes    {estimate.Spikes}");
        }

        foreach (var warning in estimate.Warnings.Skip(estimate.Identified ? 0 : 1))
        {
            warn(unit.Unit is null ? warning : $"{Spelling.Printable(unit.Unit)}: {warning}");
        }
    }
}
