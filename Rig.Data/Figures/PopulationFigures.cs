using OxyPlot;
using Rig.Data.Figures.Drawing;
using Rig.Data.Results;
using Rig.Models.Geometry;
using Rig.Models.Populations;

namespace Rig.Data.Figures;

internal static class PopulationFigures
{
    private const int MaxVectors = 5000;

    /// <summary>Null if no unit has a vector.</summary>
    public static Figure? VectorMap(PopulationSummary group, Look look) =>
        Sets(group, unit => unit.Vector, look) is [_, ..] sets
            ? DirectionMap.Draw(Title("Polarization vectors", group), sets, look)
            : null;

    /// <summary>Null if no unit has an axis.</summary>
    public static Figure? AxisMap(PopulationSummary group, Look look) =>
        Sets(group, unit => unit.Axis, look) is [_, ..] sets
            ? DirectionMap.Draw(Title("Canal axes", group), sets, look)
            : null;

    public static Figure Sphere(PopulationSummary group, Look look)
    {
        var (vectors, plane) = (group.Vectors.ToList(), group.OrganPlane);
        var drawn = vectors.Count > MaxVectors ? $", of which {MaxVectors} are drawn" : "";
        var tilt = plane is null ? "" : $"; the plane is {plane.TiltDeg:0.0}° from horizontal";
        var subtitle = FibreText.Count(vectors.Count, "unit") + drawn + tilt;
        var sheet = new Sheet(look, 500, 500, Title("Vectors", group), subtitle);
        var globe = new Globe(sheet, sheet.Body);
        var (camera, sides) = (globe.Camera, vectors.Take(MaxVectors).ToLookup(globe.Camera.Faces, globe.Camera.At));
        if (plane is not null)
        {
            sheet.Canvas.Shape(Camera.Circle(plane.Normal, 90).Select(camera.At), Look.Faded(look.Fitted, 0.1));
            globe.Outline(Camera.Circle(plane.Normal, 90), look.FitPen);
        }

        globe.DrawHead();
        sheet.Canvas.Dots(sides[false], 3.2, look.Background, new Pen(look.Measured, 1.2));
        sheet.Canvas.Dots(sides[true], 3.8, look.Measured, new Pen(look.Background, 0.6));
        sheet.Legend("near side", look.Measured, Mark.Dot);
        sheet.Legend("far side", look.Measured, Mark.Ring);
        if (plane is not null)
        {
            sheet.Legend("best plane", look.Fitted, Mark.Line);
        }

        return sheet.Finish();
    }

    /// <summary>Null if no unit was held still for long enough.</summary>
    public static Figure? Regularity(PopulationSummary group, Look look)
    {
        var points = group.Units
            .Select(unit => new DataPoint(unit.Resting?.MeanMs ?? 0, unit.Cv ?? unit.Resting?.Cv ?? 0))
            .Where(point => point is { X: > 0, Y: > 0 })
            .ToList();
        if (points.Count == 0)
        {
            return null;
        }

        var subtitle = $"{FibreText.Count(points.Count, "unit")}, each while it was held still";
        var sheet = new Sheet(look, 500, 500, $"Regularity: {group.Group}", subtitle);
        var chart = new Chart(
            sheet,
            sheet.PlotArea,
            Scale.Log("Mean interval (ms)", points.Select(point => point.X)),
            Scale.Log("CV of the intervals (no unit)", points.Select(point => point.Y)));
        chart.Dots(points, 4, look.Measured, new Pen(look.Background, 0.6));
        return sheet.Finish();
    }

    /// <summary>A figure is also saved by itself, so its own title says if it is mirrored.</summary>
    private static string Title(string what, PopulationSummary group) =>
        $"{what}{(group.Units.Any(unit => unit.Mirrored) ? ", right nerve mirrored" : "")}: {group.Group}";

    /// <summary>One set for each organ, and one for the fibres that have none.</summary>
    private static List<DirectionSet> Sets(PopulationSummary group, Func<PopulationUnit, Vec3?> direction, Look look)
    {
        var planes = group.Organs.Where(organ => organ.MeanAxis is null)
            .ToDictionary(organ => organ.Organ, organ => organ.Plane?.Normal);
        var byOrgan = group.Units.Where(unit => direction(unit) is not null)
            .GroupBy(unit => unit.Organ, unit => (direction(unit)!.Value, unit.Cone95Deg ?? unit.AxisCone95Deg))
            .OrderBy(set => (set.Key is null, set.Key))
            .ToList();
        return byOrgan.ConvertAll(set =>
        {
            var (color, mark) = set.Key switch
            {
                null when byOrgan.Count > 1 => (look.Muted, Mark.Cross),
                EndOrgan.Anterior or EndOrgan.Saccule => (look.Fitted, Mark.Triangle),
                EndOrgan.Posterior => (look.Truth, Mark.Square),
                _ => (look.Measured, Mark.Dot),
            };
            var name = FibreText.Name(set.Key) ?? (byOrgan.Count > 1 ? "not named" : "fibre");
            return new DirectionSet(name, [.. set], color, mark)
            {
                PlaneNormal = set.Key is { } organ ? planes.GetValueOrDefault(organ) : group.OrganPlane?.Normal,
            };
        });
    }
}
