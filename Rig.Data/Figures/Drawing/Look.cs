using OxyPlot;

namespace Rig.Data.Figures.Drawing;

internal readonly record struct Pen(OxyColor Color, double Width = 1, bool Dashed = false);

/// <summary>
/// The colours and type of a set of figures. Measured and fitted differ also to a colour-blind reader.
/// </summary>
internal sealed record Look
{
    public static Look Paper { get; } = new();

    /// <summary>For a screen that is read from a distance, in a dim room.</summary>
    public static Look Room { get; } = new()
    {
        FontSize = 17,
        Stroke = 1.5,
        Background = Rgb(0x151B24),
        Panel = Rgb(0x1D2633),
        Grid = Rgb(0x303C4C),
        Muted = Rgb(0x9AA8BA),
        Ink = Rgb(0xEDF2F8),
        Measured = Rgb(0x5CC2FF),
        Fitted = Rgb(0xFFA347),
        Predicted = Rgb(0xC9731C),
        Truth = Rgb(0x4FDCA5),
        Second = Rgb(0xD79BF0),
        Alert = Rgb(0xFF5C5C),
    };

    /// <summary>Every figure then says so.</summary>
    public bool Simulated { get; init; }

    public double FontSize { get; private init; } = 13;

    /// <summary>Scales the lines and dots that show data.</summary>
    public double Stroke { get; private init; } = 1;

    public OxyColor Background { get; private init; } = Rgb(0xFFFFFF);

    public OxyColor Panel { get; private init; } = Rgb(0xF4F6F9);

    public OxyColor Grid { get; private init; } = Rgb(0xDFE4EA);

    public OxyColor Muted { get; private init; } = Rgb(0x5D6876);

    public OxyColor Ink { get; private init; } = Rgb(0x1B222C);

    public OxyColor Measured { get; private init; } = Rgb(0x0F6FB5);

    public OxyColor Fitted { get; private init; } = Rgb(0xDC5F00);

    /// <summary>For a broad line beneath the measured one.</summary>
    public OxyColor Predicted { get; private init; } = Rgb(0xF8B883);

    public OxyColor Truth { get; private init; } = Rgb(0x00875F);

    public OxyColor Second { get; private init; } = Rgb(0x9448B0);

    public OxyColor Alert { get; private init; } = Rgb(0xD02A2A);

    public double SmallFontSize => 0.88 * FontSize;

    public Pen FitPen => new(Fitted, 2 * Stroke);

    public static OxyColor Rgb(uint rgb) => OxyColor.FromUInt32(0xFF000000 | rgb);

    public static OxyColor Faded(OxyColor color, double opacity) => OxyColor.FromAColor((byte)(255 * opacity), color);
}
