using System.Runtime.CompilerServices;

namespace Rig.Models.Geometry;

/// <summary>
/// The table's dials, unwrapped: pitch is positive nose down, roll is positive left ear down.
/// Also serves for their rates of change, per second or per second squared.
/// </summary>
public readonly record struct Pose(double PitchDeg, double RollDeg, double SledM = 0)
{
    public static Pose Level => default;

    public double this[Axis axis] => axis switch
    {
        Axis.Pitch => PitchDeg,
        Axis.Roll => RollDeg,
        _ => SledM,
    };

    public static Pose operator +(Pose a, Pose b) => new(a.PitchDeg + b.PitchDeg, a.RollDeg + b.RollDeg, a.SledM + b.SledM);

    public static Pose operator -(Pose a, Pose b) => new(a.PitchDeg - b.PitchDeg, a.RollDeg - b.RollDeg, a.SledM - b.SledM);

    public static Pose operator *(double scale, Pose a) => new(scale * a.PitchDeg, scale * a.RollDeg, scale * a.SledM);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pose Lerp(Pose from, Pose to, double fraction) => from + fraction * (to - from);

    public static Pose PerAxis(Func<Axis, double> value) => new(value(Axis.Pitch), value(Axis.Roll), value(Axis.Sled));

    public Pose With(Axis axis, double value) => axis switch
    {
        Axis.Pitch => this with { PitchDeg = value },
        Axis.Roll => this with { RollDeg = value },
        _ => this with { SledM = value },
    };

    public Pose Abs() => new(Math.Abs(PitchDeg), Math.Abs(RollDeg), Math.Abs(SledM));
}
