using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Intervals;

/// <summary>
/// Finds when the head was still. A hold is judged by the dials, and may be at any pose. A rest is judged by the force
/// and the turning that the fibre felt, and is level.
/// </summary>
internal static class Stillness
{
    /// <summary>Less motion than this changes a typical fibre's rate by under 2%.</summary>
    public const double StillDegPerS = 3, StillWithinG = 0.02;

    /// <summary>Quick motion is measured with more noise than smoothed motion is.</summary>
    private const double ShakingDegPerS = 6, ShakingG = 0.04;

    /// <summary>A tilt of about 5°.</summary>
    private const double LevelWithinG = 0.09;

    /// <summary>A fibre's rate returns quickest in the first seconds after motion.</summary>
    private const double SettlingS = 3;

    private const int SettlingSteps = (int)(SettlingS / MotionTrack.StepS);
    private const double ShortestFoundHoldS = 3;

    /// <summary>How far the dials may move in a hold that is found in a trace.</summary>
    public static readonly Pose TraceTolerance = Pose.Uniform(1, 0.005);

    /// <summary>A commanded hold is allowed more, for an encoder's noise and a servo's settling.</summary>
    private static readonly Pose HoldTolerance = Pose.Uniform(3, 0.01);

    /// <summary>The stretches in which the head was level and still, less the first seconds after any motion.</summary>
    public static IEnumerable<(double FromS, double ToS)> Rests(MotionTrack motion)
    {
        var levelG = Kinematics.Gravity(Pose.Level, motion.Mount);
        var (settledS, first, steadyG) = (motion.StartS, -1, levelG);
        for (var i = 0; i <= motion.Count; i++)
        {
            var sample = i < motion.Count ? motion.Samples[i] : MotionSample.Unknown;
            steadyG = first < 0 ? sample.FeltG : steadyG;
            if (sample.IsKnown && !IsMoved(sample) && !IsShaking(motion, i, steadyG)
                && (sample.FeltG - steadyG).Length < StillWithinG)
            {
                first = first < 0 ? i : first;
                continue;
            }

            if (first >= 0 && Math.Max(motion.TimeS(first), settledS) is var fromS && fromS < motion.TimeS(i - 1))
            {
                yield return (fromS, motion.TimeS(i - 1));
            }

            // No rest can settle between two moments of motion so close together, so hours of motion pass quickly.
            while (sample.IsKnown && i + SettlingSteps < motion.Count && IsMoved(motion.Samples[i + SettlingSteps]))
            {
                i += SettlingSteps;
            }

            (first, settledS) = (-1, sample.IsKnown ? motion.TimeS(i) + SettlingS : settledS);
        }

        bool IsMoved(in MotionSample sample) =>
            sample.IsKnown
            && (sample.TurnDegPerS.Length >= StillDegPerS || (sample.FeltG - levelG).Length >= LevelWithinG);
    }

    /// <summary>The longest still part of a hold, in which a fault or a pause may have moved the table.</summary>
    public static (double FromS, double ToS, double LostS) LongestSpan(MotionTrack motion, StepSpan step)
    {
        var endS = Math.Min(step.EndS, motion.EndS);
        var (longest, fromS) = ((FromS: step.StartS, ToS: step.StartS), step.StartS);
        MotionSample? anchor = null;
        for (var i = Math.Max(0, motion.IndexAt(step.StartS)); i < motion.Count && motion.TimeS(i) < endS; i++)
        {
            var sample = motion.Samples[i];
            if (!sample.IsKnown)
            {
                continue;
            }

            anchor ??= sample;
            if (!(sample.Pose - anchor.Value.Pose).IsWithin(HoldTolerance) || IsShaking(motion, i, anchor.Value.FeltG))
            {
                longest = motion.TimeS(i) - fromS > longest.ToS - longest.FromS ? (fromS, motion.TimeS(i)) : longest;
                (anchor, fromS) = (sample, motion.TimeS(i));
            }
        }

        return endS - fromS >= longest.ToS - longest.FromS || fromS == step.StartS
            ? (fromS, step.EndS, fromS - step.StartS)
            : (longest.FromS, longest.ToS, endS - step.StartS - (longest.ToS - longest.FromS));
    }

    /// <summary>The holds of a trace that came with no protocol, each with the pose at its middle.</summary>
    /// <param name="moving">Spans in which the head is known to move, whatever the dials say.</param>
    public static IEnumerable<(double FromS, double ToS, Pose Pose)> FindHolds(
        MotionTrack motion, IEnumerable<(double FromS, double ToS)> moving)
    {
        var ahead = new Queue<(double FromS, double ToS)>(moving.OrderBy(span => span.FromS));
        var first = 0;
        for (var i = 1; i <= motion.Count; i++)
        {
            while (ahead.TryPeek(out var past) && past.ToS < motion.TimeS(i))
            {
                ahead.Dequeue();
            }

            var ends = i == motion.Count || (ahead.TryPeek(out var next) && next.FromS < motion.TimeS(i))
                || !(motion.Samples[i].Pose - motion.Samples[first].Pose).IsWithin(TraceTolerance);
            if (ends && (i - first) * MotionTrack.StepS >= ShortestFoundHoldS)
            {
                yield return (motion.TimeS(first), motion.TimeS(i - 1), motion.Samples[(first + i) / 2].Pose);
            }

            first = ends ? i : first;
        }
    }

    /// <summary>Whether the head moves quickly in a sample's step, which may hardly show in its pose.</summary>
    /// <param name="steadyG">The force that the head would feel if it were still.</param>
    private static bool IsShaking(MotionTrack motion, int index, Vec3 steadyG)
    {
        for (var cell = 0; cell < FineSignal.CellsPerStep && motion.Samples.IsQuick(index); cell++)
        {
            var sample = motion.InDetailAt(motion.TimeS(index) - cell * FineSignal.CellS);
            if (sample.TurnDegPerS.Length > ShakingDegPerS || (sample.FeltG - steadyG).Length > ShakingG)
            {
                return true;
            }
        }

        return false;
    }
}
