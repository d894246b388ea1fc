using OxyPlot;
using Rig.Data.Figures.Drawing;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Figures;

/// <summary>Rate as the radius, against an angle that runs clockwise from the top.</summary>
internal static class PolarFigure
{
    private const double SectorDeg = 5;
    private const double BinS = 0.2;
    private const int MaxBins = 400;
    private const int MaxRepeats = 20;

    /// <param name="steps">Repeats of one <see cref="DialTurn"/>.</param>
    public static Figure OfSweep(FittedUnit unit, IReadOnlyList<StepSpan> steps, Look look)
    {
        var sweep = DialTurn.Of(steps[0])!;
        var repeats = steps.Take(MaxRepeats).Select(step => unit.Bins(step.StartS, Math.Min(step.EndS, unit.HeldUntilS), BinS, MaxBins).FindAll(bin => !double.IsNaN(bin.Pose.PitchDeg))).ToList();
        var title = $"{(sweep.Axis == Axis.Pitch ? "Pitch" : "Roll")} sweep at {sweep.StillAxis.Name()} {Chart.Tick(sweep.StillDeg)}°";
        var which = steps.Count > 1 ? $"Mean of {repeats.Count} repeats, from step {steps[0].Number}" : $"Step {steps[0].Number}{(steps[0].Label is { } label ? $": {label}" : "")}";
        Func<double, double>? fit = null;
        if (unit.Law is { } law && repeats[0] is [var first, .., var last])
        {
            var still = Pose.Level.With(sweep.StillAxis, repeats[0].Average(bin => bin.Pose[sweep.StillAxis]));
            var velocity = Pose.Level.With(sweep.Axis, (last.Pose[sweep.Axis] - first.Pose[sweep.Axis]) / (last.TimeS - first.TimeS));
            fit = angleDeg =>
            {
                var head = Kinematics.Head(still.With(sweep.Axis, angleDeg), velocity, default, 0, unit.Recording.Motion.Mount);
                return law.RateSps(head.FeltG, head.FeltRateGPerS);
            };
        }

        var points = repeats.SelectMany(bins => bins).Select(bin => new DataPoint(bin.Pose[sweep.Axis], bin.RateSps));
        return Draw(NewSheet(look, title, which), sweep.Axis.Name(), points, fit, sweep.Fit ? "fit" : "prediction");
    }

    /// <summary>For motion with no sweep: by the angle from the vector, which suits any path, or until there is one, by the dial that went farther.</summary>
    public static Figure OfAnyMotion(FittedUnit unit, double fromS, Look look)
    {
        var bins = unit.Bins(fromS, unit.HeldUntilS, BinS, MaxBins);
        if (unit.Estimate?.Law is not { } law)
        {
            double Reach(Axis axis) => bins.Select(bin => Math.Abs(bin.Pose[axis])).Append(0).Max();
            var dial = Reach(Axis.Roll) > Reach(Axis.Pitch) + 1 ? Axis.Roll : Axis.Pitch;
            return Draw(NewSheet(look, $"Rate by {dial.Name()}", "Wherever the other dial stood"), dial.Name(), bins.Select(bin => new DataPoint(bin.Pose[dial], bin.RateSps)), null, "");
        }

        var points = bins.Select(bin => new DataPoint(double.RadiansToDegrees(Math.Acos(bin.Shear)), bin.RateSps));
        return Draw(NewSheet(look, "Rate by angle", "Between the vector and felt gravity"), "angle", points, angleDeg => law.RateSps(double.CosPi(angleDeg / 180)), "fit");
    }

    private static Sheet NewSheet(Look look, string title, string subtitle) => new(look, 500, 440, title, subtitle);

    private static Figure Draw(Sheet sheet, string angleName, IEnumerable<DataPoint> points, Func<double, double>? fit, string fitName)
    {
        var (canvas, look) = (sheet.Canvas, sheet.Look);
        var means = points.Where(point => !double.IsNaN(point.X + point.Y))
            .GroupBy(point => ((int)Math.Floor(point.X / SectorDeg) % 72 + 72) % 72, point => new DataPoint(point.X - 360 * Math.Floor(point.X / 360), point.Y))
            .Select(sector => new DataPoint(sector.Average(point => point.X), sector.Average(point => point.Y)))
            .ToList();
        var curve = fit is null ? [] : Enumerable.Range(0, 121).Select(i => new DataPoint(3 * i, fit(3 * i))).ToList();

        // Early in a sweep the fit may promise any rate on the side not yet visited, which must not squash the data.
        var measuredSps = Scale.Rate(means.Select(point => point.Y)).Max;
        var maxSps = Math.Min(Scale.Rate(means.Concat(curve).Select(point => point.Y)).Max, 3 * measuredSps);
        var (centre, radius) = (sheet.Body.Center, sheet.Body.Height / 2 - 1.5 * look.FontSize);
        ScreenPoint Place(double angleDeg, double distance) => new(centre.X + distance * double.SinPi(angleDeg / 180), centre.Y - distance * double.CosPi(angleDeg / 180));
        ScreenPoint At(DataPoint point) => point.Y > maxSps ? SvgCanvas.Break : Place(point.X, radius * point.Y / maxSps);

        canvas.Dots([centre], radius, look.Panel, new Pen(look.Muted));
        for (var angleDeg = 0; angleDeg < 360; angleDeg += 30)
        {
            canvas.Line([centre, Place(angleDeg, radius)], new Pen(look.Grid));
            canvas.Text(Place(angleDeg, radius + look.FontSize * (0.8 + 0.6 * Math.Abs(double.SinPi(angleDeg / 180.0)))), angleDeg == 0 ? $"{angleName} 0°" : $"{angleDeg}°", look.Muted, look.SmallFontSize);
        }

        var (ringSps, quietDeg) = (Scale.RoundUp(maxSps / 4.5), curve.Count > 0 && curve[30].Y < curve[90].Y ? 90 : 270);
        for (var rateSps = ringSps; rateSps < 0.97 * maxSps; rateSps += ringSps)
        {
            canvas.Dots([centre], radius * rateSps / maxSps, OxyColors.Undefined, new Pen(look.Grid));
            canvas.Text(At(new DataPoint(quietDeg, rateSps)) + new ScreenVector(0, 0.7 * look.FontSize), Chart.Tick(rateSps), look.Muted, 0.9 * look.SmallFontSize);
        }

        canvas.Line(curve.Select(At), look.FitPen);
        canvas.Dots(means.Select(At), 2.5 * look.Stroke, look.Measured);
        sheet.Legend("rate (spikes/s), as radius", look.Measured, Mark.Dot);
        if (fit is not null)
        {
            sheet.Legend(fitName, look.Fitted, Mark.Line);
        }

        return sheet.Finish();
    }
}
