using OxyPlot;
using Rig.Data.Figures.Drawing;
using Rig.Data.Results;
using Rig.Models.Populations;

namespace Rig.Data.Figures;

internal static class PopulationFigures
{
    private const int MaxVectors = 5000;

    /// <summary>Null if no unit has a vector.</summary>
    public static Figure? VectorMap(PopulationSummary group, Look look) =>
        group.Units.Where(unit => unit.Vector is not null)
            .Select(unit => (unit.Vector!.Value, unit.Cone95Deg))
            .ToList() is [_, ..] vectors
            ? DirectionMap.Draw($"Polarization vectors: {group.Group}", vectors, group.Plane?.Normal, look)
            : null;

    /// <summary>Null if no unit has an axis.</summary>
    public static Figure? AxisMap(PopulationSummary group, Look look) =>
        group.Units.Where(unit => unit.Axis is not null)
            .Select(unit => (unit.Axis!.Value, unit.AxisCone95Deg))
            .ToList() is [_, ..] axes
            ? DirectionMap.Draw($"Canal axes: {group.Group}", axes, null, look)
            : null;

    public static Figure Sphere(PopulationSummary group, Look look)
    {
        var (vectors, plane) = (group.Vectors.ToList(), group.Plane);
        var drawn = vectors.Count > MaxVectors ? $", of which {MaxVectors} are drawn" : "";
        var tilt = plane is null ? "" : $"; the plane is {plane.TiltDeg:0.0}° from horizontal";
        var subtitle = FibreText.Count(vectors.Count, "unit") + drawn + tilt;
        var sheet = new Sheet(look, 500, 500, $"Vectors: {group.Group}", subtitle);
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
}
