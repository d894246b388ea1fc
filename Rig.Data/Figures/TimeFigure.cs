using OxyPlot;
using Rig.Data.Figures.Drawing;
using Rig.Data.RunFolders;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Figures;

/// <summary>Rate with its prediction, above the pose, against time.</summary>
internal static class TimeFigure
{
    private const int Columns = 800;
    private const int FewestInBand = 2 * Columns;
    private const int MaxStepsMarked = 60;

    public static Figure Draw(
        FittedUnit unit, double fromS, double toS, Look look, double width = 1000, double height = 480)
    {
        toS = Math.Max(toS, fromS + 1);
        var steps = unit.StepsAfter(fromS).FindAll(step => step.StartS < toS);

        // A bin that is long beside a sine's period would average the sine away.
        var wantedS = steps.Select(step => 0.125 / step.Sine?.Hz).Append((toS - fromS) / 600).Min()!.Value;
        var binS = Math.Round(Math.Clamp(wantedS, 0.1, 0.5), 2);
        var bins = BinsToDraw(unit, RateCourse.Spans(unit.Recording.Motion, fromS, toS, binS, 100_000));
        var subtitle = $"Means over {binS} s{(bins.Count >= FewestInBand ? ", drawn as their range" : "")}";
        var sheet = new Sheet(look, width, height, "Rate and pose against time", subtitle);
        var (unitS, title) = toS - fromS > 3 * 3600 ? (3600, "Time (h)")
            : toS - fromS > 600 ? (60, "Time (min)")
            : (1, "Time (s)");
        var time = new Scale(title, fromS / unitS, toS / unitS);
        List<DataPoint> Trace(Func<TimeBin, double> value) =>
            bins.ConvertAll(bin => new DataPoint(bin.TimeS / unitS, value(bin)));

        var area = sheet.PlotArea.Deflate(new OxyThickness(0, 1.4 * look.FontSize, 0, 0));
        var byUnit = unit.Axes.GroupBy(axis => axis.Turns()).OrderByDescending(axes => axes.Key).ToList();
        var panels = Panels(area, below: byUnit.Count + (unit.Estimate?.Axis is null ? 0 : 1));
        Chart NextPanel(Scale scale) =>
            new(sheet, panels.Dequeue(), panels.Count > 0 ? time with { Title = "" } : time, scale);
        var (measured, predicted) = (Trace(bin => bin.RateSps), Trace(bin => bin.PredictedSps));
        var ratesSps = measured.Concat(predicted).Select(point => point.Y);

        // A canal's rate swings by a small share of itself, which an axis from zero would hide.
        var rate = NextPanel(unit.IsCanal ? Scale.Around("Rate (spikes/s)", ratesSps, 20) : Scale.Rate(ratesSps));
        Plot(sheet, rate, "predicted", predicted, new Pen(look.Predicted, 4 * look.Stroke), bandOpacity: 0);
        Plot(sheet, rate, "measured", measured, new Pen(look.Measured, 1.3 * look.Stroke));

        if (unit.Estimate?.Axis is not null)
        {
            var velocity = Trace(bin => bin.Stimulus);
            var turning = NextPanel(Scale.Around("deg/s", velocity.Select(point => 1.2 * point.Y), 2));
            Plot(sheet, turning, "about the axis", velocity, new Pen(look.Fitted, 1.5 * look.Stroke));
        }

        foreach (var axes in byUnit)
        {
            var traces = axes.Select(axis => (Axis: axis, Points: Trace(bin => bin.Pose[axis]))).ToList();
            var values = traces.SelectMany(trace => trace.Points).Select(point => point.Y);
            var panel = NextPanel(axes.Key
                ? Scale.Degrees("Angle (°)", values)
                : Scale.Around("Sled (m)", values.Select(metres => 1.2 * metres), 0.1));
            foreach (var (axis, points) in traces)
            {
                Plot(sheet, panel, axis.Name(), points, new Pen(ColorOf(axis, look), 1.5 * look.Stroke));
            }
        }

        Annotate(sheet, rate, unit, steps, unitS, area.Bottom);
        MarkNotes(sheet, rate, unit.Notes.Where(note => note.TimeS >= fromS && note.TimeS <= toS + 1), unitS);
        return sheet.Finish();
    }

    private static OxyColor ColorOf(Axis axis, Look look) => axis switch
    {
        Axis.Pitch => look.Ink,
        Axis.Roll => look.Second,
        Axis.Sled => look.Truth,
        _ => look.Muted,
    };

    /// <summary>More bins than can be seen become two for each column: its lowest values and its highest.</summary>
    private static List<TimeBin> BinsToDraw(FittedUnit unit, IEnumerable<(double FromS, double ToS)> spans)
    {
        var (bins, count) = (RateCourse.Over(unit, spans), spans.Count());
        return count < FewestInBand ? [.. bins] : [.. bins.Chunk(count / Columns).SelectMany(Extremes)];

        static TimeBin[] Extremes(TimeBin[] column) =>
            [Extreme(column, double.MinNumber), Extreme(column, double.MaxNumber)];
    }

    private static TimeBin Extreme(TimeBin[] column, Func<double, double, double> pick)
    {
        double Of(Func<TimeBin, double> value) => column.Aggregate(double.NaN, (far, bin) => pick(far, value(bin)));
        return new TimeBin(
            column[column.Length / 2].TimeS,
            Pose.Of(axis => Of(bin => bin.Pose[axis])),
            Of(bin => bin.RateSps),
            Of(bin => bin.PredictedSps),
            Of(bin => bin.Stimulus));
    }

