using OxyPlot;
using Rig.Data.Figures.Drawing;
using Rig.Data.Results;
using Rig.Models.Responses;

namespace Rig.Data.Figures;

/// <summary>Gain, phase and coherence against frequency, in noise or natural movement.</summary>
internal static class BroadbandFigures
{
    /// <summary>The three side by side, with a colour for each direction of one sense in one stretch.</summary>
    public static Figure Wide(IReadOnlyList<BroadbandResponse> responses, Look look)
    {
        var first = responses[0];
        var title = $"{(first.Stretch.Step is { } step ? $"Step {step.Number}:" : "The")} {first.Stretch.Label}";
        var sheet = new Sheet(look, 1000, 340, title, $"Against {first.Sense.Signal()}, with 95% intervals");
        var area = sheet.PlotArea;
        OxyRect Third(int place) =>
            new(area.Left + 0.365 * place * area.Width, area.Top, 0.27 * area.Width, area.Height);
        OxyColor[] colors = [look.Measured, look.Truth, look.Second, look.Fitted];
        var series = responses.Zip(colors).ToList();
        series.ForEach(one => sheet.Legend(BroadbandText.Direction(one.First), one.Second, Mark.Line));
        var hz = Frequencies(responses);

        // Along one axis of several, the gain is only a share of the unit's, and would crowd the figure.
        var main = series[^1].First.IsPreferredDirection ? series[^1..] : series;
        DrawGain(sheet, Third(0), hz, $"Gain (spikes/s per {first.Sense.SignalUnit()})", main);
        DrawLead(sheet, Third(1), hz, main);
        DrawCoherence(sheet, Third(2), hz, series);
        return sheet.Finish();
    }

    /// <summary>Gain above phase, in a tile.</summary>
    public static Figure GainAndPhase(BroadbandResponse response, Look look)
    {
        var along = BoundedText.Signed(response.Excitation?.Direction ?? response.Direction);
        var subtitle = $"In spikes/s per {response.Sense.SignalUnit()}, along {along}";
        var sheet = new Sheet(look, 500, 440, "Gain and phase", subtitle);
        var (area, hz) = (sheet.PlotArea, Frequencies([response]));
        var half = new OxyRect(area.Left, area.Top, area.Width, 0.45 * area.Height);
        DrawGain(sheet, half, hz with { Title = "" }, "Gain", [(response, look.Measured)]);
        DrawLead(sheet, half.Offset(0, 0.55 * area.Height), hz, [(response, look.Measured)]);
        sheet.Legend($"last {response.Seconds:0} s, with 95% intervals", look.Measured, Mark.Line);
        return sheet.Finish();
    }

    public static Figure Coherence(BroadbandResponse response, Look look)
    {
        var bits = BroadbandText.Information(response, response.BitsPerS);
        var sheet = new Sheet(look, 500, 440, "Coherence", $"With {response.Sense.Signal()}: {bits} bits/s");
        DrawCoherence(sheet, sheet.PlotArea, Frequencies([response]), [(response, look.Measured)]);
        return sheet.Finish();
    }

    private static Scale Frequencies(IEnumerable<BroadbandResponse> responses) =>
        Scale.FromZero("Frequency (Hz)", responses.Select(response => response.BandHz.High), 0.1);

    private static void DrawGain(
        Sheet sheet, OxyRect area, Scale hz, string title, List<(BroadbandResponse Response, OxyColor Color)> series)
    {
        // Where the stimulus is weak the gain is mostly error, and would flatten the rest.
        var isAnyCoherent = series.Exists(one => one.Response.IsCoherent);
        var tops = series.SelectMany(one => one.Response.Points)
            .Where(point => point.IsCoherent || !isAnyCoherent)
            .Select(point => point.Gain.High);
        var chart = NewChart(sheet, area, hz, Scale.FromZero(title, tops, 1e-3), series);
        foreach (var (response, color) in series)
        {
            Plot(chart, response, point => point.IsCoherent || !isAnyCoherent ? point.Gain : null, color, sheet.Look);
        }
    }

    /// <summary>A phase is drawn only where the coherence is more than chance.</summary>
    private static void DrawLead(
        Sheet sheet, OxyRect area, Scale hz, List<(BroadbandResponse Response, OxyColor Color)> series)
    {
        static Bounded? Lead(BroadbandResponse response, BroadbandPoint point) =>
            point.IsCoherent ? response.Excitation?.LeadDeg(point.PhaseDeg) : null;
        var ends = series.SelectMany(one => one.Response.Points.Select(point => Lead(one.Response, point)))
            .OfType<Bounded>()
            .SelectMany(lead => new[] { lead.Low, lead.High });
        var chart = NewChart(sheet, area, hz, Scale.Around("Lead (°)", ends.Append(0), 20), series);
        foreach (var (response, color) in series)
        {
            Plot(chart, response, point => Lead(response, point), color, sheet.Look);
        }
    }

    private static void DrawCoherence(
        Sheet sheet, OxyRect area, Scale hz, List<(BroadbandResponse Response, OxyColor Color)> series)
    {
        var (look, first) = (sheet.Look, series[0].Response);
        var chart = NewChart(sheet, area, hz, new Scale("Coherence", 0, 1) { Step = 0.2 }, series);
        chart.Curve(_ => first.ChanceCoherence, new Pen(look.Muted, look.Stroke, Dashed: true));
        sheet.Legend("chance", look.Muted, Mark.Dashes);
        if (first.Repeats > 1)
        {
            var ceiling = first.Points.Select(point => new DataPoint(point.Hz, point.RepeatCoherence ?? double.NaN));
            chart.Line(ceiling, new Pen(look.Ink, look.Stroke));
            sheet.Legend("between repeats", look.Ink, Mark.Line);
        }

        if (series.Exists(one => one.Response.OutrunsTrace))
        {
            sheet.Legend("trace not trusted", look.Grid, Mark.Patch);
        }

        foreach (var (response, color) in series)
        {
            Plot(chart, response, point => point.Coherence, color, look);
        }
    }

    private static Chart NewChart(
        Sheet sheet, OxyRect area, Scale hz, Scale y, List<(BroadbandResponse Response, OxyColor Color)> series)
    {
        var chart = new Chart(sheet, area, hz, y);
        var doubted = series.Where(one => one.Response.OutrunsTrace).Select(one => (one.Response.TrustedToHz, hz.Max));
        chart.Shade(doubted, Look.Faded(sheet.Look.Grid, 0.6));
        return chart;
    }

    private static void Plot(
        Chart chart, BroadbandResponse response, Func<BroadbandPoint, Bounded?> read, OxyColor color, Look look)
    {
        var unknown = new Bounded(double.NaN, double.NaN, double.NaN);
        var points = response.Points.Select(point => (point.Hz, Number: read(point) ?? unknown)).ToList();
        var values = points.ConvertAll(point => new DataPoint(point.Hz, point.Number.Value));
        chart.Ranges(
            points.Select(point => (point.Hz, point.Number.Low, point.Number.High)),
            new Pen(Look.Faded(color, 0.35), 2 * look.Stroke));
        chart.Line(values, new Pen(color, 1.4 * look.Stroke));
        chart.Dots(values, 1.5 * look.Stroke, color);
    }
}
