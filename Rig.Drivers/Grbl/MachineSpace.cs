using Rig.Models.Geometry;

namespace Rig.Drivers.Grbl;

/// <summary>
/// GRBL's coordinates: X is pitch and Y is roll, at one "millimetre" a degree, and Z is the sled in millimetres.
/// </summary>
public static class MachineSpace
{
    public static double UnitsPerRigUnit(Axis axis) => axis == Axis.Sled ? 1000 : 1;

    public static Vec3 ToMachine(this Pose pose) =>
        new(pose.PitchDeg, pose.RollDeg, pose.SledM * UnitsPerRigUnit(Axis.Sled));

    public static Pose ToPose(this Vec3 machine) => new(machine.X, machine.Y, machine.Z / UnitsPerRigUnit(Axis.Sled));

    public static char Letter(this Axis axis) => (char)('X' + Math.Min((int)axis, 2));

    public static double On(this Vec3 machine, Axis axis) => axis switch
    {
        Axis.Pitch => machine.X,
        Axis.Roll => machine.Y,
        _ => machine.Z,
    };

    public static Vec3 PerAxis(Func<Axis, double> value) => new(value(Axis.Pitch), value(Axis.Roll), value(Axis.Sled));

    /// <summary>The most that may go along a unit direction, when each axis has a limit of its own.</summary>
    internal static double LimitAlong(this Vec3 limits, Vec3 direction)
    {
        var least = double.PositiveInfinity;
        foreach (var axis in Axes.All)
        {
            if (direction.On(axis) != 0)
            {
                least = Math.Min(least, limits.On(axis) / Math.Abs(direction.On(axis)));
            }
        }

        return least;
    }

    /// <summary>
    /// Whether a difference is more than rounding or timing can explain: a degree, or a centimetre of sled.
    /// </summary>
    internal static bool IsGross(this Vec3 difference) =>
        !(Math.Abs(difference.X) <= 1 && Math.Abs(difference.Y) <= 1 && Math.Abs(difference.Z) <= 10);
}