    /// <summary>A tall panel for the rate, and equal ones below it.</summary>
    private static Queue<OxyRect> Panels(OxyRect area, int below)
    {
        const double Gap = 0.055;
        var rateShare = 0.7 - 0.1 * below;
        var share = (1 - rateShare) / below;
        var spans = Enumerable.Range(0, below)
            .Select(i => (Top: rateShare + i * share + Gap, Height: share - Gap))
            .Prepend((Top: 0, Height: rateShare));
        return new(spans.Select(span =>
            new OxyRect(area.Left, area.Top + span.Top * area.Height, area.Width, span.Height * area.Height)));
    }

    /// <summary>A line, or the band between the lows and highs that <see cref="BinsToDraw"/> gives.</summary>
    private static void Plot(
        Sheet sheet, Chart chart, string name, List<DataPoint> trace, Pen pen, double bandOpacity = 0.3)
    {
        if (trace.Exists(point => !double.IsNaN(point.Y)))
        {
            sheet.Legend(name, pen.Color, Mark.Line);
        }

        if (trace.Count < FewestInBand)
        {
            chart.Line(trace, pen);
            return;
        }

        var (band, lows) = (new List<ScreenPoint>(), new Stack<ScreenPoint>());
        foreach (var column in trace.Chunk(2).Append([]))
        {
            if (column is [var low, var high] && !double.IsNaN(low.Y))
            {
                band.Add(chart.At(high.X, high.Y));
                lows.Push(chart.At(low.X, low.Y));
                continue;
            }

            band.AddRange([.. lows, SvgCanvas.Break]);
            lows.Clear();
        }

        sheet.Canvas.Shape(band, Look.Faded(pen.Color, bandOpacity), pen with { Width = 0.5 * pen.Width });
    }

    private static void Annotate(
        Sheet sheet, Chart rate, FittedUnit unit, List<StepSpan> steps, double unitS, double bottom)
    {
        var look = sheet.Look;
        void Shade(string name, OxyColor color, IEnumerable<(double FromS, double ToS)> spans)
        {
            if (rate.Shade(spans.Select(span => (span.FromS / unitS, span.ToS / unitS)), color))
            {
                sheet.Legend(name, color, Mark.Patch);
            }
        }

        var unfitted = steps.Where(step => !step.Fit).Select(step => (step.StartS, step.EndS));
        (double, double)[] lost = unit.Estimate?.LostAtS is { } lostS ? [(lostS, unit.EndS)] : [];
        Shade("left out of the fit", Look.Faded(look.Truth, 0.14), unfitted);
        Shade("unit lost", Look.Faded(look.Muted, 0.2), lost);
        Shade("gap", Look.Faded(look.Alert, 0.3), unit.Gaps.Select(gap => (gap.StartS, gap.EndS)));
        foreach (var step in steps.Count <= MaxStepsMarked ? steps : [])
        {
            var (left, right) = (rate.At(step.StartS / unitS, rate.Y.Max), rate.At(step.EndS / unitS, rate.Y.Max));
            sheet.Canvas.Line(
                [new ScreenPoint(left.X, left.Y - look.FontSize), new ScreenPoint(left.X, bottom)],
                new Pen(Look.Faded(look.Muted, 0.25)));
            NameStep(sheet, step, new ScreenPoint(left.X + 4, left.Y - 0.7 * look.FontSize), right.X - left.X - 6);
        }
    }

    /// <summary>Notes take turns among three lines of text, so that those close in time can all be read.</summary>
    private static void MarkNotes(Sheet sheet, Chart rate, IEnumerable<RecordedNote> notes, double unitS)
    {
        var (look, size) = (sheet.Look, sheet.Look.SmallFontSize);
        var middleX = rate.At((rate.X.Min + rate.X.Max) / 2, rate.Y.Min).X;
        foreach (var (index, note) in notes.Index())
        {
            var time = Math.Min(note.TimeS / unitS, rate.X.Max);
            var (top, foot) = (rate.At(time, rate.Y.Max), rate.At(time, rate.Y.Min));
            var (side, align) = foot.X < middleX ? (1, HorizontalAlignment.Left) : (-1, HorizontalAlignment.Right);
            var at = new ScreenPoint(foot.X + 4 * side, foot.Y - (0.9 + 1.2 * (index % 3)) * size);
            sheet.Canvas.Line([top, foot], new Pen(look.Second, 1.5 * look.Stroke));
            sheet.Canvas.Text(at, SvgCanvas.Shortened(note.Text, size, 20 * size), look.Ink, size, align);
        }
    }

    private static void NameStep(Sheet sheet, StepSpan step, ScreenPoint at, double room)
    {
        var (size, name) = (sheet.Look.SmallFontSize, $"{step.Number} {step.Label ?? step.Kind.Name()}");
        var text = room > 5 * size ? SvgCanvas.Shortened(name, size, room) : $"{step.Number}";
        if (SvgCanvas.Width(text, size) <= room)
        {
            sheet.Canvas.Text(at, text, sheet.Look.Muted, size, HorizontalAlignment.Left);
        }
    }
}
