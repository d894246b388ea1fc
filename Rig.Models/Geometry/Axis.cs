namespace Rig.Models.Geometry;

public enum Axis
{
    Pitch,
    Roll,
    Sled,

    /// <summary>Only in other rigs' recordings: Rig's own table cannot yaw.</summary>
    Yaw,
}

public static class Axes
{
    public static ReadOnlySpan<Axis> All => [Axis.Pitch, Axis.Roll, Axis.Sled];

    /// <summary>Those of Rig's table, and yaw.</summary>
    public static ReadOnlySpan<Axis> Recorded => [Axis.Pitch, Axis.Roll, Axis.Sled, Axis.Yaw];

    public static ReadOnlySpan<Axis> Rotary => [Axis.Pitch, Axis.Roll];

    /// <summary>The axis as files and messages spell it.</summary>
    public static string Name(this Axis axis) => axis switch
    {
        Axis.Pitch => "pitch",
        Axis.Roll => "roll",
        Axis.Yaw => "yaw",
        _ => "sled",
    };

    public static string Unit(this Axis axis) => axis == Axis.Sled ? "m" : "deg";
}
