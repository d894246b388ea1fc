using Rig.Models.Geometry;

namespace Rig.Drivers.Grbl;

/// <summary>
/// Which of a rig's axes each of GRBL's motors drives. X, Y and Z are motors 0, 1 and 2, and an axis has the motor of
/// its <see cref="AxisSet.SlotOf"/>. The default value has pitch, roll and the sled.
/// </summary>
internal readonly record struct Motors(AxisSet Axes)
{
    public const int Count = 3;
    public const string Letters = "XYZ";

    /// <summary>Why one controller cannot drive these axes; null if it can.</summary>
    public string? Shortage => Axes.Count > Count
        ? $"GRBL has {Count} motors, and this rig has {Axes.Count} axes: {Axes}. "
            + "The third motor is either yaw or the sled, so remove one axis under `axes`."
        : null;

    public static Vec3 PerMotor(Func<int, double> value) => new(value(0), value(1), value(2));

    public int Of(Axis axis) => Axes.SlotOf(axis);

    public Axis AxisOf(int motor) => Axes.InSlot(motor);

    public Vec3 ToMachine(Pose pose) => new(Units(pose, 0), Units(pose, 1), Units(pose, 2));

    public Pose ToPose(Vec3 machine)
    {
        var pose = Pose.Level;
        for (var motor = 0; motor < Count; motor++)
        {
            pose = pose.With(AxisOf(motor), machine.OnMotor(motor) / MachineSpace.UnitsPerRigUnit(AxisOf(motor)));
        }

        return pose;
    }

    /// <summary>
    /// Whether a difference is more than rounding or timing can explain: a degree, or a centimetre of sled.
    /// </summary>
    public bool IsGross(Vec3 difference) => !ToPose(difference).IsWithin(Pose.Uniform(1, 0.01));

    private double Units(Pose pose, int motor) => pose[AxisOf(motor)] * MachineSpace.UnitsPerRigUnit(AxisOf(motor));
}
