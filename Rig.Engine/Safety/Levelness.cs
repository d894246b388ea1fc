using Rig.Data.Common;
using Rig.Models.Geometry;

namespace Rig.Engine.Safety;

internal static class Levelness
{
    /// <summary>Within the encoder's noise and the servos' static error. A whole turn is not level: the cables are wound.</summary>
    public static bool IsLevel(this Pose pose) => Math.Abs(pose.PitchDeg) <= 1 && Math.Abs(pose.RollDeg) <= 1 && Math.Abs(pose.SledM) <= 0.005;

    public static string OffLevelWarning(Pose pose, string wayOut) => $"!!! THE TABLE IS NOT LEVEL: {pose.Describe()}. Do not leave the animal hanging. {wayOut}";

    public static string ParkAdvice(string rigFile) => $"Run `rig park --rig {rigFile}` to bring it back slowly.";
}
