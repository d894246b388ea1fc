namespace Rig.Models.Recordings;

/// <summary>Copies of the start of a recording, for an analysis that must not see the rest.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Shortening
{
    /// <summary>The samples before a time. Their smoothing has seen 0.2 s past it.</summary>
    public static MotionTrack Until(this MotionTrack motion, double endS)
    {
        var samples = new MotionSamples();
        for (var i = 0; i < motion.Count && motion.TimeS(i) < endS; i++)
        {
            if (motion.Samples.IsQuick(i))
            {
                samples.Add(motion.Samples[i], motion.Samples.QuickAt(i));
            }
            else
            {
                samples.Add(motion.Samples[i]);
            }
        }

        return new MotionTrack(samples.Snapshot(), motion.StartS, motion.Mount, [new(), new()])
        {
            LeastSampleS = motion.LeastSampleS,
            HasSensors = motion.HasSensors,
            Noises = motion.Noises,
        };
    }

    /// <summary>The spikes before a time.</summary>
    public static SpikeTrain Until(this SpikeTrain spikes, double endS) => spikes.Slice(0, spikes.IndexAtOrAfter(endS));
}
