using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Recordings;
using Rig.Simulation;
using Rig.Simulation.Units;

namespace Rig.Engine.Reproducing.Common;

/// <summary>Motion that is played exactly, to any number of virtual units.</summary>
internal sealed class Stimulus
{
    private readonly HeadMotion[] _heads;

    public Stimulus(double durationS, Func<double, MotionState> at, HeadMount? mount = null)
    {
        mount ??= HeadMount.Aligned;
        _heads = new HeadMotion[(int)Math.Round(durationS / VirtualClock.StepS)];
        var track = new MotionTrackBuilder(mount, maxGapS: 1);
        for (var step = 0; step < _heads.Length; step++)
        {
            var timeS = (step + 0.5) * VirtualClock.StepS;
            var (pose, velocity, acceleration) = at(timeS);
            _heads[step] = Kinematics.Head(pose, velocity, acceleration, sledJerkMPerS3: 0, mount);
            track.Add(timeS, pose);
        }

        Track = track.Finish();
    }

    public MotionTrack Track { get; }

    public IReadOnlyList<HeadMotion> Heads => _heads;

    public static Stimulus Of(IReadOnlyList<Trajectory> legs, HeadMount? mount = null) =>
        new(legs.Sum(leg => leg.DurationS), timeS => StateOf(legs, timeS), mount);

    /// <param name="afterStep">Called after each step of the virtual clock.</param>
    public UnitRecording Play(IVirtualUnit unit, Action? afterStep = null)
    {
        var timesS = new List<double>();
        for (var step = 0; step < _heads.Length; step++)
        {
            unit.Step(_heads[step], step * VirtualClock.StepS, timesS);
            afterStep?.Invoke();
        }

        return new UnitRecording(SpikeTrain.FromTimes(timesS), Track, []);
    }

    private static MotionState StateOf(IReadOnlyList<Trajectory> legs, double timeS)
    {
        var leg = 0;
        for (; leg < legs.Count - 1 && timeS > legs[leg].DurationS; leg++)
        {
            timeS -= legs[leg].DurationS;
        }

        return legs[leg].At(timeS);
    }
}
