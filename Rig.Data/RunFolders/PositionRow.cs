using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.RunFolders;

/// <summary>An encoder sample, calibrated and unwrapped, with the counts that it came from.</summary>
internal readonly record struct PositionRow(
    long TimeUs, Pose Pose, int PitchCount, int RollCount, int SledCount = 0, int YawCount = 0)
{
    /// <summary>Poses further apart than this are not interpolated.</summary>
    public const double MaxGapS = 0.1;

    public const double MicrosecondsPerSecond = 1e6;

    /// <inheritdoc cref="TimedPose.Sensed"/>
    public Sensed? Sensed { get; init; }

    public double TimeS => TimeUs / MicrosecondsPerSecond;

    public int Count(Axis axis) => axis switch
    {
        Axis.Pitch => PitchCount,
        Axis.Roll => RollCount,
        Axis.Yaw => YawCount,
        _ => SledCount,
    };
}
