using Rig.Data.Figures;
using Rig.Data.Figures.Drawing;
using Rig.Models.Recordings;

namespace Rig.Data.Reports;

/// <summary>The figures by which to judge the fit.</summary>
internal static class TuningSections
{
    private const int MaxSweeps = 12;
    private const double DetailS = 120;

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
        var keptItsPose = unit.Recording.Steps.All(step => step.From == step.To && step.Kind != StepKind.Seek);

        // These figures are of rate against pose, which says nothing of a canal.
        if (unit.Recording.Spikes.Count == 0 || unit.IsCanal || (unit.Estimate?.Law is null && keptItsPose))
        {
            return section;
        }

        var sweeps = unit.Recording.Steps.Where(step => step.StartS < unit.HeldUntilS)
            .GroupBy(DialTurn.Of)
            .Where(repeats => repeats.Key is not null)
            .ToList();
        var edgeSps = sweeps.Take(MaxSweeps).Max(repeats => (double?)PolarFigure.EdgeSps(unit, [.. repeats]));
        foreach (var repeats in sweeps.Take(MaxSweeps))
        {
            section.Add($"polar-{repeats.First().Number}", PolarFigure.OfSweep(unit, [.. repeats], look, edgeSps));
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
