using System.Numerics;
using Rig.Models.Geometry;

namespace Rig.Models.Recordings;

/// <summary>One point of a <see cref="MotionTrack"/>. Single precision, because twelve hours of them are held in memory.</summary>
public readonly struct MotionSample(Pose pose, Vec3 feltG, Vec3 feltRateGPerS)
{
    private readonly Vector3 _pose = new((float)pose.PitchDeg, (float)pose.RollDeg, (float)pose.SledM);
    private readonly Vector3 _felt = new((float)feltG.X, (float)feltG.Y, (float)feltG.Z);
    private readonly Vector3 _feltRate = new((float)feltRateGPerS.X, (float)feltRateGPerS.Y, (float)feltRateGPerS.Z);

    public static MotionSample Unknown { get; } = new(new Pose(double.NaN, double.NaN, double.NaN), new Vec3(double.NaN, double.NaN, double.NaN), default);

    /// <summary>False in a gap of the position trace.</summary>
    public bool IsKnown => !float.IsNaN(_pose.X);

    /// <summary>The mean measured pose over the sample's step, with no further smoothing.</summary>
    public Pose Pose => new(_pose.X, _pose.Y, _pose.Z);

    /// <summary>Gravity less the sled's acceleration, in the head frame, smoothed.</summary>
    public Vec3 FeltG => new(_felt.X, _felt.Y, _felt.Z);

    public Vec3 FeltRateGPerS => new(_feltRate.X, _feltRate.Y, _feltRate.Z);

    internal static MotionSample Lerp(in MotionSample a, in MotionSample b, double fraction) => new(
        Pose.Lerp(a.Pose, b.Pose, fraction),
        a.FeltG + fraction * (b.FeltG - a.FeltG),
        a.FeltRateGPerS + fraction * (b.FeltRateGPerS - a.FeltRateGPerS));
}
