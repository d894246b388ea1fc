using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>The response at one frequency of a stretch.</summary>
/// <param name="IsCoherent">The coherence is more than chance, at the 5% level.</param>
internal sealed record BroadbandPoint(double Hz, Bounded Gain, Bounded PhaseDeg, Bounded Coherence, bool IsCoherent)
{
    /// <summary>See <see cref="Multitaper.RepeatCoherence"/>.</summary>
    public double? RepeatCoherence { get; init; }
}

/// <summary>How a unit answered one sense, along one direction in the head, in a stretch that is no sine.</summary>
internal sealed record BroadbandResponse(
    Stretch Stretch, Sense Sense, Vec3 Direction, IReadOnlyList<BroadbandPoint> Points)
{
    /// <summary>The direction is the one that the rate follows best, and not one in which the head was moved.</summary>
    public bool IsPreferredDirection { get; init; }

    /// <summary>The RMS of the stimulus within the band.</summary>
    public required double Rms { get; init; }

    /// <summary>The time that was used.</summary>
    public required double Seconds { get; init; }

    public required int Repeats { get; init; }

    public required int Spikes { get; init; }

    public required (double Low, double High) BandHz { get; init; }

    public required double ResolutionHz { get; init; }

    /// <summary>Above this frequency, over a tenth of the trace is noise, or the trace has too few samples.</summary>
    public required double TrustedToHz { get; init; }

    public required double ChanceCoherence { get; init; }

    /// <summary>The lower bound on information that the coherence gives, over the band.</summary>
    public required Bounded BitsPerS { get; init; }

    /// <summary>Null unless the band as a whole is coherent.</summary>
    public required Excitation? Excitation { get; init; }

    public bool IsCoherent => Excitation is not null;

    public double MeanRateSps => Spikes / Seconds;

    public Bounded BitsPerSpike => BitsPerS.Over(MeanRateSps);

    /// <summary>The top of the band lies beyond what the trace can be trusted for.</summary>
    public bool OutrunsTrace => TrustedToHz < Points[^1].Hz - ResolutionHz;
}
