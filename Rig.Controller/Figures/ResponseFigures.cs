using OxyPlot;
using Rig.Controller.Figures.Drawing;
using Rig.Models.Geometry;
using Rig.Models.Responses;

namespace Rig.Controller.Figures;

/// <summary>How a unit answered sine steps.</summary>
internal static class ResponseFigures
{
    private const int MaxDirections = 5;

    public static Figure Cycle(StepResponse step, Scale rate, Look look)
    {
        var moved = string.Join(" + ", Axes.All.ToArray().Where(axis => step.Step.Sine!.Amplitude[axis] != 0).Select(axis => axis.Name()));
        var sheet = new Sheet(look, 333, 300, $"Step {step.Step.Number}, {step.Hz:0.###} Hz", $"{step.Step.Label ?? moved}; {step.Cycles} cycles");
        var chart = new Chart(sheet, sheet.PlotArea, new Scale($"Phase from peak {step.Drive.Signal} (°)", 0, 360) { Step = 90 }, rate);
        chart.Bars(step.HistogramSps, Look.Faded(look.Measured, 0.75));
        chart.Curve(step.FittedRateSps, look.FitPen with { Dashed = !step.Modulated });
        sheet.Legend(
            step.Modulated ? $"±{step.ModulationSps.Value:0.0} spikes/s, phase {Chart.Tick(Math.Round(step.Drive.PhaseDeg.Value))}°" : "no significant modulation",
            look.Fitted,
            step.Modulated ? Mark.Line : Mark.Dashes);
        return sheet.Finish();
    }

    /// <summary>Gain and phase against one signal, with a colour for each direction in the head that it took.</summary>
    public static Figure Bode(IReadOnlyList<(StepResponse Step, Transfer Transfer)> responses, Look look)
    {
        var signal = responses[0].Transfer;
        var sheet = new Sheet(look, 500, 500, $"Bode plot against {signal.Signal}", "With 95% intervals. A ring is not significant, and has no phase.");
        var area = sheet.PlotArea;
        var hz = Scale.Log("Frequency (Hz)", responses.Select(response => response.Step.Hz));
        var gains = Scale.FromZero($"Gain (spikes/s per {signal.Unit})", responses.Select(response => response.Transfer.Gain.High), 1e-3);
        var gain = new Chart(sheet, new OxyRect(area.Left, area.Top, area.Width, 0.53 * area.Height), hz with { Title = "" }, gains);
        var phase = new Chart(sheet, new OxyRect(area.Left, area.Top + 0.59 * area.Height, area.Width, 0.41 * area.Height), hz, new Scale("Phase lead (°)", -225, 225) { Step = 90 });
        OxyColor[] colors = [look.Measured, look.Fitted, look.Truth, look.Second, look.Ink];
        var directions = responses.GroupBy(response => Name(response.Transfer.Direction)).Take(MaxDirections).ToList();
        foreach (var (index, direction) in directions.Index())
        {
            // Nudged apart, since several directions often share a frequency.
            var nudge = Math.Pow(hz.Max / hz.Min, 0.012 * (index - (directions.Count - 1) / 2.0));
            var ordered = direction.OrderBy(response => response.Step.Hz).ToList();
            Plot(gain, [.. ordered.Select(response => (nudge * response.Step.Hz, response.Transfer.Gain, response.Step.Modulated))], colors[index], look);
            Plot(phase, [.. ordered.Where(response => response.Step.Modulated).Select(response => (nudge * response.Step.Hz, response.Transfer.PhaseDeg, true))], colors[index], look);
            sheet.Legend(direction.Key, colors[index], Mark.Dot);
        }

        return sheet.Finish();
    }

    /// <summary>The head axis that a direction lies along, or those that it lies between.</summary>
    public static string Name(Vec3 direction)
    {
        string[] names = ["x", "y", "z"];
        var parts = direction.ToArray().Zip(names).Where(part => Math.Abs(part.First) > 0.3).Select(part => $"{(part.First < 0 ? "−" : "+")}{part.Second}");
        return $"head {string.Concat(parts)}";
    }

    private static void Plot(Chart chart, List<(double Hz, Bounded Value, bool Significant)> points, OxyColor color, Look look)
    {
        foreach (var (from, to) in points.Zip(points.Skip(1)).Where(pair => pair.First.Hz < pair.Second.Hz && Math.Abs(pair.First.Value.Value - pair.Second.Value.Value) < 180))
        {
            chart.Line([new DataPoint(from.Hz, from.Value.Value), new DataPoint(to.Hz, to.Value.Value)], new Pen(Look.Faded(color, 0.5), 1.2));
        }

        chart.Line(points.SelectMany(point => new[] { new DataPoint(point.Hz, point.Value.Low), new DataPoint(point.Hz, point.Value.High), DataPoint.Undefined }), new Pen(color, 1.5));
        foreach (var group in points.GroupBy(point => point.Significant))
        {
            chart.Dots(group.Select(point => new DataPoint(point.Hz, point.Value.Value)), 3.2, group.Key ? color : look.Background, new Pen(color, 1.4));
        }
    }
}
