using Rig.Data.RunFolders;
using Rig.Models.Discriminating;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Experiments;

/// <summary>
/// Lays a fibre's runs, and what led up to each, one after another on one clock. A stored fibre is pooled with it,
/// and a live fit starts from it and adds its own samples to the builders.
/// </summary>
internal sealed class RunJoiner(HeadMount mount, double maxGapS = PositionRow.MaxGapS)
{
    /// <summary>A longer wait between runs is shortened to this, since the fibre has forgotten either way.</summary>
    public const double LongestWaitS = 2 * Prelude.LongestS;

    /// <summary>
    /// A queued run starts at the last spike of the one before, which is a little before that one's end.
    /// </summary>
    private const double LongestOverlapS = 1;

    private readonly List<StepSpan> _steps = [];
    private readonly List<WaveformSlice> _waveforms = [];
    private int _lastStepNumber;

    public MotionTrackBuilder Motion { get; } = new(mount, maxGapS);

    public SpikeTrainBuilder Spikes { get; } = new();

    public IReadOnlyList<StepSpan> Steps => _steps;

    public IReadOnlyList<WaveformSlice> Waveforms => _waveforms;

    public double LastSpikeS { get; private set; } = double.NegativeInfinity;

    /// <summary>All that came before a run that is about to start, on the new run's clock.</summary>
    /// <param name="earlier">The fibre's earlier runs, pooled; null if it has none.</param>
    /// <param name="motionOnly">True to take none of the earlier runs' spikes.</param>
    public static RunJoiner Before(
        DateTimeOffset startTime, LoadedRun? earlier, Prelude prelude, HeadMount mount, bool motionOnly = false)
    {
        var joiner = new RunJoiner(mount);
        var endS = double.NegativeInfinity;
        if (earlier is { Parts: [.., var last], Recording: var (spikes, motion, steps) })
        {
            var startS = -StartAfter(last, startTime);
            var poses = motion.Poses().Select(known => new TimedPose(known.TimeS, known.Pose));
            joiner.Add(startS, poses, motionOnly ? SpikeTrain.FromTimes([]) : spikes, motionOnly ? [] : steps);
            joiner.Add(startS, motionOnly ? [] : earlier.Recording.Waveforms);
            endS = startS + last.EndS;
        }

        joiner.Add(0, prelude.RestingAfter(endS));
        return joiner;
    }

    /// <summary>Where a run that starts at this time lies on the pooled clock.</summary>
    public static double StartAfter(RunPart last, DateTimeOffset startTime)
    {
        var startS = last.StartS + (startTime - last.Manifest.StartTime).TotalSeconds;
        return startS > last.EndS - LongestOverlapS
            ? Math.Min(startS, last.EndS + LongestWaitS)
            : last.EndS + LongestWaitS;
    }

    /// <summary>Adds what led up to a run. Its rest gets a step number, so that results can name that rest.</summary>
    public void Add(double startS, Prelude prelude) => Add(
        startS,
        prelude.Poses,
        SpikeTrain.FromTimes(prelude.RestSpikeTimesS),
        prelude.Steps.Select(rest => rest with { Number = 1 }));

    public void Add(double startS, IEnumerable<WaveformSlice> waveforms) => _waveforms.AddRange(
        waveforms.Select(slice => slice with { StartS = startS + slice.StartS, EndS = startS + slice.EndS }));

    /// <summary>Steps are numbered on from the last, and no interval spans the join.</summary>
    /// <param name="startS">Where the time 0 of what is added lies on the common clock.</param>
    public void Add(double startS, IEnumerable<TimedPose> poses, SpikeTrain spikes, IEnumerable<StepSpan> steps)
    {
        foreach (var (timeS, pose, sensed) in poses)
        {
            Motion.Add(startS + timeS, pose, sensed);
        }

        for (var i = 0; i < spikes.Count; i++)
        {
            LastSpikeS = startS + spikes.TimeS(i);
            Spikes.Add(LastSpikeS, afterGap: !spikes.EndsInterval(i));
        }

        var stepsBefore = _lastStepNumber;
        foreach (var step in steps)
        {
            var number = step.Number == 0 ? 0 : stepsBefore + step.Number;
            _lastStepNumber = Math.Max(_lastStepNumber, number);
            _steps.Add(RunPart.Shifted(step, startS) with { Number = number });
        }
    }
}
