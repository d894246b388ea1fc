using OxyPlot;
using Rig.Data.Figures.Drawing;
using Rig.Models.Estimation;

namespace Rig.Data.Figures;

/// <summary>Rate against the force along the vector, where every pose should fall on one curve.</summary>
internal static class ShearFigure
{
    private const double BinS = 0.2;

    public static Figure Draw(FittedUnit unit, RateLaw law, Look look)
    {
        var sheet = new Sheet(look, 430, 440, "Rate against shear", $"f0 = {law.F0Sps:0.0} spikes/s, K = {law.KSps:0.0} spikes/s, n = {law.N:0.00}");
        var bins = unit.Bins(unit.StartS, unit.HeldUntilS, BinS, 1200);
        var leftOut = unit.Recording.Steps.Where(step => !step.Fit).ToList();
        var points = bins.ToLookup(bin => leftOut.Exists(step => bin.TimeS >= step.StartS && bin.TimeS < step.EndS), bin => new DataPoint(bin.Shear, bin.RateSps));
        var rate = Scale.Rate(bins.Select(bin => bin.RateSps).Append(law.RateSps(1)));
        var chart = new Chart(sheet, sheet.PlotArea, new Scale("Shear along the vector (g)", -1, 1) { Step = 0.5 }, rate);
        chart.Dots(points[false], 2.4, Look.Faded(look.Measured, 0.45));
        chart.Dots(points[true], 2.4, Look.Faded(look.Truth, 0.6));
        chart.Curve(law.RateSps, look.FitPen with { Width = 1.5 });
        sheet.Legend($"means over {BinS} s", look.Measured, Mark.Dot);
        if (points[true].Any())
        {
            sheet.Legend("left out of the fit", look.Truth, Mark.Dot);
        }

        sheet.Legend("fit", look.Fitted, Mark.Line);
        return sheet.Finish();
    }
}
