using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>What was measured in one sine step.</summary>
/// <param name="Cycle">The head's motion at even steps through one cycle.</param>
/// <param name="MotionError">The relative standard error of that motion.</param>
internal sealed record SineTrial(
    StepSpan Step, SineShape Sine, HeadMotion[] Cycle, double MotionError, FoldedSpikes Spikes)
{
    public bool MovesSled => Sine.Amplitude.SledM != 0;

    /// <summary>The oscillation of the signal that a kind of cell follows.</summary>
    public VectorSine Swing(Hypothesis hypothesis) =>
        VectorSine.Of(Array.ConvertAll(Cycle, head => hypothesis.Signal(head)));
}
