using Rig.Models.Geometry;

namespace Rig.Drivers.Calibration;

/// <summary>The calibration of each axis; null for one that has none.</summary>
public sealed record EncoderCalibration(AxisCalibration? Pitch, AxisCalibration? Roll, AxisCalibration? Sled = null)
{
    public static EncoderCalibration None { get; } = new(null, null);

    /// <summary>What the angles' remaining errors may add to a vector's; null if unknown.</summary>
    public double? SystematicDeg =>
        Pitch?.Residual is { } pitch && Roll?.Residual is { } roll ? double.Hypot(pitch, roll) : null;

    public AxisCalibration? this[Axis axis] => axis switch
    {
        Axis.Pitch => Pitch,
        Axis.Roll => Roll,
        _ => Sled,
    };
}
