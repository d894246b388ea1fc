namespace Rig.Data.Common;

internal static class Rounding
{
    /// <summary>For printing. Adding zero drops the sign of −0.</summary>
    public static double Rounded(this double value, int places) => Math.Round(value, places) + 0.0;
}
