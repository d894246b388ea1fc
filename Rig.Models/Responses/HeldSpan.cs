using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>When the electrode held the unit. Silence before or after would otherwise pass for a response.</summary>
internal readonly record struct HeldSpan(double FirstS, double LastS, double RecordedToS)
{
    /// <summary>A silence at either end means that the unit was absent, if it outlasts both this and a cycle.</summary>
    private const double AbsentAfterS = 2;

    public static HeldSpan Of(UnitRecording recording, double cycleS = 0)
    {
        var (spikes, motion) = (recording.Spikes, recording.Motion);
        var absentS = Math.Max(AbsentAfterS, cycleS);
        var firstS = spikes.Count > 0 ? spikes.TimeS(0) : motion.StartS;
        var lastS = spikes.Count > 0 ? spikes.TimeS(spikes.Count - 1) : motion.StartS;

        // Rig's own runs have steps from time zero, and listen from then on. Steps found in a trace prove nothing.
        var startsLate = recording.Steps is not [{ StartS: >= 0 and < MotionTrack.StepS }, ..]
            && firstS - motion.StartS > absentS;
        var endsEarly = motion.EndS - lastS > absentS;
        return new(
            startsLate ? firstS : double.NegativeInfinity, endsEarly ? lastS : double.PositiveInfinity, motion.EndS);
    }

    /// <summary>Why some of a span could not be used.</summary>
    public string CauseOfLoss(double fromS, double toS, StepSpan? step) =>
        LastS < toS ? $"the unit never fires after {LastS:F1} s, and may have been lost"
        : FirstS > fromS ? $"the unit first fires at {FirstS:F1} s"
        : step is not null && (step.Interrupted || !(step.EndS <= RecordedToS)) ? "it was interrupted"
        : "the recording has a gap";
}
