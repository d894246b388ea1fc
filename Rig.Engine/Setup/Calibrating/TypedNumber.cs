using System.Globalization;

namespace Rig.Engine.Setup.Calibrating;

internal static class TypedNumber
{
    private const double Largest = 36_000;

    /// <summary>An angle or a distance as a person types it, with either decimal mark. Null if it is not one.</summary>
    public static double? Read(string text)
    {
        var plain = text.Trim().TrimEnd('°').Replace(',', '.').Replace('−', '-');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && Math.Abs(number) <= Largest
            ? number
            : null;
    }
}
