using OxyPlot;
using Rig.Data.Figures.Drawing;
using Rig.Data.Results;
using Rig.Models.Responses;

namespace Rig.Data.Figures;

/// <summary>Gain, phase and coherence against frequency, in noise or natural movement.</summary>
/// <param name="series">The responses that share a panel, each with its colour.</param>
internal sealed class BroadbandFigures(Sheet sheet, Scale hz, List<(BroadbandResponse Response, OxyColor Color)> series)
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
        var main = new BroadbandFigures(sheet, hz, series[^1].First.IsPreferredDirection ? series[^1..] : series);
        main.DrawGain(Third(0), $"Gain (spikes/s per {first.Sense.SignalUnit()})");
        main.DrawLead(Third(1));
        new BroadbandFigures(sheet, hz, series).DrawCoherence(Third(2));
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
        new BroadbandFigures(sheet, hz with { Title = "" }, [(response, look.Measured)]).DrawGain(half, "Gain");
        new BroadbandFigures(sheet, hz, [(response, look.Measured)]).DrawLead(half.Offset(0, 0.55 * area.Height));
        sheet.Legend($"last {response.Seconds:0} s, with 95% intervals", look.Measured, Mark.Line);
        return sheet.Finish();
    }

    public static Figure Coherence(BroadbandResponse response, Look look)
    {
        var bits = BroadbandText.Information(response, response.BitsPerS);
        var sheet = new Sheet(look, 500, 440, "Coherence", $"With {response.Sense.Signal()}: {bits} bits/s");
        new BroadbandFigures(sheet, Frequencies([response]), [(response, look.Measured)]).DrawCoherence(sheet.PlotArea);
        return sheet.Finish();
    }

    private static Scale Frequencies(IEnumerable<BroadbandResponse> responses) =>
        Scale.FromZero("Frequency (Hz)", responses.Select(response => response.BandHz.High), 0.1);

    private void DrawGain(OxyRect area, string title)
    {
        // Where the stimulus is weak the gain is mostly error, and would flatten the rest.
        var isAnyCoherent = series.Exists(one => one.Response.IsCoherent);
        Bounded? Gain(BroadbandResponse _, BroadbandPoint point) =>
            point.IsCoherent || !isAnyCoherent ? point.Gain : null;
        Plot(NewChart(area, Scale.FromZero(title, Drawn(Gain).Select(gain => gain.High), 1e-3)), Gain);
    }

    /// <summary>A phase is drawn only where the coherence is more than chance.</summary>
    private void DrawLead(OxyRect area)
    {
        static Bounded? Lead(BroadbandResponse response, BroadbandPoint point) =>
            point.IsCoherent ? response.Excitation?.LeadDeg(point.PhaseDeg) : null;
        var ends = Drawn(Lead).SelectMany(lead => new[] { lead.Low, lead.High });
        Plot(NewChart(area, Scale.Around("Lead (°)", ends.Append(0), 20)), Lead);
    }

    private void DrawCoherence(OxyRect area)
    {
        var (look, first) = (sheet.Look, series[0].Response);
        var chart = NewChart(area, new Scale("Coherence", 0, 1) { Step = 0.2 });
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

        Plot(chart, (_, point) => point.Coherence);
    }

    private IEnumerable<Bounded> Drawn(Func<BroadbandResponse, BroadbandPoint, Bounded?> read) =>
        series.SelectMany(one => one.Response.Points.Select(point => read(one.Response, point))).OfType<Bounded>();

    private Chart NewChart(OxyRect area, Scale y)
    {
        var chart = new Chart(sheet, area, hz, y);
        var doubted = series.Where(one => one.Response.OutrunsTrace).Select(one => (one.Response.TrustedToHz, hz.Max));
        chart.Shade(doubted, Look.Faded(sheet.Look.Grid, 0.6));
        return chart;
    }

    private void Plot(Chart chart, Func<BroadbandResponse, BroadbandPoint, Bounded?> read)
    {
        var (stroke, unknown) = (sheet.Look.Stroke, Bounded.Around(double.NaN, 0));
        foreach (var (response, color) in series)
        {
            var points = response.Points.Select(point => (point.Hz, Number: read(response, point) ?? unknown)).ToList();
            var values = points.ConvertAll(point => new DataPoint(point.Hz, point.Number.Value));
            chart.Ranges(
                points.Select(point => (point.Hz, point.Number.Low, point.Number.High)),
                new Pen(Look.Faded(color, 0.35), 2 * stroke));
            chart.Line(values, new Pen(color, 1.4 * stroke));
            chart.Dots(values, 1.5 * stroke, color);
        }
    }
}
