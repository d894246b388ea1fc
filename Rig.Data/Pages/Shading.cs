using OxyPlot;
using Rig.Data.Figures.Drawing;

namespace Rig.Data.Pages;

/// <summary>Bands of colour for a quantity, and their key at the right of a sheet.</summary>
internal sealed class Shading(Scale scale)
{
    private const int Bands = 16;

    private readonly IList<OxyColor> _colors = OxyPalettes.Viridis(Bands).Colors;

    public static OxyRect BesideKey(Sheet sheet, OxyRect area) =>
        area.Deflate(new OxyThickness(0, 0, 6 * sheet.Look.FontSize, 0));

    public OxyColor Of(double value) =>
        _colors[Math.Max(0, Enumerable.Range(0, Bands).Count(i => Floor(i) <= value) - 1)];

    /// <summary>Fills the contours of a grid.</summary>
    public void Fill(Sheet sheet, double[,] grid, Func<DataPoint, ScreenPoint> place)
    {
        for (var band = 0; band < Bands; band++)
        {
            var outline = Contours.Above(grid, band == 0 ? double.MinValue : Floor(band));
            sheet.Canvas.Shape(outline.Select(point => point.IsDefined() ? place(point) : SvgCanvas.Break),
                _colors[band]);
        }
    }

    public void DrawKey(Sheet sheet)
    {
        var area = sheet.PlotArea;
        var strip = new OxyRect(area.Right - 0.4 * sheet.Look.FontSize, area.Top, sheet.Look.FontSize, area.Height);
        var bar = new Chart(sheet, strip, new Scale("", 0.1, 0.9) { Step = 1 }, scale);
        for (var band = 0; band < Bands; band++)
        {
            sheet.Canvas.Box(new OxyRect(bar.At(0, Floor(band)), bar.At(1, scale.Max)), _colors[band]);
        }
    }

    private double Floor(int band) => scale.IsLog
        ? scale.Min * Math.Pow(scale.Max / scale.Min, band / (double)Bands)
        : double.Lerp(scale.Min, scale.Max, band / (double)Bands);
}
