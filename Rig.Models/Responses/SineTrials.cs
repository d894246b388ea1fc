using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>Measures each sine step of a recording, and says what it left out or doubts.</summary>
internal sealed class SineTrials
{
    /// <summary>A table that swings by less than this share of its command did not play the step.</summary>
    private const double LeastSwingShare = 0.25;

    private readonly UnitRecording _recording;

    /// <param name="steps">The recording's own, or those found in its trace.</param>
    public SineTrials(UnitRecording recording, IEnumerable<StepSpan> steps)
    {
        _recording = recording;
        foreach (var step in steps)
        {
            HasSines |= step.Sine is not null;
            if (step.Sine is { } sine && Measure(step, sine) is { } trial)
            {
                Measured.Add(trial);
            }
        }
    }

    public bool HasSines { get; }

    /// <summary>The first artefact that any sine shows.</summary>
    public NarrowPeak? Peak { get; private set; }

    public List<SineTrial> Measured { get; } = [];

    public List<string> Warnings { get; } = [];

    private SineTrial? Measure(StepSpan step, SineShape sine)
    {
        if (SineLimits.IsTooQuick(sine.Hz))
        {
            Warn(step, $"is left out: motion above {SineLimits.MaxHz} Hz cannot be measured");
            return null;
        }

        var startsS = CycleStartsS(step, sine);
        if (startsS.Length == 0)
        {
            return null;
        }

        var motion = MeasuredSine.Fit(_recording.Motion, sine.Hz, startsS)!;
        var axis = SteadyCycles.MainAxis(sine);
        var ((measured, error), commanded) = (motion.Size(axis), Math.Abs(sine.Amplitude[axis]));
        if (!(commanded > 0 && measured > LeastSwingShare * commanded))
        {
            Warn(step, $"is left out: {axis.Name()} was measured to swing {measured:G2} {axis.Unit()}, "
                + $"of the {commanded:G3} commanded");
            return null;
        }

        var spikes = new FoldedSpikes(_recording.Spikes, sine.Hz, startsS);
        if (spikes.IsPhaseLocked)
        {
            Warn(step, "has all its spikes at one moment of the cycle, so its gain only counts them");
        }
        else if (NarrowPeak.Of(_recording.Spikes, sine.Hz, startsS) is { } peak)
        {
            Peak ??= peak;
            Warn(step, "has a narrow peak of spikes, which its gain counts as a response");
        }

        return new SineTrial(step, sine, motion.Cycle(_recording.Motion.Mount), error, spikes);
    }

    private double[] CycleStartsS(StepSpan step, SineShape sine)
    {
        var held = HeldSpan.Of(_recording, 1 / sine.Hz);
        double[] startsS =
            [.. SteadyCycles.Find(_recording, step, sine, held.LastS).Where(startS => startS >= held.FirstS)];
        if (startsS.Length < sine.Cycles)
        {
            var cause = held.CauseOfLoss(step.StartS, step.EndS, step);
            Warn(step, $"has {startsS.Length} of its {sine.Cycles} cycles: {cause}");
        }

        return startsS;
    }

    private void Warn(StepSpan step, string finding) => Warnings.Add($"Step {step.Number} {finding}.");
}
