using Rig.Models.Estimation;
using Rig.Models.Recordings;

namespace Rig.Models.Classic;

/// <summary>How well the fit predicts a step that it was not shown, second by second.</summary>
/// <param name="VarianceExplained">
/// 1 − error² / variance; null if the predicted rate hardly varies, as in a hold.
/// </param>
public sealed record StepPrediction(
    StepSpan Step, double MeasuredSps, double PredictedSps, double RmsErrorSps, double? VarianceExplained)
{
    /// <summary>Null if the step holds no usable spikes.</summary>
    internal static StepPrediction? Of(
        UnitRecording recording, VectorEstimate estimate, FibreModel model, StepSpan step)
    {
        // A sine's bins must be short beside its period, or they would average the response away.
        var binS = Math.Min(1, 1 / (8 * step.Sine?.Hz) ?? 1);
        var samples = RateSample.Of(recording, estimate, step.StartS, step.EndS).ToList();
        var bins = samples
            .Zip(model.RatesSps(recording.Motion, [.. samples.Select(sample => sample.TimeS)]))
            .Chunk(Math.Max((int)Math.Round(binS / RateSample.WidthS), 1))
            .Select(bin =>
                (Measured: bin.Average(pair => pair.First.RateSps), Predicted: bin.Average(pair => pair.Second)))
            .ToList();
        if (bins.Count == 0)
        {
            return null;
        }

        var (measured, predicted) = (bins.Average(bin => bin.Measured), bins.Average(bin => bin.Predicted));
        var error = bins.Average(bin => Math.Pow(bin.Measured - bin.Predicted, 2));
        var variance = bins.Average(bin => Math.Pow(bin.Measured - measured, 2));
        var varies = bins.Count > 2 && variance > 0
            && bins.Max(bin => bin.Predicted) - bins.Min(bin => bin.Predicted) > 1;
        return new StepPrediction(step, measured, predicted, Math.Sqrt(error), varies ? 1 - error / variance : null);
    }
}
