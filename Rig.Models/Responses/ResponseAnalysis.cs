using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>
/// Measures gain and phase in the sines and the other motion of a recording, against the measured motion, and names
/// the unit's kind.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ResponseAnalysis
{
    /// <summary>If the recording has no steps, its sines and other stretches are found in the motion.</summary>
    public static UnitResponse Of(UnitRecording recording) =>
        Of(recording, TraceSteps.OfMotion(recording), int.MaxValue);

    /// <summary>Measures the sine steps without naming the kind, which is far quicker.</summary>
    public static IReadOnlyList<StepResponse> Steps(UnitRecording recording) =>
        new SineTrials(recording, TraceSteps.OfMotion(recording)).Measured.ConvertAll(trial => trial.Describe(default));

    /// <param name="steps">As <see cref="TraceSteps.OfMotion"/> gives them.</param>
    /// <param name="most">How many sines to measure at most, and how many other stretches.</param>
    internal static UnitResponse Of(UnitRecording recording, IReadOnlyList<StepSpan> steps, int most)
    {
        var sines = new SineTrials(recording, steps.Where(step => step.Sine is not null).Take(most));
        var broadband = new BroadbandAnalysis(recording, Stretch.In(recording, steps).Take(most));
        var (kind, reason) = KindOf(recording, sines, hasOtherMotion: broadband.Warnings.Count > 0);
        if (kind == ResponseKind.None && recording.NoFitReason is null && sines.Peak is null
            && BroadbandVerdict.Of(broadband.Measured) is { } verdict
            && (verdict.Kind != ResponseKind.None || sines.Measured.Count == 0))
        {
            (kind, reason) = verdict;
        }

        var described = sines.Measured.ConvertAll(trial => trial.Describe(kind));
        return new UnitResponse(kind, reason, described, [.. sines.Warnings, .. broadband.Warnings])
        {
            Broadband = broadband.Measured,
        };
    }

    private static (ResponseKind Kind, string Reason) KindOf(
        UnitRecording recording, SineTrials sines, bool hasOtherMotion)
    {
        const string OnlyLocked = "The spikes mark one moment of each cycle, as trigger pulses do, so they show no "
            + "rate to name a kind by. Check that this channel holds a unit's spikes.";
        var noSines = recording.Steps.Count > 0
            ? "The run has no sine steps and no noise. The `identify` protocol has the sines that name a unit."
            : "The trace has no sine steps: no stretch of two or more steady cycles "
                + $"at {SineLimits.MaxHz} Hz or less. Nor has it 5 s of noise or natural movement.";
        return recording.NoFitReason is { } reason ? (ResponseKind.None, reason)
            : !sines.HasSines && !hasOtherMotion ? (ResponseKind.None, noSines)
            : recording.Spikes.Count == 0 ? (ResponseKind.None, "The run has no spikes.")
            : !sines.HasSines ? (ResponseKind.None, "No stretch of the motion could be measured.")
            : sines.Measured.Count == 0 ? (ResponseKind.None, "No sine step could be measured.")
            : sines.Measured.TrueForAll(trial => trial.Spikes.IsPhaseLocked) ? (ResponseKind.Mixed, OnlyLocked)
            : sines.Peak is { } peak ? (ResponseKind.None, peak.Finding)
            : KindVerdict.Of(sines.Measured);
    }
}
