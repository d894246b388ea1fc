using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Diagnosing;

/// <summary>What may have gone wrong between a unit's spikes and a trace.</summary>
internal enum Cause
{
    None,
    Shift,
    Stretch,
    ShiftAndStretch,
    Step,
    SwappedAxes,
    Radians,
    Clipping,

    /// <summary>Angles that are off by a factor or an offset. Never named, as many faults look like this.</summary>
    Distortion,

    /// <summary>The fibre was lost or replaced, as the estimator itself finds and reports.</summary>
    LostUnit,

    /// <summary>Two parts of the recording fit different fibres, which says nothing of why.</summary>
    Parts,
}

/// <summary>A way to undo a cause: the trace as it should have been, and the spikes' place on its clock.</summary>
/// <param name="Cost">The log odds against it before any spike is seen. Each free number adds to them.</param>
internal sealed record Repair(Cause Cause, MotionTrack Track, double Cost = 0)
{
    public double Scale { get; init; } = 1;

    public double ShiftS { get; init; }

    /// <summary>When the clock steps, or the recording is split, on the spikes' clock.</summary>
    public double AtS { get; init; } = double.PositiveInfinity;

    /// <summary>Added to the times after <see cref="AtS"/>.</summary>
    public double StepS { get; init; }

    /// <summary>The axes that were swapped, or the one that was clipped.</summary>
    public Axis[] Axes { get; init; } = [];

    /// <summary>The readings at which a clipped axis stops.</summary>
    public double[] RailsDeg { get; init; } = [];

    public bool MovesSpikes => Cause is Cause.Shift or Cause.Stretch or Cause.ShiftAndStretch or Cause.Step;

    /// <summary>The trace shows it without the spikes, so no other cause can rule it out.</summary>
    public bool IsSeenInTrace => Cost < 0;

    public bool Splits => Cause is Cause.LostUnit or Cause.Parts;

    /// <summary>Whether a span of the spikes touches the time that a paused trace left out.</summary>
    public bool Skips(double fromS, double toS)
    {
        const double BlurS = 0.3;
        return StepS < 0 && toS > AtS - BlurS && fromS < AtS - StepS + BlurS;
    }

    public double ToTrace(double spikeS) => Scale * spikeS + ShiftS + (spikeS > AtS ? StepS : 0);
}
