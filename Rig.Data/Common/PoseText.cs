using Rig.Models.Geometry;

namespace Rig.Data.Common;

internal static class PoseText
{
    public static string Describe(this Pose pose) =>
        $"pitch {pose.PitchDeg.Rounded(1):0.0}°, roll {pose.RollDeg.Rounded(1):0.0}°"
        + (pose.SledM == 0 ? "" : $", sled {pose.SledM.Rounded(3):0.000} m");
}
