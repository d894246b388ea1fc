using Rig.Data.Experiments;
using Rig.Models.Estimation;
using Rig.Models.Recordings;

namespace Rig.Engine.Live;

/// <summary>A fibre's earlier runs, for the live fit of the next. On that run's clock they lie before 0.</summary>
/// <param name="Earlier">The earlier runs, pooled.</param>
/// <param name="StartS">When the next run starts, on their clock.</param>
/// <param name="Between">The motion since, on the next run's clock.</param>
/// <param name="Estimate">The last that was made of them, if any is at hand.</param>
internal sealed record UnitHistory(
    UnitRecording Earlier, double StartS, IReadOnlyList<TimedPose> Between, VectorEstimate? Estimate)
{
    public IEnumerable<StepSpan> Steps =>
        Earlier.Steps.Select(step => step with { StartS = step.StartS - StartS, EndS = step.EndS - StartS });

    public void AddTo(MotionTrackBuilder motion, SpikeTrainBuilder spikes)
    {
        for (var i = 0; i < Earlier.Motion.Count; i++)
        {
            if (Earlier.Motion[i].IsKnown)
            {
                motion.Add(Earlier.Motion.TimeS(i) - StartS, Earlier.Motion[i].Pose);
            }
        }

        foreach (var (timeS, pose) in Between)
        {
            motion.Add(timeS, pose);
        }

        for (var i = 0; i < Earlier.Spikes.Count; i++)
        {
            spikes.Add(Earlier.Spikes.TimeS(i) - StartS, afterGap: !Earlier.Spikes.EndsInterval(i));
        }
    }
}
