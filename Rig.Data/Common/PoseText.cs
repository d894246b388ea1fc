using Rig.Models.Geometry;

namespace Rig.Data.Common;

internal static class PoseText
{
    /// <summary>Pitch and roll, and any other axis that is not at zero.</summary>
    public static AxisSet AxesToName(this Pose pose) => AxisSet.Gimbal | AxisSet.Where(axis => pose[axis] != 0);

    public static string Describe(this Pose pose) => pose.Describe(pose.AxesToName());

    public static string Describe(this Pose pose, AxisSet axes) => string.Join(", ", axes.Select(axis =>
        axis.Turns() ? $"{axis.Name()} {pose[axis]:0.0}°" : $"{axis.Name()} {pose[axis]:0.000} m"));
}
