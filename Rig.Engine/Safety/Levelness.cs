using Rig.Data.Common;
using Rig.Engine.Rigs;
using Rig.Models.Geometry;

namespace Rig.Engine.Safety;

internal static class Levelness
{
    /// <summary>
    /// Within the encoder's noise and the servos' static error. A whole turn is not level: the cables are wound.
    /// </summary>
    public static bool IsLevel(this Pose pose) => pose.IsWithin(Pose.Uniform(1, 0.005));

    public static string OffLevelWarning(Pose pose, RigFile rig, string wayOut)
    {
        var isOnlyYawed = !pose.IsLevel() && pose.With(Axis.Yaw, 0).IsLevel();
        var danger = isOnlyYawed ? "A turn from zero winds the cables" : "Do not leave the animal hanging";
        return $"!!! THE TABLE IS NOT LEVEL: {pose.Describe(rig.Limits.Axes)}. {danger}. {wayOut}";
    }

    public static string ParkAdvice(RigFile rig) => rig.HasExternalTable
        ? "Rig cannot move this table: bring it back yourself."
        : $"Run `rig park --rig {rig.Source.Name}` to bring it back slowly.";

    /// <summary>What a fault did about the table.</summary>
    public static string AfterFault(RigFile rig) => rig.HasExternalTable
        ? "Rig cannot stop this table, and no longer watches it."
        : "The table was told to stop.";
}
