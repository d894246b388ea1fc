using Rig.Engine.Rigs;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Seeking;

namespace Rig.Engine.Protocols;

/// <summary>
/// Whether a plan's poses can fix a vector, by the test that the estimator will apply to the measured ones.
/// </summary>
internal sealed record PlanCoverage(bool FixesVector, string Reason)
{
    private const int Samples = 20_000;

    public static PlanCoverage Of(Plan plan, RigFile rig)
    {
        var reach = new SeekReach(rig.Limits.Axes);
        if (rig.HasExternalTable)
        {
            return new(
                reach.FindsVector,
                reach.Shortfall ?? "it depends on how the table is moved: tilt it widely about both axes");
        }

        var fitted = plan.Steps.Where(step => step.Step.Fit && step.DurationS > 0).ToList();
        if (fitted.Exists(step => step.Step is SeekStep))
        {
            return new(reach.FindsVector, reach.Shortfall ?? "seek chooses poses that can fix a vector");
        }

        var felt = SampleFelt(fitted);
        var spread = felt.Count == 0 ? null : PoseSpread.Of(felt.Count, index => felt[index]);
        return spread switch
        {
            { IsStill: true } when fitted.Exists(step => step.Envelope.PeakSpeed.YawDeg > 0) =>
                new(false, "these poses cannot fix a vector: yaw moves the canals, but no otolith"),
            null or { IsStill: true } => new(false, "these poses cannot fix a vector: there is no motion in the fit"),
            { IsPlanar: true } => new(
                false,
                "these poses cannot fix a vector: they lie in or near one plane, which leaves a mirror image"
                + (reach.FindsVector ? ". Add larger tilts about both axes" : "")),
            _ => new(true, "these poses can fix a vector"),
        };
    }

    private static List<Vec3> SampleFelt(List<PlannedStep> steps)
    {
        // Golden-ratio offsets, because evenly spaced samples could all land on one phase of a sine.
        const double Golden = 0.6180339887498949;
        var felt = new List<Vec3>();
        var totalS = steps.Sum(step => step.DurationS);
        foreach (var step in steps)
        {
            for (var left = Math.Ceiling(Samples * step.DurationS / totalS); left > 0; left--)
            {
                var state = step.Motion?.At(felt.Count * Golden % 1 * step.DurationS)
                    ?? new(step.From, default, default);
                felt.Add(Kinematics.Head(state.Pose, state.Velocity, state.Acceleration, 0, HeadMount.Aligned).FeltG);
            }
        }

        return felt;
    }
}
