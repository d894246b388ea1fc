namespace Rig.Drivers.Devices;

/// <summary>The one clock that every sample is mapped to. It is monotonic, and its tick is a microsecond.</summary>
public interface IRigClock
{
    long NowUs { get; }

    /// <summary>Virtual time jumps ahead instead of sleeping.</summary>
    void SleepUntil(long timeUs);
}

public static class Microseconds
{
    public const long PerMs = 1000;
    public const long PerSecond = 1_000_000;

    public static long FromSeconds(double seconds) => (long)Math.Round(seconds * PerSecond);

    public static double ToSeconds(long microseconds) => microseconds / (double)PerSecond;
}
