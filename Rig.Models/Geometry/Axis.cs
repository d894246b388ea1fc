namespace Rig.Models.Geometry;

public enum Axis
{
    Pitch,
    Roll,
    Sled,
}

public static class Axes
{
    public static ReadOnlySpan<Axis> All => [Axis.Pitch, Axis.Roll, Axis.Sled];

    public static ReadOnlySpan<Axis> Rotary => [Axis.Pitch, Axis.Roll];

    /// <summary>The axis as files and messages spell it.</summary>
    public static string Name(this Axis axis) => axis switch
    {
        Axis.Pitch => "pitch",
        Axis.Roll => "roll",
        _ => "sled",
    };

    public static string Unit(this Axis axis) => axis == Axis.Sled ? "m" : "deg";
}
