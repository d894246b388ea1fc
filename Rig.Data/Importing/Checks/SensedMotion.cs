using Rig.Data.RunFolders;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Checks;

/// <summary>What a trace gives at one time besides positions: the dials' rates, and sensors on the head.</summary>
/// <param name="Speeds">Of the axes whose speed is given, and 0 for the others.</param>
/// <param name="SledG">The sled's acceleration, if that is given.</param>
/// <param name="AccelerometerG">It reads +1 on z when the head is level and still.</param>
internal readonly record struct Readings(Pose Speeds, double? SledG, Vec3? AccelerometerG, Vec3? GyroscopeDegPerS);

/// <summary>
/// Makes poses, force and angular velocity of readings, row by row. Speeds are summed to angles from a level start.
/// </summary>
/// <param name="findsPose">The trace has nothing but sensors on the head, so the pose is worked out from them.</param>
internal sealed class SensedMotion(bool findsPose, HeadMount mount)
{
    /// <summary>Beyond this time, the accelerometer is a better guide to gravity than the gyroscope is.</summary>
    private const double SettlingS = 1;

    private (double TimeS, Readings Readings)? _last;
    private Pose _summed;
    private Vec3 _gravity = new(0, 0, -1);
    private Pose _found;

    public TimedPose Next(double timeS, Pose pose, Readings now)
    {
        var (lastS, last) = _last ?? (timeS, now);
        var stepS = timeS - lastS;
        _summed += stepS / 2 * (last.Speeds + now.Speeds);
        pose += _summed;
        var feltG = now.AccelerometerG is { } reading ? -1 * reading
            : now.SledG is { } sledG ? Pushed(pose, sledG)
            : (Vec3?)null;
        var turn = now.GyroscopeDegPerS;
        if (findsPose)
        {
            FollowGravity(0.5 * ((last.GyroscopeDegPerS ?? default) + (turn ?? default)), feltG, stepS);
            (pose, feltG, turn) = (_found, feltG ?? _gravity, turn ?? default(Vec3));
        }

        _last = (timeS, now);
        return new TimedPose(timeS, pose, (feltG ?? turn) is null ? null : new Sensed(feltG, turn));
    }

    private Vec3 Pushed(Pose pose, double sledG) =>
        Kinematics.Head(pose, default, new Pose(0, 0, sledG * Kinematics.GravityMPerS2), 0, mount).FeltG;

    /// <summary>Turns gravity against the gyroscope, and draws it slowly toward the accelerometer.</summary>
    private void FollowGravity(Vec3 turnDegPerS, Vec3? feltG, double stepS)
    {
        var turned = Math.PI / 180 * stepS * turnDegPerS;
        _gravity -= turned.Cross(_gravity - 0.5 * turned.Cross(_gravity));
        var share = _last is null ? 1 : Math.Min(stepS / SettlingS, 1);
        _gravity = (feltG is { Length: > 0.1 } felt ? _gravity + share * (felt - _gravity) : _gravity).Normalized();

        var tilt = Sphere.PoseOf(_gravity);
        var rollDeg = _found.RollDeg + Math.IEEERemainder(tilt.RollDeg - _found.RollDeg, 360);
        _found = tilt with { RollDeg = rollDeg, YawDeg = _found.YawDeg - stepS * turnDegPerS.Dot(_gravity) };
    }
}
