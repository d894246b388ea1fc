using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

#pragma warning disable CS1591 // Hidden types need no documentation.

/// <summary>What a unit's rate follows.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum ResponseKind
{
    /// <summary>No response was found.</summary>
    None,

    /// <summary>Gravity and the head's own acceleration alike.</summary>
    Otolith,

    /// <summary>Angular velocity.</summary>
    Canal,

    /// <summary>Gravity, and not the head's own acceleration.</summary>
    Tilt,

    /// <summary>The head's own acceleration, and not gravity.</summary>
    Translation,

    /// <summary>It responds, but no one kind fits, or the stimuli cannot tell those that do apart.</summary>
    Mixed,
}

[EditorBrowsable(EditorBrowsableState.Never)]
public static class ResponseKinds
{
    /// <summary>The kind as results spell it.</summary>
    public static string Name(this ResponseKind kind) => kind.ToString().ToLowerInvariant();
}

/// <summary>How a unit answered the sines of a run.</summary>
/// <param name="Reason">Why the kind was named, in a sentence or two.</param>
/// <param name="Steps">The sine steps that could be measured; the warnings name the rest.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record UnitResponse(
    ResponseKind Kind, string Reason, IReadOnlyList<StepResponse> Steps, IReadOnlyList<string> Warnings)
{
    /// <summary>One for each stretch of motion that is no sine, and each signal that moves in it.</summary>
    internal IReadOnlyList<BroadbandResponse> Broadband { get; init; } = [];
}

/// <summary>The response to one sine step, at the sine's own frequency.</summary>
/// <param name="Cycles">The steady cycles that were used.</param>
/// <param name="ModulationSps">Half the swing of the fitted sine.</param>
/// <param name="Drive">Against translation if the sled moves, and otherwise against angular velocity.</param>
/// <param name="Felt">Against what the otoliths feel; null if that does not oscillate.</param>
/// <param name="HistogramSps">
/// The mean rate in equal bins over one cycle, which starts at the positive peak of the <paramref name="Drive"/>
/// signal.
/// </param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record StepResponse(
    StepSpan Step,
    double Hz,
    int Cycles,
    int Spikes,
    double MeanRateSps,
    Bounded ModulationSps,
    Transfer Drive,
    Transfer? Felt,
    IReadOnlyList<double> HistogramSps)
{
    /// <summary>The modulation differs from zero at the 5% level.</summary>
    public bool Modulated => ModulationSps.Low > 0;

    /// <summary>The swing of the part of the cycle in which the unit fires; null unless it is cut off.</summary>
    internal Bounded? FiringSwingSps { get; init; }

    /// <summary>The fitted sine, to draw over the histogram. The phase runs from 0° to 360° across its bins.</summary>
    public double FittedRateSps(double phaseDeg) =>
        MeanRateSps + ModulationSps.Value * double.CosPi((phaseDeg + Drive.PhaseDeg.Value) / 180);
}

/// <summary>Gain and phase against one measured signal.</summary>
/// <param name="Signal"><c>angular velocity</c>, <c>translation</c> or <c>felt acceleration</c>.</param>
/// <param name="Unit">The signal's: <c>deg/s</c> or <c>g</c>.</param>
/// <param name="Direction">The signal's positive direction in the head.</param>
/// <param name="Amplitude">The signal's measured peak.</param>
/// <param name="Gain">In spikes/s per <paramref name="Unit"/>.</param>
/// <param name="PhaseDeg">
/// From −180° to 180°, positive when the rate leads. Its bounds are not wrapped, and lie 180° either side if the step
/// is not modulated.
/// </param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Transfer(
    string Signal, string Unit, Vec3 Direction, double Amplitude, Bounded Gain, Bounded PhaseDeg)
{
    /// <summary>Null unless the step is modulated.</summary>
    internal Excitation? Excitation { get; init; }

    internal Bounded? LeadDeg => Excitation?.LeadDeg(PhaseDeg);

    /// <summary>The gain while the unit fires; null unless it is cut off.</summary>
    internal Bounded? FiringGain { get; init; }

    /// <summary>The size of the signal at which d′ = 1; null unless the step is modulated.</summary>
    internal Bounded? Threshold { get; init; }
}

/// <summary>An estimate and its 95% confidence interval.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct Bounded(double Value, double Low, double High)
{
    internal static Bounded Around(double value, double margin) => new(value, value - margin, value + margin);

    internal Bounded Plus(double offset) => new(Value + offset, Low + offset, High + offset);

    internal Bounded Over(double divisor) => new(Value / divisor, Low / divisor, High / divisor);
}
