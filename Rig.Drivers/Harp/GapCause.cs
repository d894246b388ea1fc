namespace Rig.Drivers.Harp;

internal static class GapCause
{
    public const string ClockStep = "clock_step";
    public const string MissedEdge = "missed_edge";

    /// <summary>Whole frames that vanish without a trace did not fit in some buffer.</summary>
    public static string Of(long badBytes) => badBytes > 0 ? "corrupt_bytes" : "overflow";
}
