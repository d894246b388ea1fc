namespace Rig.Data.Importing.Nwb;

/// <summary>The names that our export writes and our import looks for.</summary>
internal static class NwbLayout
{
    public const string Keywords = "general/keywords";
    public const string SimulatedKeyword = "simulated";
    public const string UnitName = "unit_name";
    public const string Angles = "head_position";
    public const string Yaw = "head_yaw";
    public const string Sled = "sled_position";
    public const string Mount = "head_mount";
}
