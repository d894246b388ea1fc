using OxyPlot;
using Rig.Data.Figures.Drawing;
using Rig.Data.Results;

namespace Rig.Data.Studies;

/// <summary>The fibres of one group in one condition, which share a colour.</summary>
internal sealed record Series(string Name, OxyColor Fill, OxyColor Line, List<Animal> Animals);

/// <summary>
/// How a study's figures tell fibres apart: a shape for each animal of a group, and a fill for each group and
/// condition. The fills differ in lightness, so they survive grey print.
/// </summary>
internal sealed class AnimalMarks
{
    private const double Width = 1000, Margin = 20, LineHeight = 19;

    private static readonly (uint Fill, uint Line)[] Colors =
    [
        (0x0B3C6B, 0x0B3C6B), (0xFBB35C, 0xB85400), (0xFFFFFF, 0x1B222C), (0x2F9A78, 0x00543B), (0xE3DCF5, 0x6B2F87),
        (0xA32A2A, 0x5A0F0F),
    ];

    /// <summary>Corners, the turn of the first from the top, and how far in the outline comes between two.</summary>
    private static readonly (int Corners, double TurnDeg, double Waist)[] Shapes =
    [
        (12, 0, 0.97), (3, 0, 0.5), (4, 45, 0.71), (3, 180, 0.5), (4, 0, 0.71), (5, 0, 0.45), (3, 90, 0.5),
        (3, 270, 0.5), (4, 0, 0.35), (4, 45, 0.35), (2, 0, 0.45), (2, 90, 0.45), (3, 0, 0.22), (3, 180, 0.22),
        (6, 0, 0.5), (2, 45, 0.45), (2, 135, 0.45), (5, 180, 0.81),
    ];

    private readonly Look _look;
    private readonly Dictionary<(string Group, string Condition), Series> _series = [];
    private readonly Dictionary<string, int> _shapes = [];
    private readonly List<(ScreenVector At, Series Series, Animal? Animal, string Text)> _legend = [];

    public AnimalMarks(Study study)
    {
        _look = Look.Paper with { Simulated = study.Simulated };
        foreach (var group in study.Animals.GroupBy(animal => animal.Group))
        {
            group.Index().ToList().ForEach(each => _shapes[each.Item.Subject] = each.Index);
            foreach (var condition in study.Conditions.Where(name => study.RowsOf.Contains((group.Key, name))))
            {
                var (fill, line) = Colors[_series.Count % Colors.Length];
                var name = FibreText.Join(
                    ", ", study.Groups.Count > 1 ? group.Key : null, study.Conditions.Count > 1 ? condition : null);
                var animals = study.RowsOf[(group.Key, condition)].Select(row => row.Animal).Distinct();
                var series = new Series(name ?? group.Key, Look.Rgb(fill), Look.Rgb(line), [.. animals]);
                _series[(group.Key, condition)] = series;
                All.Add(series);
                AddToLegend(series);
            }
        }
    }

    public List<Series> All { get; } = [];

    public Series Of(StudyRow row) => _series[(row.Animal.Group, row.Condition)];

    /// <summary>A sheet with the animals' legend at its foot.</summary>
    public Sheet NewSheet(double height, string title, string subtitle)
    {
        var footer = _legend[^1].At.Y + LineHeight;
        var sheet = new Sheet(_look, Width, height + footer, title, subtitle) { FooterHeight = footer };
        foreach (var (offset, series, animal, text) in _legend)
        {
            var at = new ScreenPoint(Margin, height) + offset;
            if (animal is not null)
            {
                Draw(sheet, at, series, animal, 4.5);
                at += new ScreenVector(10, 0);
            }

            sheet.Canvas.Text(at, text, _look.Ink, _look.SmallFontSize, HorizontalAlignment.Left, bold: animal is null);
        }

        return sheet;
    }

    public void Draw(Sheet sheet, ScreenPoint at, Series series, Animal animal, double radius = 4)
    {
        var (round, shape) = Math.DivRem(_shapes[animal.Subject], Shapes.Length);
        var (corners, turnDeg, waist) = Shapes[shape];

        // Pointed shapes are drawn larger, so that all have about the same weight.
        var outline = Enumerable.Range(0, 2 * corners).Select(i =>
        {
            var (sin, cos) = double.SinCosPi(turnDeg / 180 + (double)i / corners);
            return at + new ScreenVector(sin, -cos) * (radius * (i % 2 == 0 ? 1 : waist) / Math.Pow(waist, 0.45));
        });
        sheet.Canvas.Shape(outline, series.Fill, new Pen(series.Line, 0.9));
        for (var ring = 1; ring <= round; ring++)
        {
            sheet.Canvas.Dots([at], radius + 2 * ring + 1, OxyColors.Undefined, new Pen(series.Line, 0.6));
        }
    }

    private void AddToLegend(Series series)
    {
        const double LongestName = 170;
        var size = _look.SmallFontSize;
        var (x, y) = (0.0, _legend is [.., var last] ? last.At.Y + LineHeight : 0);
        foreach (var animal in series.Animals.Prepend(null))
        {
            var text = SvgCanvas.Shortened(animal?.Subject ?? series.Name, size, LongestName);
            var room = Math.Max(animal is null ? 130 : 0, 1.1 * SvgCanvas.Width(text, size) + 26);
            (x, y) = x + room > Width - Margin ? (130, y + LineHeight) : (x, y);
            _legend.Add((new(x, y), series, animal, text));
            x += room;
        }
    }
}
