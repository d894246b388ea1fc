using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Engine.Experimenting;

/// <summary>
/// A gentle rocking about level, by which a fibre can be heard to respond while the electrode is advanced.
/// </summary>
internal static class SearchWobble
{
    private const double Hz = 0.5;
    private const double AmplitudeDeg = 4;
    private const int Cycles = 2;

    /// <summary>Level, but for the rounding to a motor's steps.</summary>
    public static bool MayStartAt(Pose pose) => pose.Abs() is { PitchDeg: < 0.1, RollDeg: < 0.1, SledM: < 0.001 };

    /// <summary>Each piece rocks about the other diagonal, so that no fibre is deaf to both.</summary>
    public static Trajectory Piece(int index, Pose centre, RigLimits limits)
    {
        var amplitude = new Pose(Amplitude(limits.Pitch), (index % 2 == 0 ? 1 : -1) * Amplitude(limits.Roll));
        return new SineTrajectory(centre, amplitude, Hz, Cycles);
    }

    /// <summary>Within half of every limit.</summary>
    private static double Amplitude(AxisLimits axis)
    {
        const double RadiansPerS = 2 * Math.PI * Hz;
        double[] bounds =
            [-axis.Min, axis.Max, axis.MaxSpeed / RadiansPerS, axis.MaxAcceleration / (RadiansPerS * RadiansPerS)];
        return Math.Min(AmplitudeDeg, bounds.Min() / 2);
    }
}
