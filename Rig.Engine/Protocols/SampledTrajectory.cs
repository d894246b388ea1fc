using Rig.Data.Common;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Engine.Protocols;

/// <summary>Someone else's trajectory, whose envelope is widened to what its poses really do, jumps included.</summary>
internal sealed class SampledTrajectory(Trajectory original) : Trajectory
{
    private const double SampleS = 0.01;
    private const double SamePose = 1e-6;
    private const double AtRestPerS = 1e-3;

    /// <summary>Motion planned right at a limit must not be pushed past it by the rounding of differences.</summary>
    private const double DifferenceShare = 1 - 1e-6;

    public override double DurationS => original.DurationS;

    public override Envelope Envelope { get; } = Measure(original);

    /// <summary>Why it could not be played from this pose at all; null if it could.</summary>
    public static string? Flaw(Trajectory motion, Pose from, double longestS)
    {
        if (!(motion.DurationS >= 0 && motion.DurationS <= longestS))
        {
            return $"lasts {motion.DurationS:G6} s, and must last from 0 to {longestS:G6} s";
        }

        if (!((motion.Start - from).Size <= SamePose))
        {
            return $"does not start where the table is, at {from.Describe()}";
        }

        var endSpeeds = motion.At(0).Velocity.Size + motion.At(motion.DurationS).Velocity.Size;
        return endSpeeds <= AtRestPerS ? null : "does not start and end at rest";
    }

    protected override MotionState Evaluate(double timeS) => original.At(timeS);

    private static Envelope Measure(Trajectory motion)
    {
        var envelope = motion.Envelope;
        var pose = motion.Start;
        var velocity = default(Pose);

        // It goes on past the end, where the table stands still.
        for (var i = 1; i * SampleS < motion.DurationS + 2 * SampleS; i++)
        {
            var next = motion.At(i * SampleS).Pose;
            var nextVelocity = DifferenceShare / SampleS * (next - pose);
            var acceleration = 1 / SampleS * (nextVelocity - velocity);
            envelope = envelope.Union(new Envelope(next, next, nextVelocity.Abs(), acceleration.Abs()));
            pose = next;
            velocity = nextVelocity;
        }

        return envelope;
    }
}
