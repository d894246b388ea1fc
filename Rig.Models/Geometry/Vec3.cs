using System.Runtime.CompilerServices;

namespace Rig.Models.Geometry;

/// <summary>A vector in the head frame: x nose, y left ear, z up.</summary>
public readonly record struct Vec3(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator -(Vec3 a) => new(-a.X, -a.Y, -a.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator *(double scale, Vec3 a) => new(scale * a.X, scale * a.Y, scale * a.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Vec3 other) => X * other.X + Y * other.Y + Z * other.Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Cross(Vec3 other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    public Vec3 Normalized() => 1 / Length * this;

    public double AngleToDeg(Vec3 other) => double.RadiansToDegrees(Math.Atan2(Cross(other).Length, Dot(other)));

    /// <summary>Two unit vectors at right angles to this one and to each other.</summary>
    public (Vec3 First, Vec3 Second) Tangents()
    {
        var unit = Normalized();
        var first = unit.Cross(Math.Abs(unit.Z) < 0.9 ? new Vec3(0, 0, 1) : new Vec3(1, 0, 0)).Normalized();
        return (first, unit.Cross(first));
    }

    public double[] ToArray() => [X, Y, Z];
}
