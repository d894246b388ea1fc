using OxyPlot;
using Rig.Data.Figures.Drawing;
using Rig.Models.Discriminating;

namespace Rig.Data.Figures;

/// <summary>
/// What the software discriminator took. Voltages are in standard deviations of the noise, since a trace's own units
/// depend on the amplifier. Whatever came after the unit was lost has a colour of its own.
/// </summary>
internal static class WaveformFigures
{
    private const int MostShapes = 150;
    private const int MostHeights = 400;
    private const string AfterLoss = "after the fit stops";

    public static Figure Shapes(FittedUnit unit, Look look)
    {
        var sheet = new Sheet(look, 500, 400, "Waveforms", "Single spikes from the whole recording");
        var (slices, noiseSd) = (Spread(unit, MostShapes), NoiseSd(unit));
        var voltages = slices.SelectMany(slice => slice.Examples.Take(1).Append(slice.Mean)).SelectMany(shape => shape);
        var chart = new Chart(
            sheet,
            sheet.PlotArea,
            new Scale("Time (ms)", Waveform.TimeMs(0), Waveform.TimeMs(Waveform.Points - 1)),
            Scale.Around("Voltage (noise SD)", voltages.Select(voltage => voltage / noiseSd), 2));
        foreach (var part in slices.GroupBy(slice => IsHeld(unit, slice)).OrderBy(part => part.Key))
        {
            var color = part.Key ? look.Measured : look.Second;
            foreach (var shape in part.SelectMany(slice => slice.Examples.Take(1)))
            {
                chart.Line(Points(point => shape[point]), new Pen(Look.Faded(color, 0.2), look.Stroke));
            }

            sheet.Legend(part.Key ? "spikes" : AfterLoss, color, Mark.Line);
        }

        if (slices.FindAll(slice => IsHeld(unit, slice)) is [_, ..] held)
        {
            chart.Line(Points(point => held.Average(slice => slice.Mean[point])), look.FitPen);
            sheet.Legend("mean", look.Fitted, Mark.Line);
        }

        return sheet.Finish();

        IEnumerable<DataPoint> Points(Func<int, double> voltage) => Enumerable.Range(0, Waveform.Points)
            .Select(point => new DataPoint(Waveform.TimeMs(point), voltage(point) / noiseSd));
    }

    public static Figure Heights(FittedUnit unit, Look look)
    {
        var sheet = new Sheet(look, 500, 400, "Height of the spikes", "The mean of each half second, ± 2 SD");
        var (slices, noiseSd) = (Spread(unit, MostHeights), NoiseSd(unit));
        var heights = slices.ConvertAll(slice => (
            TimeS: (slice.StartS + slice.EndS) / 2,
            Mean: Math.Abs(slice.Height) / noiseSd,
            Spread: 2 * slice.HeightSd / noiseSd,
            Threshold: Math.Abs(slice.Threshold) / noiseSd));
        var chart = new Chart(
            sheet,
            sheet.PlotArea,
            new Scale("Time (s)", slices[0].StartS, Math.Max(slices[^1].EndS, slices[0].StartS + 1)),
            Scale.FromZero("Height (noise SD)", heights.Select(one => 1.05 * (one.Mean + one.Spread)), 2));
        var isLost = unit.Estimate?.LostAtS is { } lostS
            && chart.Shade([(lostS, chart.X.Max)], Look.Faded(look.Second, 0.15));
        chart.Ranges(
            heights.Select(one => (one.TimeS, one.Mean - one.Spread, one.Mean + one.Spread)),
            new Pen(Look.Faded(look.Measured, 0.3), 1.5 * look.Stroke));
        chart.Dots(heights.Select(one => new DataPoint(one.TimeS, one.Mean)), 1.8 * look.Stroke, look.Measured);
        chart.Line(heights.Select(one => new DataPoint(one.TimeS, one.Threshold)), look.FitPen);
        sheet.Legend("height", look.Measured, Mark.Dot);
        sheet.Legend("threshold", look.Fitted, Mark.Line);
        if (isLost)
        {
            sheet.Legend(AfterLoss, Look.Faded(look.Second, 0.15), Mark.Patch);
        }

        return sheet.Finish();
    }

    private static bool IsHeld(FittedUnit unit, WaveformSlice slice) => !(slice.StartS >= unit.Estimate?.LostAtS);

    /// <summary>At most so many of the slices that hold spikes, spread evenly among them.</summary>
    private static List<WaveformSlice> Spread(FittedUnit unit, int most)
    {
        var slices = unit.Recording.Waveforms.Where(slice => slice.Mean.Length > 0).ToList();
        return [.. slices.Chunk((slices.Count + most - 1) / most).Select(chunk => chunk[0])];
    }

    /// <summary>
    /// One SD for the whole recording, so that a change in the noise does not pass for one in height.
    /// </summary>
    private static double NoiseSd(FittedUnit unit) =>
        unit.Recording.Waveforms.Select(slice => slice.NoiseSd).Where(sd => sd > 0).DefaultIfEmpty(1).Average();
}
