using Rig.Models.Geometry;
using Rig.Models.Responses;

namespace Rig.Data.Results;

/// <summary>The numbers and directions of a response, as table cells.</summary>
internal static class BoundedText
{
    private const double AlongAnAxis = 0.995;

    public static string Direction(Vec3 direction) =>
        AxisName(direction) ?? $"({direction.X:0.00}, {direction.Y:0.00}, {direction.Z:0.00})";

    /// <summary>An axis gets its sign, such as <c>+z</c>.</summary>
    public static string Signed(Vec3 direction) =>
        AxisName(direction) is { } along ? $"+{along}"
        : AxisName(-direction) is { } against ? $"-{against}"
        : Direction(direction);

    public static string UpperBound(Bounded number) => $"< {Figures(number.High, number.High)}";

    public static string WithMargin(Bounded number)
    {
        var margin = number.High - number.Value;
        return $"{Figures(number.Value, margin)} ± {Figures(margin, margin)}";
    }

    private static string? AxisName(Vec3 direction) =>
        Array.FindIndex(direction.ToArray(), component => component > AlongAnAxis) is >= 0 and var axis
            ? "xyz"[axis].ToString()
            : null;

    /// <summary>Rounds a value at the margin's second significant figure.</summary>
    private static string Figures(double value, double margin)
    {
        var places = (int)Math.Clamp(1 - Math.Floor(Math.Log10(margin)), 0, 6);
        return TextTable.Number(value, $"F{places}");
    }
}
