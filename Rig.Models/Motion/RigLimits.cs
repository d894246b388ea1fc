using Rig.Models.Geometry;

namespace Rig.Models.Motion;

/// <summary>What may be commanded of one axis, in degrees (metres for the sled) and seconds.</summary>
public sealed record AxisLimits(double Min, double Max, double MaxSpeed, double MaxAcceleration);

/// <summary>What may be commanded of the table.</summary>
public sealed record RigLimits(AxisLimits Pitch, AxisLimits Roll, AxisLimits? Sled = null)
{
    private static readonly AxisLimits Immobile = new(0, 0, 0, 0);

    public static RigLimits Default { get; } = new(new(-360, 360, 25, 100), new(-180, 180, 25, 100));

    public bool HasSled => Sled is not null;

    /// <summary>The axes that this rig has.</summary>
    public ReadOnlySpan<Axis> Fitted => HasSled ? Axes.All : Axes.Rotary;

    /// <summary>A sled that is not fitted has no travel.</summary>
    public AxisLimits this[Axis axis] => axis switch
    {
        Axis.Pitch => Pitch,
        Axis.Roll => Roll,
        _ => Sled ?? Immobile,
    };
}
