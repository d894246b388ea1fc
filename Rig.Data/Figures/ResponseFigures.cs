using OxyPlot;
using Rig.Data.Figures.Drawing;
using Rig.Models.Geometry;
using Rig.Models.Responses;

namespace Rig.Data.Figures;

/// <summary>How a unit answered sine steps.</summary>
internal static class ResponseFigures
{
    /// <param name="reference">The signal that the table gives this step's phase against.</param>
    public static Figure Cycle(StepResponse step, Transfer reference, Scale rate, Look look)
    {
        var moved = AxisSet.Every.Where(axis => step.Step.Sine!.Amplitude[axis] != 0).Select(axis => axis.Name());
        var subtitle = $"{step.Step.Label ?? string.Join(" + ", moved)}; {step.Cycles} cycles";
        var sheet = new Sheet(look, 333, 300, $"Step {step.Step.Number}, {step.Hz:0.###} Hz", subtitle);

        // The histogram starts at the drive's peak. Whole bins are carried round, and the axis takes up the rest.
        var (bins, shiftDeg) = (step.HistogramSps.Count, step.Drive.PhaseDeg.Value - reference.PhaseDeg.Value);
        var binDeg = 360.0 / bins;
        var carried = (int)Math.Round(shiftDeg / binDeg);
        var startDeg = shiftDeg - carried * binDeg;
        var phase = new Scale($"Phase from peak {reference.Signal} (°)", startDeg, startDeg + 360) { Step = 90 };
        var heightsSps = Enumerable.Range(0, bins).Select(bin => step.HistogramSps[(bin - carried + 2 * bins) % bins]);
        var chart = new Chart(sheet, sheet.PlotArea, phase, rate);
        chart.Bars([.. heightsSps], Look.Faded(look.Measured, 0.75));
        chart.Curve(deg => step.FittedRateSps(deg - shiftDeg), look.FitPen with { Dashed = !step.Modulated });
        var fit = step.Modulated
            ? $"±{step.ModulationSps.Value:0.0} spikes/s, phase {WholeDegrees(reference.PhaseDeg.Value)}"
            : "no significant modulation";
        sheet.Legend(fit, look.Fitted, step.Modulated ? Mark.Line : Mark.Dashes);
        return sheet.Finish();
    }

    /// <summary>
    /// Gain and phase against one signal, with a colour for each direction in the head and pose at which it was given.
    /// </summary>
    public static Figure Bode(IReadOnlyList<(StepResponse Step, Transfer Transfer)> responses, Look look)
    {
        var signal = responses[0].Transfer;
        var title = $"Bode plot against {signal.Signal}, with 95% intervals";
        var sheet = new Sheet(look, 1000, 400, title, "One colour for each head axis and pose (pitch, roll)");
        var hz = Scale.Log("Frequency (Hz)", responses.Select(response => response.Step.Hz));
        var gains = Scale.FromZero(
            $"Gain (spikes/s per {signal.Unit})", responses.Select(response => response.Transfer.Gain.High), 1e-3);
        var gain = new Chart(sheet, sheet.Halves.Left, hz, gains);
        OxyColor[] colors = [look.Measured, look.Fitted, look.Truth, look.Second, look.Ink, look.Muted];
        var named = responses.Select(Name).Distinct().Take(colors.Length - 1).ToList();
        var series = responses.GroupBy(response => named.Contains(Name(response)) ? Name(response) : "others").ToList();

        // A lead is tens of degrees, so the axis spans only what was measured, and zero.
        var phaseEnds = series.SelectMany(Phases)
            .SelectMany(one => new[] { one.PhaseDeg.Low, one.PhaseDeg.High })
            .Append(0);
        var phases = Scale.Degrees("Phase lead (°)", phaseEnds.Select(deg => Math.Clamp(deg, -270, 270)));
        var phase = new Chart(sheet, sheet.Halves.Right, hz, phases);
        foreach (var (index, one) in series.Index())
        {
            // Nudged apart, since several series often share a frequency.
            var nudge = Math.Pow(hz.Max / hz.Min, 0.012 * (index - (series.Count - 1) / 2.0));
            var gainPoints = one.OrderBy(response => response.Step.Hz)
                .Select(response => (nudge * response.Step.Hz, response.Transfer.Gain, response.Step.Modulated));
            var phasePoints = Phases(one).Select(point => (nudge * point.Hz, point.PhaseDeg, true));
            Plot(gain, [.. gainPoints], colors[index], look);
            Plot(phase, [.. phasePoints], colors[index], look);
            sheet.Legend(one.Key, colors[index], Mark.Dot);
        }

        if (responses.Any(response => !response.Step.Modulated))
        {
            sheet.Legend("not significant", look.Muted, Mark.Ring);
        }

        return sheet.Finish();
    }

    /// <summary>The head axis that the signal lies along, or those that it lies between, and the pose.</summary>
    private static string Name((StepResponse Step, Transfer Transfer) response)
    {
        var axes = response.Transfer.Direction.ToArray()
            .Zip("xyz")
            .Where(part => Math.Abs(part.First) > 0.3)
            .Select(part => $"{(part.First < 0 ? "−" : "+")}{part.Second}");
        var pose = response.Step.Step.From;
        return $"{string.Concat(axes)} at {WholeDegrees(pose.PitchDeg)}, {WholeDegrees(pose.RollDeg)}";
    }

    private static string WholeDegrees(double angleDeg) => $"{Chart.Tick(Math.Round(angleDeg))}°";

    /// <summary>Those that are significant, by frequency.</summary>
    private static List<(double Hz, Bounded PhaseDeg)> Phases(
        IEnumerable<(StepResponse Step, Transfer Transfer)> series)
    {
        var modulated = series.Where(response => response.Step.Modulated)
            .OrderBy(response => response.Step.Hz)
            .ToList();
        return modulated.ConvertAll(response =>
            (response.Step.Hz, Near(modulated[0].Transfer.PhaseDeg.Value, response.Transfer.PhaseDeg)));
    }

    /// <summary>Phases on either side of 180° are neighbours, and are drawn so.</summary>
    private static Bounded Near(double firstDeg, Bounded phaseDeg) =>
        phaseDeg.Plus(360 * Math.Round((Math.Clamp(firstDeg, -90, 90) - phaseDeg.Value) / 360));

    private static void Plot(
        Chart chart, List<(double Hz, Bounded Value, bool Significant)> points, OxyColor color, Look look)
    {
        foreach (var (from, to) in points.Zip(points.Skip(1)).Where(pair => pair.First.Hz < pair.Second.Hz))
        {
            chart.Line(
                [new DataPoint(from.Hz, from.Value.Value), new DataPoint(to.Hz, to.Value.Value)],
                new Pen(Look.Faded(color, 0.5), 1.2));
        }

        chart.Ranges(points.Select(point => (point.Hz, point.Value.Low, point.Value.High)), new Pen(color, 1.5));
        foreach (var group in points.GroupBy(point => point.Significant))
        {
            chart.Dots(
                group.Select(point => new DataPoint(point.Hz, point.Value.Value)),
                3.2,
                group.Key ? color : look.Background,
                new Pen(color, 1.4));
        }
    }
}
