using OxyPlot;
using Rig.Data.Figures.Drawing;

namespace Rig.Data.Figures;

/// <summary>
/// Rate against the stimulus in the fibre's direction. Dynamics open the curve into loops, so the fit is drawn at the
/// same moments as the measured rate.
/// </summary>
internal static class StimulusFigure
{
    private const double BinS = 0.2;

    private static readonly Scale Shear = new("Shear along the vector (g)", -1, 1) { Step = 0.5 };

    /// <summary>For a unit that has a direction.</summary>
    public static Figure Draw(FittedUnit unit, Look look, double width = 430, int maxBins = 1200)
    {
        var law = unit.Estimate?.Law;
        var subtitle = law is null
            ? "A steady turn fades, so one velocity has many rates"
            : $"f0 = {law.F0Sps:0.0} spikes/s, K = {law.KSps:0.0} spikes/s, n = {law.N:0.00}";
        var sheet = new Sheet(look, width, 440, law is null ? "Rate against velocity" : "Rate against shear", subtitle);
        var bins = unit.Bins(unit.StartS, unit.HeldUntilS, BinS, maxBins);
        var leftOut = unit.Recording.Steps.Where(step => !step.Fit).ToList();
        var points = bins.ToLookup(
            bin => leftOut.Exists(step => bin.TimeS >= step.StartS && bin.TimeS < step.EndS),
            bin => new DataPoint(bin.Stimulus, bin.RateSps));
        var ratesSps = bins.SelectMany(bin => new[] { bin.RateSps, bin.PredictedSps });
        var chart = law is null
            ? new Chart(sheet, sheet.PlotArea, Velocity(bins), Scale.Around("Rate (spikes/s)", ratesSps, 10))
            : new Chart(sheet, sheet.PlotArea, Shear, Scale.Rate(ratesSps.Append(law.RateSps(1))));

        chart.Dots(points[false], 2.4, Look.Faded(look.Measured, 0.45));
        chart.Dots(points[true], 2.4, Look.Faded(look.Truth, 0.6));
        chart.Dots(bins.Select(bin => new DataPoint(bin.Stimulus, bin.PredictedSps)), 1.2, look.Fitted);
        sheet.Legend($"{BinS} s means", look.Measured, Mark.Dot);
        if (points[true].Any())
        {
            sheet.Legend("not fitted", look.Truth, Mark.Dot);
        }

        sheet.Legend("fit", look.Fitted, Mark.Dot);
        if (law is not null)
        {
            chart.Curve(law.RateSps, new Pen(look.Ink, 1.2, Dashed: true));
            sheet.Legend("adapted", look.Ink, Mark.Dashes);
        }

        return sheet.Finish();
    }

    private static Scale Velocity(List<TimeBin> bins) =>
        Scale.Around("Velocity about the axis (deg/s)", bins.Select(bin => 1.05 * bin.Stimulus), 2);
}
