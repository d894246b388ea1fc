namespace Rig.Models.Aligning;

/// <summary>The pulses that Rig sends on its sync line. The firmware's <c>sync.c</c> has the same figures.</summary>
internal static class SyncPulses
{
    /// <summary>The shortest pulse, which outlasts a frame of a slow camera.</summary>
    public const long WidthUs = 40_000;

    /// <summary>An edge this soon after the start of a pulse belongs to that pulse.</summary>
    public const double DeadTimeS = 0.15;

    private const long LongestWidthUs = 130_000;
    private const long ShortestIntervalUs = 200_000;
    private const long LongestIntervalUs = 800_000;

    /// <summary>If all widths were equal, a list of the pulses' ends would match, and shift every spike.</summary>
    public static long DrawWidthUs(Random random) => random.NextInt64(WidthUs, LongestWidthUs);

    /// <summary>From the start of one pulse to the start of the next.</summary>
    public static long DrawIntervalUs(Random random) => random.NextInt64(ShortestIntervalUs, LongestIntervalUs);
}
