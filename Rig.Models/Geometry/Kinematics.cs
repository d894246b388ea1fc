using System.Runtime.CompilerServices;

namespace Rig.Models.Geometry;

/// <summary>From the dials of the gimbal (pitch outside, roll inside, on an optional sled) to the head frame.</summary>
public static class Kinematics
{
    public const double GravityMPerS2 = 9.80665;

    private const double RadPerDeg = Math.PI / 180;

    public static Vec3 Gravity(Pose pose, HeadMount mount)
    {
        var (sinP, cosP) = Math.SinCos(pose.PitchDeg * RadPerDeg);
        var (sinR, cosR) = Math.SinCos(pose.RollDeg * RadPerDeg);
        return mount.ToHead(new Vec3(sinP, sinR * cosP, -cosR * cosP));
    }

    public static Vec3 AngularVelocityDegPerS(Pose pose, Pose velocity, HeadMount mount)
    {
        var (sinR, cosR) = Math.SinCos(pose.RollDeg * RadPerDeg);
        var gimbal = mount.ToHead(new Vec3(-velocity.RollDeg, velocity.PitchDeg * cosR, velocity.PitchDeg * sinR));
        return velocity.YawDeg == 0 ? gimbal : gimbal - velocity.YawDeg * Gravity(pose, mount);
    }

    /// <summary>More than a degree past horizontal, so that lying on one side does not count.</summary>
    public static bool IsInverted(Pose pose, HeadMount mount) => Gravity(pose, mount).Z > RadPerDeg;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static HeadMotion Head(Pose pose, Pose velocity, Pose acceleration, double sledJerkMPerS3, HeadMount mount)
    {
        var (sinP, cosP) = Math.SinCos(pose.PitchDeg * RadPerDeg);
        var (sinR, cosR) = Math.SinCos(pose.RollDeg * RadPerDeg);
        var gravity = new Vec3(sinP, sinR * cosP, -cosR * cosP);

        // The sled runs along the pitch axle, which turns in the head as the roll changes.
        var axle = new Vec3(0, cosR, sinR);
        var axleRate = velocity.RollDeg * RadPerDeg * new Vec3(0, -sinR, cosR);

        var omega = velocity.PitchDeg * axle - new Vec3(velocity.RollDeg, 0, 0);
        var alpha = acceleration.PitchDeg * axle + velocity.PitchDeg * axleRate - new Vec3(acceleration.RollDeg, 0, 0);
        var felt = gravity - acceleration.SledM / GravityMPerS2 * axle;
        var feltRate = -RadPerDeg * omega.Cross(gravity)
            - 1 / GravityMPerS2 * (sledJerkMPerS3 * axle + acceleration.SledM * axleRate);
        if (velocity.YawDeg != 0 || acceleration.YawDeg != 0)
        {
            // Yaw is about the vertical, which itself turns in the head as the gimbal moves.
            alpha += velocity.YawDeg * RadPerDeg * omega.Cross(gravity) - acceleration.YawDeg * gravity;
            omega -= velocity.YawDeg * gravity;
        }

        return new HeadMotion(
            mount.ToHead(gravity),
            mount.ToHead(felt),
            mount.ToHead(feltRate),
            mount.ToHead(omega),
            mount.ToHead(alpha));
    }
}
