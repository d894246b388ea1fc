using Rig.Engine.Protocols;
using Rig.Engine.Rigs;
using Rig.Models.Geometry;
using Rig.Models.Recordings;
using Rig.Models.Responses;
using Rig.Simulation;
using Rig.Simulation.Units;

namespace Rig.Benchmarks.Cells;

/// <summary>
/// Plays the planned motion of <c>identify</c> to units, with an ideal table and encoder, which is far quicker than
/// whole runs.
/// </summary>
internal sealed class IdentifyReplay
{
    private readonly List<HeadMotion> _heads = [];
    private readonly List<StepSpan> _steps = [];
    private readonly MotionTrack _motion;

    public IdentifyReplay()
    {
        var track = new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 0.1);
        foreach (var step in Planner.Plan(ProtocolReader.Load("identify"), RigReader.Load(null)).Steps)
        {
            var startS = _heads.Count * VirtualClock.StepS;
            for (var timeS = VirtualClock.StepS / 2; timeS < step.DurationS; timeS += VirtualClock.StepS)
            {
                var (pose, velocity, acceleration) = step.Motion!.At(timeS);
                _heads.Add(Kinematics.Head(pose, velocity, acceleration, 0, HeadMount.Aligned));
                track.Add(startS + timeS, pose);
            }

            _steps.Add(step.Begin(startS) with { EndS = startS + step.DurationS });
        }

        _motion = track.Finish();
    }

    public ResponseKind Name(IVirtualUnit unit)
    {
        var spikesS = new List<double>();
        foreach (var (index, head) in _heads.Index())
        {
            unit.Step(head, index * VirtualClock.StepS, spikesS);
        }

        return ResponseAnalysis.Of(new UnitRecording(SpikeTrain.FromTimes(spikesS), _motion, _steps)).Kind;
    }
}
