using OxyPlot;
using Rig.Data.Figures.Drawing;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Figures;

/// <summary>Rate as the radius, against an angle that runs clockwise from the top.</summary>
internal static class PolarFigure
{
    private const int SectorCount = 72;
    private const double SectorDeg = 360.0 / SectorCount;
    private const double BinS = 0.2;
    private const int MaxBins = 400;
    private const int MaxRepeats = 20;

    /// <param name="steps">Repeats of one <see cref="DialTurn"/>.</param>
    /// <param name="edgeSps">The rate at the rim, for sweeps that stand side by side; null for this one's own.</param>
    public static Figure OfSweep(FittedUnit unit, IReadOnlyList<StepSpan> steps, Look look, double? edgeSps = null)
    {
        var sweep = DialTurn.Of(steps[0])!;
        var title = $"{sweep.Axis} sweep at {sweep.StillAxis.Name()} {Chart.Tick(sweep.StillDeg)}°";
        var which = steps.Count > 1
            ? $"Mean of {Math.Min(steps.Count, MaxRepeats)} repeats, from step {steps[0].Number}"
            : $"Step {steps[0].Number}{(steps[0].Label is { } label ? $": {label}" : "")}";
        var curves = CurvesOf(SweepBins(unit, steps), bin => bin.Pose[sweep.Axis]);
        return Draw(NewSheet(look, title, which), sweep.Axis.Name(), curves, sweep.Fit ? "fit" : "prediction", edgeSps);
    }

    /// <summary>The rate at the rim that suits these repeats of a sweep.</summary>
    public static double EdgeSps(FittedUnit unit, IReadOnlyList<StepSpan> steps) =>
        EdgeSps(CurvesOf(SweepBins(unit, steps), bin => bin.Pose[DialTurn.Of(steps[0])!.Axis]));

    /// <summary>
    /// Draws motion that has no sweep against the angle from the vector. Until there is a vector, it uses the dial that
    /// went farthest.
    /// </summary>
    public static Figure OfAnyMotion(FittedUnit unit, double fromS, Look look)
    {
        var bins = unit.Bins(fromS, unit.HeldUntilS, BinS, MaxBins);
        if (unit.Estimate is not { Identified: true })
        {
            double Reach(Axis axis) => bins.Select(bin => Math.Abs(bin.Pose[axis])).Append(0).Max();
            var dial = unit.Axes.Turning.DefaultIfEmpty()
                .Aggregate((farthest, axis) => Reach(axis) > Reach(farthest) + 1 ? axis : farthest);
            var byDial = NewSheet(look, $"Rate by {dial.Name()}", "Wherever the other dial stood");
            return Draw(byDial, dial.Name(), CurvesOf(bins, bin => bin.Pose[dial]), "fit");
        }

        var byAngle = NewSheet(look, "Rate by angle", "Between the vector and felt gravity");
        return Draw(byAngle, "angle", CurvesOf(bins, bin => double.RadiansToDegrees(Math.Acos(bin.Stimulus))), "fit");
    }

    private static Sheet NewSheet(Look look, string title, string subtitle) => new(look, 500, 440, title, subtitle);

    /// <summary>
    /// The mean angle and rate in each sector, in order. A sector that was never visited is undefined.
    /// </summary>
    private static List<DataPoint> Sectors(IEnumerable<DataPoint> points)
    {
        var sectors = points.Where(point => !double.IsNaN(point.X + point.Y))
            .Select(point => new DataPoint(point.X - 360 * Math.Floor(point.X / 360), point.Y))
            .ToLookup(point => Math.Min((int)(point.X / SectorDeg), SectorCount - 1));
        return [.. Enumerable.Range(0, SectorCount).Select(index => sectors[index].ToList()).Select(Mean)];

        static DataPoint Mean(List<DataPoint> sector) =>
            sector.Count == 0
                ? DataPoint.Undefined
                : new(sector.Average(point => point.X), sector.Average(point => point.Y));
    }

    private static List<TimeBin> SweepBins(FittedUnit unit, IReadOnlyList<StepSpan> steps) =>
    [
        .. steps.Take(MaxRepeats)
            .SelectMany(step => unit.Bins(step.StartS, Math.Min(step.EndS, unit.HeldUntilS), BinS, MaxBins))
            .Where(bin => !double.IsNaN(bin.Pose.PitchDeg)),
    ];

    private static Curves CurvesOf(List<TimeBin> bins, Func<TimeBin, double> angleOf) => new(
        Sectors(bins.Select(bin => new DataPoint(angleOf(bin), bin.RateSps))).FindAll(point => point.IsDefined()),
        Sectors(bins.Select(bin => new DataPoint(angleOf(bin), bin.PredictedSps))));

    private static double EdgeSps(Curves curves) =>
        Scale.Rate(curves.Means.Concat(curves.Fitted).Select(point => point.Y)).Max;

    private static Figure Draw(Sheet sheet, string angleName, Curves curves, string fitName, double? edgeSps = null)
    {
        var (canvas, look) = (sheet.Canvas, sheet.Look);
        var (means, fitted) = curves;
        var maxSps = edgeSps ?? EdgeSps(curves);
        var (centre, radius) = (sheet.Body.Center, sheet.Body.Height / 2 - 1.5 * look.FontSize);
        ScreenPoint Place(double angleDeg, double distance) =>
            new(centre.X + distance * double.SinPi(angleDeg / 180), centre.Y - distance * double.CosPi(angleDeg / 180));
        ScreenPoint At(DataPoint point) =>
            point.IsDefined() ? Place(point.X, radius * point.Y / maxSps) : SvgCanvas.Break;

        canvas.Dots([centre], radius, look.Panel, new Pen(look.Muted));
        for (var angleDeg = 0; angleDeg < 360; angleDeg += 30)
        {
            canvas.Line([centre, Place(angleDeg, radius)], new Pen(look.Grid));
            canvas.Text(
                Place(angleDeg, radius + look.FontSize * (0.8 + 0.6 * Math.Abs(double.SinPi(angleDeg / 180.0)))),
                angleDeg == 0 ? $"{angleName} 0°" : $"{angleDeg}°",
                look.Muted,
                look.SmallFontSize);
        }

        // The rates are written on the side where the curve is lower.
        var quietDeg = fitted[SectorCount / 4].Y < fitted[3 * SectorCount / 4].Y ? 90 : 270;
        var ringSps = Scale.RoundUp(maxSps / 4.5);
        for (var rateSps = ringSps; rateSps < 0.97 * maxSps; rateSps += ringSps)
        {
            canvas.Dots([centre], radius * rateSps / maxSps, OxyColors.Undefined, new Pen(look.Grid));
            canvas.Text(
                At(new DataPoint(quietDeg, rateSps)) + new ScreenVector(0, 0.7 * look.FontSize),
                Chart.Tick(rateSps),
                look.Muted,
                0.9 * look.SmallFontSize);
        }

        canvas.Line(fitted.Append(fitted[0]).Select(At), look.FitPen);
        canvas.Dots(means.Select(At), 2.5 * look.Stroke, look.Measured);
        sheet.Legend("rate (spikes/s), as radius", look.Measured, Mark.Dot);
        if (fitted.Exists(point => point.IsDefined()))
        {
            sheet.Legend(fitName, look.Fitted, Mark.Line);
        }

        return sheet.Finish();
    }

    /// <summary>The measured and the fitted rate, each against the angle.</summary>
    private sealed record Curves(List<DataPoint> Means, List<DataPoint> Fitted);
}
