using OxyPlot;

namespace Rig.Data.Figures.Drawing;

/// <param name="Svg">One whole <c>svg</c> element, fit both for a page and for a file.</param>
internal sealed record Figure(string Svg);

internal enum Mark
{
    Line,
    Dashes,
    Dot,
    Ring,
    Cross,
    Patch,
    Square,
    Triangle,
}

internal readonly record struct Key(string Text, OxyColor Color, Mark Mark);

/// <summary>A figure while it is drawn: a title and a subtitle above, a legend below, and the body between.</summary>
internal sealed class Sheet(Look look, double width, double height, string title, string subtitle = "")
{
    private const double Edge = 14;

    private readonly List<Key> _keys = [];

    public SvgCanvas Canvas { get; } = new();

    public Look Look => look;

    /// <summary>Room under the body, for a legend that the figure draws itself.</summary>
    public double FooterHeight { get; init; }

    public OxyRect Body => OxyRect.Create(
        Edge,
        Edge + (subtitle == "" && !IsWide ? 2 : 3.2) * look.FontSize,
        width - Edge,
        height - FooterHeight - Edge - (IsWide ? 0 : 1.8 * look.FontSize));

    /// <summary>The body, less the room that two axes need for their labels.</summary>
    public OxyRect PlotArea =>
        Body.Deflate(new OxyThickness(4.1 * look.FontSize, 0.4 * look.FontSize, look.FontSize, 3.2 * look.FontSize));

    /// <summary>The plot area as two panels, side by side.</summary>
    public (OxyRect Left, OxyRect Right) Halves
    {
        get
        {
            var left = new OxyRect(PlotArea.Left, PlotArea.Top, 0.45 * PlotArea.Width, PlotArea.Height);
            return (left, left.Offset(0.55 * PlotArea.Width, 0));
        }
    }

    /// <summary>A wide sheet has room for its legend beside the subtitle.</summary>
    private bool IsWide => width >= 1000;

    public void Legend(string text, OxyColor color, Mark mark) => _keys.Add(new Key(text, color, mark));

    /// <summary>Stands in the middle of a figure that has nothing to show.</summary>
    public void Say(string message) => Canvas.Text(Body.Center, message, look.Muted, look.FontSize);

    public void Draw(Mark mark, ScreenPoint at, OxyColor color)
    {
        var arm = 0.42 * look.FontSize;
        ScreenPoint Off(double x, double y) => new(at.X + x * arm, at.Y + y * arm);
        switch (mark)
        {
            case Mark.Line or Mark.Dashes:
                Canvas.Line([Off(-1.4, 0), Off(1.4, 0)], new Pen(color, 2 * look.Stroke, mark == Mark.Dashes));
                break;
            case Mark.Dot or Mark.Ring:
                Canvas.Dots([at], 0.65 * arm, mark == Mark.Dot ? color : look.Background, new Pen(color, 1.4));
                break;
            case Mark.Cross:
                Canvas.Line(
                    [Off(-0.8, -0.8), Off(0.8, 0.8), SvgCanvas.Break, Off(-0.8, 0.8), Off(0.8, -0.8)],
                    new Pen(color, 2 * look.Stroke));
                break;
            case Mark.Square:
                Canvas.Box(new OxyRect(Off(-0.6, -0.6), Off(0.6, 0.6)), color);
                break;
            case Mark.Triangle:
                Canvas.Shape([Off(0, -0.9), Off(0.8, 0.55), Off(-0.8, 0.55)], color);
                break;
            default:
                Canvas.Box(new OxyRect(Off(-1.2, -1), Off(1.2, 1)), color);
                break;
        }
    }

    public void Draw(Mark mark, IEnumerable<ScreenPoint> points, OxyColor color)
    {
        if (mark == Mark.Dot)
        {
            // Thousands of dots are one path.
            Canvas.Dots(points, 0.25 * look.FontSize, color);
            return;
        }

        foreach (var point in points)
        {
            Draw(mark, point, color);
        }
    }

    public Figure Finish()
    {
        DrawHeading();
        DrawLegend();
        return new Figure(
            $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"
             role="img" font-family="Helvetica, Arial, sans-serif" fill-rule="evenodd" stroke-linejoin="round">
            <title>{(look.Simulated ? "SIMULATED. " : "")}{Markup.Escape(SvgCanvas.Shortened(title, 1, 100))}</title>
            <rect width="{width}" height="{height}" fill="#{look.Background.ToUint() & 0xFFFFFF:x6}"/>
            {Canvas}</svg>

            """);
    }

    private void DrawHeading()
    {
        var (size, y) = (look.FontSize, Edge + 0.6 * look.FontSize);
        var tagWidth = look.Simulated ? 6.2 * size : 0;
        Canvas.Text(
            new ScreenPoint(Edge, y),
            SvgCanvas.Shortened(title, 1.2 * size, width - 2 * Edge - tagWidth),
            look.Ink,
            1.1 * size,
            HorizontalAlignment.Left,
            bold: true);
        if (subtitle != "")
        {
            Canvas.Text(
                new ScreenPoint(Edge, y + 1.45 * size),
                SvgCanvas.Shortened(subtitle, look.SmallFontSize, width - 2 * Edge),
                look.Muted,
                look.SmallFontSize,
                HorizontalAlignment.Left);
        }

        if (look.Simulated)
        {
            var tag = new OxyRect(width - Edge - tagWidth, y - 0.7 * size, tagWidth, 1.4 * size);
            Canvas.Box(tag, Look.Rgb(0xFFD84A));
            Canvas.Text(tag.Center, "SIMULATED", OxyColors.Black, 0.85 * size, bold: true);
        }
    }

    private void DrawLegend()
    {
        var size = look.SmallFontSize;
        double Room(Key key) => SvgCanvas.Width(key.Text, size) + 3 * size;
        var (x, y) = IsWide
            ? (width - _keys.Sum(Room), Edge + 2.3 * look.FontSize)
            : ((width - _keys.Sum(Room)) / 2 + size, height - Edge - size / 2);
        foreach (var key in _keys)
        {
            Draw(key.Mark, new ScreenPoint(x, y), key.Color);
            Canvas.Text(new ScreenPoint(x + 1.1 * size, y), key.Text, look.Muted, size, HorizontalAlignment.Left);
            x += Room(key);
        }
    }
}
