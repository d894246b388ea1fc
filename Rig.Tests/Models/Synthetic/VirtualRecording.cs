using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Recordings;
using Rig.Simulation;
using Rig.Simulation.Units;

namespace Rig.Tests.Models.Synthetic;

/// <summary>
/// Records one of the simulator's units on a perfect table with a noisy encoder, without the cost of a whole run.
/// </summary>
internal static class VirtualRecording
{
    private const double CountDeg = 360.0 / 1024;
    private const int StepsPerSample = 4;

    public static UnitRecording Of(UnitSettings settings, int seed, Trajectory[] plan)
    {
        var (unit, noise) = (settings.Create(seed), RandomStreams.For(seed, "encoder"));
        var (spikeTimesS, motion, steps) =
            (new List<double>(), new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 1), 0);
        foreach (var trajectory in plan)
        {
            for (var timeS = 0.0; timeS < trajectory.DurationS; timeS += VirtualClock.StepS, steps++)
            {
                var state = trajectory.At(timeS);
                unit.Step(
                    Kinematics.Head(state.Pose, state.Velocity, state.Acceleration, 0, HeadMount.Aligned),
                    steps * VirtualClock.StepS,
                    spikeTimesS);
                if (steps % StepsPerSample == 0)
                {
                    motion.Add(
                        steps * VirtualClock.StepS, new Pose(Read(state.Pose.PitchDeg), Read(state.Pose.RollDeg)));
                }
            }
        }

        return new UnitRecording(SpikeTrain.FromTimes(spikeTimesS), motion.Finish(), []);

        double Read(double deg) => CountDeg * Math.Round(deg / CountDeg + 0.5 * noise.NextGaussian());
    }
}
