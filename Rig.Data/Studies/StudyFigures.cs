using OxyPlot;
using Rig.Data.Figures;
using Rig.Data.Figures.Drawing;
using Rig.Data.Results;
using Rig.Models.Estimation;
using Rig.Models.Populations;

namespace Rig.Data.Studies;

/// <summary>The figures of a paper that compares groups. Each is null if it would be empty.</summary>
internal sealed class StudyFigures(Study study)
{
    private const string StripKey =
        "Marks are fibres and bars are animals' means. Beside them is the animals' mean, with its 95% interval";

    private readonly AnimalMarks _marks = new(study);

    public Figure Discharge()
    {
        var sheet = _marks.NewSheet(400, "Resting rate and CV*", StripKey);
        double[] Values(Outcome outcome) => [.. study.Rows.Select(outcome.Value).OfType<double>()];
        Strips(sheet, sheet.Halves.Left, Scale.Rate(Values(Outcome.Rest)), Outcome.Rest, study.Rows);
        Strips(sheet, sheet.Halves.Right, Scale.Log("CV*", Values(Outcome.CvStar)), Outcome.CvStar, study.Rows);
        return sheet.Finish();
    }

    public Figure? Gains(FibreKind kind)
    {
        if (WithGain(kind) is not [var first, ..] rows)
        {
            return null;
        }

        var sheet = _marks.NewSheet(420, $"Gain of {Fibres(first)}{Unshown()}", StripKey + BoundKey(rows));
        var classes = rows.GroupBy(row => row.Estimate.Regularity).OrderBy(same => (int?)same.Key ?? 9).ToList();
        var (area, scale) = (sheet.PlotArea, GainScale(rows));
        var step = (area.Width + 70) / classes.Count;
        foreach (var (index, same) in classes.Index())
        {
            var panel = new OxyRect(area.Left + index * step, area.Top + 20, step - 70, area.Height - 20);
            var heading = new ScreenPoint(panel.Center.X, area.Top + 6);
            sheet.Canvas.Text(heading, FibreText.Name(same.Key) ?? "no CV*", sheet.Look.Ink, sheet.Look.FontSize);
            Strips(sheet, panel, scale, Outcome.Gain, [.. same]);
        }

        return sheet.Finish();
    }

    public Figure? AgainstCvStar(FibreKind kind)
    {
        if (WithGain(kind).FindAll(row => Outcome.CvStar.Value(row) is not null) is not [var first, ..] rows)
        {
            return null;
        }

        var sheet = _marks.NewSheet(
            400, $"Gain and lead against CV*: {Fibres(first)}", "Marks are fibres" + BoundKey(rows));
        var cvStars = Scale.Log("CV*", rows.Select(row => Outcome.CvStar.Value(row)!.Value));
        var gain = new Chart(sheet, sheet.Halves.Left, cvStars, GainScale(rows));
        var lead = new Chart(sheet, sheet.Halves.Right, cvStars, LeadScale(rows.Select(Outcome.Lead.Value)));
        foreach (var row in rows)
        {
            Mark(sheet, gain, Outcome.CvStar.Value(row)!.Value, Outcome.Gain, row);
            Mark(sheet, lead, Outcome.CvStar.Value(row)!.Value, Outcome.Lead, row);
        }

        return sheet.Finish();
    }

