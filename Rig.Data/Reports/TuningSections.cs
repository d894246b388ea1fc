using Rig.Data.Figures;
using Rig.Data.Figures.Drawing;
using Rig.Data.Results;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Reports;

/// <summary>The estimate, and the figures by which to judge it.</summary>
internal static class TuningSections
{
    private const int MaxSweeps = 12;
    private const double DetailS = 120;

    public static Section Result(FittedUnit unit, VectorEstimate estimate, Look look)
    {
        var section = new Section(null);
        if (estimate.Law is not { } law)
        {
            section.Values("tiles", ("Polarization vector", "not identified"), ("Spikes", $"{estimate.Spikes}"));
            section.Warnings(estimate.Warnings);
            return section;
        }

        var angles = PolarizationAngles.Of(law.Vector);
        section.Values(
            "tiles",
            ("Polarization vector (x, y, z)", EstimateText.Format(law.Vector)),
            ("Angles p, r", $"{angles.PDeg:0.00}°, {angles.RDeg:0.00}°"),
            ("95% cone, statistical", $"{estimate.Cone95Deg:0.00}°"),
            ("Calibration may add", unit.SystematicDeg is { } systematicDeg ? $"{systematicDeg:0.00}°" : "unknown"),
            ("Lead", double.IsFinite(law.LeadS) ? $"{law.LeadS:0.000} s" : null),
            ("Spikes", $"{estimate.Spikes}"));
        section.Warnings(estimate.Warnings);
        section.Add("vector", VectorFigure.Draw(unit, look));
        section.Add("shear", ShearFigure.Draw(unit, law, look));
        return section;
    }

    public static Section TimeCourse(FittedUnit unit, Look look)
    {
        var section = new Section("Time course");
        section.Add("time", TimeFigure.Draw(unit, unit.StartS, unit.EndS, look));
        if (unit.EndS - unit.StartS > 5 * DetailS)
        {
            section.Add("time-start", TimeFigure.Draw(unit, unit.StartS, unit.StartS + DetailS, look));
        }

        return section;
    }

    public static Section Tuning(FittedUnit unit, Look look)
    {
        var section = new Section("Tuning");
        if (unit.Recording.Spikes.Count == 0 || (unit.Estimate?.Law is null && unit.Recording.Steps.All(step => step.From == step.To && step.Kind != StepKind.Seek)))
        {
            return section;
        }

        var sweeps = unit.Recording.Steps.Where(step => step.StartS < unit.HeldUntilS).GroupBy(DialTurn.Of).Where(repeats => repeats.Key is not null).ToList();
        foreach (var repeats in sweeps.Take(MaxSweeps))
        {
            section.Add($"polar-{repeats.First().Number}", PolarFigure.OfSweep(unit, [.. repeats], look));
        }

        if (sweeps.Count == 0 && unit.Estimate is { Identified: true })
        {
            section.Add("polar", PolarFigure.OfAnyMotion(unit, unit.StartS, look));
        }

        section.Add("surface", SurfaceFigure.Draw(unit, look));
        section.NoteRest(sweeps.Count, MaxSweeps, "different sweeps");
        return section;
    }
}
