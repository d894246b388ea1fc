namespace Rig.Drivers.Devices;

/// <summary>
/// Recognises the jump of an angle sensor from one end of its output to the other. Those ends need not be the ADC's:
/// 5 V reads about 3819 of 4095 on a Harp Behavior, and many sensors give 10% to 90% of their supply.
/// </summary>
internal static class SensorWrap
{
    /// <summary>How far short of the ADC's range a sensor's output may end, as a share of that range.</summary>
    public const double WidestEndShare = 0.18;

    /// <summary>Whether a sensor's output could end at this count.</summary>
    public static bool IsNearEnd(double count, int bits) => Math.Abs(count / (1 << bits) - 0.5) > 0.5 - WidestEndShare;

    /// <summary>Whether one count is near the bottom of the range and the other near the top.</summary>
    public static bool IsBetween(double count, double other, int bits) =>
        IsNearEnd(count, bits) && IsNearEnd(other, bits) && Math.Abs(count - other) > (1 << bits) / 2;
}