    public Figure? AgainstFrequency(FibreKind kind, Regularity regularity)
    {
        // A mean over other fibres at each frequency would bend the curve.
        const double LeastShare = 0.8;
        var rows = WithGain(kind).FindAll(row => row.Estimate.Regularity == regularity && !row.Curve!.IsBound);
        var frequencies = StudyRows.RoundHz.Union([study.Hz]).Order()
            .Where(hz => rows.Count(row => row.Curve!.At(hz) is not null) >= LeastShare * rows.Count).ToList();
        var kept = rows.FindAll(row => frequencies.TrueForAll(hz => row.Curve!.At(hz) is not null));
        if (kept.Count == 0)
        {
            return null;
        }

        var sheet = _marks.NewSheet(
            400,
            $"Gain and lead against frequency: {FibreText.Name(regularity)} {FibreText.Name(kind)} fibres",
            $"Marks are animals' means, and lines are their mean, for the {FibreText.Count(kept.Count, "fibre")} "
            + "with a fitted gain at all these frequencies");
        var points = (
            from animal in kept.GroupBy(row => (Series: _marks.Of(row), row.Animal))
            from hz in frequencies
            select (animal.Key.Series, animal.Key.Animal, Hz: hz,
                Gain: animal.Average(row => Math.Log(row.Curve!.At(hz)!.Gain)),
                Lead: animal.Average(row => row.Curve!.At(hz)!.PhaseDeg))).ToList();
        var scale = Scale.Log("Frequency (Hz)", frequencies);
        var gains = Scale.Log(GainScale(kept).Title, points.Select(point => Math.Exp(point.Gain)));
        var gain = new Chart(sheet, sheet.Halves.Left, scale, gains);
        var lead = new Chart(sheet, sheet.Halves.Right, scale, LeadScale(points.Select(point => (double?)point.Lead)));
        foreach (var series in points.GroupBy(point => point.Series))
        {
            var index = _marks.All.IndexOf(series.Key);
            var (pen, byHz) = (new Pen(series.Key.Line, 1.8, Dashed: index % 2 == 1), series.GroupBy(one => one.Hz));
            gain.Line(byHz.Select(at => new DataPoint(at.Key, Math.Exp(at.Average(point => point.Gain)))), pen);
            lead.Line(byHz.Select(at => new DataPoint(at.Key, at.Average(point => point.Lead))), pen);
            var aside = new ScreenVector(8 * (index - (_marks.All.Count - 1) / 2.0), 0);
            foreach (var point in series)
            {
                _marks.Draw(sheet, gain.At(point.Hz, Math.Exp(point.Gain)) + aside, point.Series, point.Animal);
                _marks.Draw(sheet, lead.At(point.Hz, point.Lead) + aside, point.Series, point.Animal);
            }
        }

        return sheet.Finish();
    }

    public Figure? Directions()
    {
        const double MapHeight = 260;
        var mirrored = PopulationSummary.Of("", study.Rows.Select(row => row.Result.Unit)).Units;
        var organs = study.Rows.Zip(mirrored, (row, unit) => (Row: row, Direction: unit.Vector ?? unit.Axis))
            .Where(one => one.Direction is not null)
            .GroupBy(one => (one.Row.Kind, Organ: Quantities.Organ.Text(one.Row.Result.Fitted)))
            .OrderBy(same => (same.Key.Organ is null, same.Key.Kind != FibreKind.Canal))
            .ThenBy(same => same.Key.Organ, StringComparer.Ordinal)
            .ToList();
        if (organs.Count == 0)
        {
            return null;
        }

        var sheet = _marks.NewSheet(
            80 + MapHeight * ((organs.Count + 1) / 2),
            "Directions by organ",
            "Canal axes and otolith vectors, seen from the left, with right nerves mirrored; equal areas");
        foreach (var (index, same) in organs.Index())
        {
            var (body, (kind, organ)) = (sheet.Body, same.Key);
            var area = new OxyRect(
                body.Left + index % 2 * body.Width / 2, body.Top + index / 2 * MapHeight + 14, body.Width / 2,
                MapHeight - 14);
            var name = organ is null ? $"{FibreText.Name(kind)}, not named"
                : kind == FibreKind.Canal ? $"{organ} canal"
                : organ;
            var label = $"{name} ({same.Count()})";
            sheet.Canvas.Text(area.TopLeft, label, sheet.Look.Ink, sheet.Look.FontSize, HorizontalAlignment.Left);
            var map = DirectionMap.Empty(sheet, area);
            foreach (var (row, direction) in same)
            {
                _marks.Draw(sheet, map.At(direction!.Value), _marks.Of(row), row.Animal, 3.5);
            }
        }

        return sheet.Finish();
    }

    private static Scale GainScale(List<StudyRow> rows) => Scale.Log(
        $"Gain ({rows[0].Cells[Quantities.GainUnit.Key]})", rows.Select(row => Outcome.Gain.Value(row)!.Value));

    private static Scale LeadScale(IEnumerable<double?> leadsDeg) =>
        Scale.Around("Lead (°)", leadsDeg.OfType<double>().Append(0), 20);

    private static ScreenPoint[] Arrowhead(ScreenPoint tip, double down) =>
        [tip + new ScreenVector(-0.6 * down, down), tip, tip + new ScreenVector(0.6 * down, down)];

