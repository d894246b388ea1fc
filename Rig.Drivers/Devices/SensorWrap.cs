namespace Rig.Drivers.Devices;

/// <summary>
/// Recognises the jump of an angle sensor from one end of its output to the other. Those ends need not be the ADC's:
/// 5 V reads about 3819 of 4095 on a Harp Behavior, and many sensors give 10% to 90% of their supply.
/// </summary>
public static class SensorWrap
{
    /// <summary>How far short of the ADC's range a sensor's output may end, as a share of that range.</summary>
    public const double WidestEndShare = 0.18;

    /// <summary>Whether one count is near the bottom of the range and the other near the top.</summary>
    public static bool IsBetween(double count, double other, int bits) =>
        Math.Min(count, other) < WidestEndShare * (1 << bits) && Math.Max(count, other) > (1 - WidestEndShare) * (1 << bits);
}
