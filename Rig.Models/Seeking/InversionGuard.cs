using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Recordings;

namespace Rig.Models.Seeking;

/// <summary>
/// Keeps every spell upside down within a bound, by never taking a piece without a way back upright in time.
/// </summary>
internal sealed class InversionGuard(RigLimits limits, HeadMount mount, double maxInvertedS)
{
    /// <summary>
    /// Counts from a degree short of horizontal, since the table may stand a degree or two from where it is sent.
    /// </summary>
    private const double InvertedFromG = -0.02;

    private const double UprightG = -0.07;
    private const double SampleS = 0.05;
    private const double SearchStepDeg = 2;

    /// <summary>Less the time that the servos lag and a queue takes to start.</summary>
    public double AllowedS { get; } = Math.Max(0, 0.95 * maxInvertedS - 0.4);

    private Pose TopSpeed => new(limits.Pitch.MaxSpeed, limits.Roll.MaxSpeed);

    public static bool CountsAsInverted(Vec3 gravity) => gravity.Z > InvertedFromG;

    /// <summary>How far the head must turn to be safely upright.</summary>
    public static double DepthDeg(Vec3 gravity) =>
        double.RadiansToDegrees(Math.Asin(Math.Min(gravity.Z, 1)) - UprightG);

    /// <summary>The spell under way at the end of a recording. A gap in it counts as upside down.</summary>
    public double SpellAtEnd(MotionTrack motion)
    {
        var steps = 0;
        while (steps < motion.Count && steps * MotionTrack.StepS <= AllowedS
            && MayBeInverted(motion[motion.Count - 1 - steps]))
        {
            steps++;
        }

        return steps * MotionTrack.StepS;

        bool MayBeInverted(MotionSample sample) => !sample.IsKnown || IsInverted(sample.Pose);
    }

    /// <summary>The spell under way at the end of a trajectory, given the one at a time within it.</summary>
    public double SpellAfter(Trajectory trajectory, double spellS, double fromS) =>
        Spells(trajectory, spellS, fromS).Last;

    /// <summary>Whether the table can play a piece, brake and get upright in time.</summary>
    public bool Allows(Trajectory piece, Trajectory braking, double spellS)
    {
        var during = Spells(piece, spellS, 0);
        var stopping = Spells(braking, during.Last, 0);
        return Math.Max(during.Longest, stopping.Longest) <= AllowedS && Righting(braking.End) is { } righting
            && Spells(righting, stopping.Last, 0).Longest <= AllowedS;
    }

    /// <summary>Whether a table that has stopped here can get upright, and then straight to level, in time.</summary>
    public bool HasWayToLevel(Pose from)
    {
        if (Righting(from) is not { End: var upright })
        {
            return false;
        }

        var toLevel = new MoveTrajectory(upright, upright with { PitchDeg = 0, RollDeg = 0 }, TopSpeed, limits);
        return Spells(toLevel, spellS: 0, fromS: 0).Longest <= AllowedS;
    }

    /// <summary>
    /// The quickest move from rest to an upright pose, which is no move if it is upright already; null if the limits
    /// allow none.
    /// </summary>
    public MoveTrajectory? Righting(Pose from)
    {
        if (!IsInverted(from))
        {
            return new MoveTrajectory(from, from, TopSpeed, limits);
        }

        MoveTrajectory? quickest = null;
        foreach (var heading in Steering.EveryHeading)
        {
            for (var deg = SearchStepDeg; deg <= 360; deg += SearchStepDeg)
            {
                var to = from;
                foreach (var axis in AxisSet.Gimbal)
                {
                    var (reached, limit) = (from[axis] + deg * heading[axis], limits[axis]);
                    to = to.With(axis, Math.Clamp(reached, limit.Min, limit.Max));
                }

                if (Kinematics.Gravity(to, mount).Z < UprightG)
                {
                    var move = new MoveTrajectory(from, to, TopSpeed, limits);
                    quickest = move.DurationS < (quickest?.DurationS ?? double.PositiveInfinity) ? move : quickest;
                    break;
                }
            }
        }

        return quickest;
    }

    private bool IsInverted(Pose pose) => CountsAsInverted(Kinematics.Gravity(pose, mount));

    private (double Last, double Longest) Spells(Trajectory trajectory, double spellS, double fromS)
    {
        var samples = (int)Math.Ceiling((trajectory.DurationS - fromS) / SampleS);
        var (stepS, longestS) = ((trajectory.DurationS - fromS) / samples, 0.0);
        for (var i = 1; i <= samples; i++)
        {
            spellS = IsInverted(trajectory.At(fromS + i * stepS).Pose) ? spellS + stepS : 0;
            longestS = Math.Max(longestS, spellS);
        }

        return (spellS, longestS);
    }
}