    private static string BoundKey(List<StudyRow> rows) =>
        rows.Exists(row => row.Curve!.IsBound) ? ". An arrow from a mark shows an upper bound" : "";

    private string Fibres(StudyRow row) => $"{FibreText.Name(row.CountedAs)} fibres at {study.Hz} Hz"
        + (row.Curve!.IsAlongDirection ? "" : ", to the motion played");

    /// <summary>
    /// Counts the silent fibres in the title. Otherwise the figure by itself would hide that a treatment silences
    /// fibres.
    /// </summary>
    private string Unshown() =>
        study.Rows.FindAll(row => row is { Responded: false, CountedAs: null }) is [_, ..] silent
            ? $". Not shown: {FibreText.Count(silent.Count, "fibre")} that did not respond" + study.ByGroup(silent)
            : "";

    private List<StudyRow> WithGain(FibreKind kind) =>
        study.Rows.FindAll(row => row.CountedAs == kind && Outcome.Gain.Value(row) is not null);

    /// <summary>A slot for each series, and in it a column for each animal and one for their mean.</summary>
    private void Strips(Sheet sheet, OxyRect area, Scale scale, Outcome outcome, List<StudyRow> rows)
    {
        var (look, pen) = (sheet.Look, new Pen(sheet.Look.Ink, 1.6));
        var chart = new Chart(sheet, area, new Scale("", 0, _marks.All.Count) { Step = 1 }, scale);
        var cells = rows.ToLookup(row => (_marks.Of(row), row.Animal.Subject));
        foreach (var (slot, series) in _marks.All.Index())
        {
            var (width, means) = (0.8 / (series.Animals.Count + 1), new List<double>());
            foreach (var (column, animal) in series.Animals.Index())
            {
                var (x, own) = (slot + 0.1 + (column + 0.5) * width, cells[(series, animal.Subject)]);
                foreach (var (index, row) in own.Index())
                {
                    // Steps of the golden ratio spread any number of fibres evenly.
                    Mark(sheet, chart, x + 0.5 * width * ((0.5 + 0.618 * index) % 1 - 0.5), outcome, row);
                }

                if (own.Average(outcome.Scaled) is { } mean)
                {
                    means.Add(mean);
                    var y = outcome.Unscale(mean);
                    chart.Line([new(x - 0.42 * width, y), new(x + 0.42 * width, y)], pen);
                }
            }

            if (AnimalTest.OfMean(means) is { Mean: { } overall, Ci95: var range })
            {
                var (x, (low, high)) = (slot + 0.9 - width / 2, range ?? new(overall, overall));
                chart.Ranges([(x, outcome.Unscale(low), outcome.Unscale(high))], pen);
                foreach (var (end, inward) in new[] { (outcome.Unscale(low), -7), (outcome.Unscale(high), 7) })
                {
                    // An interval that passes the end of the axis must not seem to stop there.
                    sheet.Canvas.Line(scale.Holds(end) ? [] : Arrowhead(chart.At(x, end), inward), pen);
                }

                var (middle, half) = (chart.At(x, outcome.Unscale(overall)), new ScreenVector(6, 0));
                sheet.Canvas.Line([middle - half, middle + half], pen with { Width = 3.5 });
            }

            foreach (var (line, part) in series.Name.Split(", ", 2).Index())
            {
                var at = new ScreenPoint(chart.At(slot + 0.5, scale.Min).X, area.Bottom + 15 * (line + 1));
                var text = SvgCanvas.Shortened(part, look.SmallFontSize, area.Width / _marks.All.Count);
                sheet.Canvas.Text(at, text, look.Ink, look.SmallFontSize);
            }
        }
    }

    private void Mark(Sheet sheet, Chart chart, double x, Outcome outcome, StudyRow row)
    {
        if (outcome.Value(row) is not { } value)
        {
            return;
        }

        var (at, series) = (chart.At(x, value), _marks.Of(row));
        if (outcome == Outcome.Gain && row.Curve!.IsBound)
        {
            var tip = at + new ScreenVector(0, 14);
            sheet.Canvas.Line([at, tip, SvgCanvas.Break, .. Arrowhead(tip, -4)], new Pen(series.Line));
        }

        _marks.Draw(sheet, at, series, row.Animal, study.Rows.Count > 300 ? 2.6 : 3.6);
    }
}
