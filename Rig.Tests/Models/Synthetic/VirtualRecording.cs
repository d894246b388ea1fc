using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Recordings;
using Rig.Simulation;
using Rig.Simulation.Units;

namespace Rig.Tests.Models.Synthetic;

/// <summary>Records one of the simulator's units on a perfect table with a noisy encoder, without the cost of a whole run.</summary>
internal sealed class VirtualRecording(UnitSettings settings, int seed, HeadMount mount)
{
    private const double CountDeg = 360.0 / 1024;
    private const double SampleS = 0.004;

    private readonly SpikeTrainBuilder _spikes = new();
    private readonly MotionTrackBuilder _motion = new(mount, maxGapS: 1);
    private readonly Random _noise = RandomStreams.For(seed, "encoder");
    private long _steps;

    public IVirtualUnit Unit { get; } = settings.Create(seed);

    public double NowS => _steps * VirtualClock.StepS;

    public UnitRecording Snapshot() => new(_spikes.Snapshot(), _motion.Snapshot(), []);

    /// <summary>Plays the part of a trajectory between two of its own times.</summary>
    public void Play(Trajectory trajectory, double fromS = 0, double toS = double.PositiveInfinity)
    {
        var fired = new List<double>();
        for (var timeS = fromS; timeS < Math.Min(toS, trajectory.DurationS) - 1e-9; timeS += VirtualClock.StepS, _steps++)
        {
            var state = trajectory.At(timeS + VirtualClock.StepS / 2);
            if (NowS < settings.LostAtS)
            {
                Unit.Step(Kinematics.Head(state.Pose, state.Velocity, state.Acceleration, 0, mount), NowS, fired);
            }

            if (_steps % (int)Math.Round(SampleS / VirtualClock.StepS) == 0)
            {
                var pose = trajectory.At(timeS).Pose;
                _motion.Add(NowS, new Pose(Read(pose.PitchDeg), Read(pose.RollDeg)));
            }
        }

        fired.ForEach(timeS => _spikes.Add(timeS));
    }

    private double Read(double deg) => CountDeg * Math.Round(deg / CountDeg + 0.5 * _noise.NextGaussian());
}
