using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>
/// Measures gain and phase in each sine step of a recording, against the measured motion, and names the unit's kind.
/// </summary>
public static class ResponseAnalysis
{
    private const double LostAfterS = 2;

    /// <summary>If the recording has no steps, its sines are found in the motion.</summary>
    public static UnitResponse Of(UnitRecording recording)
    {
        var warnings = new List<string>();
        var noSines = recording.Steps.Count > 0
            ? "The run has no sine steps. The `identify` protocol has those that name a unit."
            : $"The trace has no sine steps: no stretch of two or more steady cycles at {MeasuredSine.MaxHz:G3} Hz or less.";
        recording = recording with { Steps = TraceSteps.Of(recording) };
        var trials = Measure(recording, warnings);
        var (kind, reason) =
            recording.Steps.All(step => step.Sine is null) ? (ResponseKind.None, noSines)
            : recording.Spikes.Count == 0 ? (ResponseKind.None, "The run has no spikes.")
            : trials.Count == 0 ? (ResponseKind.None, "No sine step could be measured.")
            : KindVerdict.Of(trials);
        return new UnitResponse(kind, reason, trials.ConvertAll(Describe), warnings);
    }

    /// <summary>Only the steps, which take far less time than naming the kind.</summary>
    public static IReadOnlyList<StepResponse> Steps(UnitRecording recording) =>
        Measure(recording with { Steps = TraceSteps.Of(recording) }, []).ConvertAll(Describe);

    private static List<SineTrial> Measure(UnitRecording recording, List<string> warnings) =>
        [.. recording.Steps.Select(step => step.Sine is { } sine ? Measure(recording, step, sine, warnings) : null).OfType<SineTrial>()];

    private static SineTrial? Measure(UnitRecording recording, StepSpan step, SineShape sine, List<string> warnings)
    {
        if (sine.Hz > MeasuredSine.MaxHz)
        {
            warnings.Add(
                $"Step {step.Number} is left out: motion above {MeasuredSine.MaxHz:G3} Hz cannot be measured.");
            return null;
        }

        var lostS = LostAtS(recording, sine);
        double[] startsS =
            [.. SteadyCycles.Find(recording, step, sine, lostS).Where(startS => startS >= StartedAtS(recording, sine))];
        if (startsS.Length < sine.Cycles)
        {
            var cause = lostS < step.EndS ? $"the unit never fires after {lostS:F1} s, and may have been lost"
                : StartedAtS(recording, sine) is var firstS && firstS > step.StartS
                    ? $"the unit first fires at {firstS:F1} s"
                : step.Interrupted || !(step.EndS <= recording.Motion.EndS) ? "it was interrupted"
                : "the recording has a gap";
            warnings.Add($"Step {step.Number} has {startsS.Length} of its {sine.Cycles} cycles: {cause}.");
        }

        if (startsS.Length == 0)
        {
            return null;
        }

        var (motion, axis) = (MeasuredSine.Fit(recording.Motion, sine.Hz, startsS)!, SteadyCycles.MainAxis(sine));
        var (measured, commanded) = (motion.Swing(axis).Magnitude, Math.Abs(sine.Amplitude[axis]));
        if (!(commanded > 0 && measured > commanded / 4))
        {
            warnings.Add($"Step {step.Number} is left out: {axis.Name()} was measured to swing {measured:G2} {axis.Unit()}, of the {commanded:G3} commanded.");
            return null;
        }

        return new SineTrial(
            step,
            sine,
            motion.Cycle(recording.Motion.Mount),
            motion.RelativeError(axis),
            new FoldedSpikes(recording.Spikes, sine.Hz, startsS));
    }

    /// <summary>Silence to the end of the run would otherwise pass for a response to the poses that followed.</summary>
    private static double LostAtS(UnitRecording recording, SineShape sine)
    {
        var lastS = recording.Spikes.Count > 0
            ? recording.Spikes.TimeS(recording.Spikes.Count - 1)
            : recording.Motion.StartS;
        return recording.Motion.EndS - lastS > Math.Max(LostAfterS, 1 / sine.Hz) ? lastS : double.PositiveInfinity;
    }

    /// <summary>
    /// Another rig's spikes may begin well after its trace, and the silence before them is no response either.
    /// </summary>
    private static double StartedAtS(UnitRecording recording, SineShape sine) =>
        recording.Spikes.Count > 0 && recording.Spikes.TimeS(0) is var firstS
            && firstS - recording.Motion.StartS > Math.Max(LostAfterS, 1 / sine.Hz)
        && recording.Steps is not [{ StartS: >= 0 and < MotionTrack.StepS }, ..]
            ? firstS
            : double.NegativeInfinity;

    private static StepResponse Describe(SineTrial trial)
    {
        var spikes = trial.Spikes;
        var (modulation, phaseMarginDeg) = spikes.Confidence(trial.MotionError);
        Transfer Against(string name, string unit, VectorSine signal)
        {
            var reference = signal.Along(signal.Direction);
            var (amplitude, phaseDeg) =
                (reference.Magnitude, double.RadiansToDegrees((spikes.SwingSps / reference).Phase));
            var gain =
                new Bounded(modulation.Value / amplitude, modulation.Low / amplitude, modulation.High / amplitude);
            return new Transfer(
                name,
                unit,
                signal.Direction,
                amplitude,
                gain,
                new Bounded(phaseDeg, phaseDeg - phaseMarginDeg, phaseDeg + phaseMarginDeg));
        }

        var (turn, translation, felt) =
            (trial.Swing(Hypothesis.Canal), trial.Swing(Hypothesis.Translation), trial.Swing(Hypothesis.Otolith));
        var (name, unit, drive) = trial.MovesSled
            ? ("translation", "g", translation)
            : ("angular velocity", "deg/s", turn);

        // What is left when tilt and translation cancel, or in a turn about the vertical, is only measurement error.
        var isFelt = felt.Amplitude > 0.1 * Math.Max(
            translation.Amplitude, double.DegreesToRadians(turn.Amplitude) / (2 * Math.PI * trial.Sine.Hz));
        return new StepResponse(
            trial.Step,
            trial.Sine.Hz,
            spikes.Cycles,
            spikes.Spikes,
            spikes.MeanRateSps,
            modulation,
            Against(name, unit, drive),
            isFelt ? Against("felt acceleration", "g", felt) : null,
            spikes.HistogramSps(drive.Along(drive.Direction).Phase));
    }
}
