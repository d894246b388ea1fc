using Rig.Models.Estimation;
using Rig.Models.Recordings;

namespace Rig.Models.Seeking;

/// <summary>Decides when a seek has succeeded, and when more time would be wasted.</summary>
public sealed class SeekJudge(SeekTarget target)
{
    private const double LostForS = 2.5;
    private const double NoSpikesForS = 12;
    private const double RejectedForS = 8;
    private const double UntunedAfterS = 6;

    /// <summary>With a little to spare, since the last spikes may still widen the cone.</summary>
    private const double ReachedShare = 0.97;

    /// <summary>Below the gains of the weakest afferents. A unit is called untuned only once even these would have shown.</summary>
    private const double WeakSpsPerG = 12, WeakSpsPerDegPerS = 0.1;

    /// <summary>A response with this χ² cannot be missed.</summary>
    private const double PlainChiSquare = 56;

    private double _acceptedS;

    /// <summary>For the same cone whatever the fibre.</summary>
    public SeekJudge(double targetConeDeg)
        : this(new SeekTarget(targetConeDeg))
    {
    }

    /// <summary>Whether the vector or the axis is known well enough.</summary>
    public bool Reached(VectorEstimate? estimate) =>
        estimate is { Kind: FibreKind.Canal } or { LawRejected: false }
        && estimate.DirectionCone95Deg <= ReachedShare * target.ConeDegFor(estimate);

    /// <summary>Why to give up, or null to go on.</summary>
    /// <param name="estimate">The latest.</param>
    /// <param name="soughtS">How long the seek has run.</param>
    /// <param name="nowS">The end of the recording that was estimated.</param>
    public string? ReasonToGiveUp(VectorEstimate? estimate, double soughtS, double nowS)
    {
        _acceptedS = estimate is { Kind: FibreKind.Other } ? _acceptedS : soughtS;
        return nowS - estimate?.LostAtS > LostForS ? "the unit was lost"
            : estimate?.Fit is not { } fit ? (soughtS > NoSpikesForS ? "there are too few spikes, so the unit is silent or lost" : null)
            : soughtS - _acceptedS > RejectedForS ? "the unit does not respond as an otolith or a canal fibre does"
            : soughtS > UntunedAfterS && IsSurelyUntuned(fit) ? "the unit is untuned: its rate follows neither tilt nor turning"
            : null;
    }

    private static bool IsSurelyUntuned(FibreFit fit)
    {
        if (fit is not { Responds: false, Noise.Scatter: var scatter, Turns: { } turns })
        {
            return false;
        }

        var weakestSps = Math.Min(WeakSpsPerG * fit.Tilts.ThinnestG, WeakSpsPerDegPerS * FilterBank.TurnDegPerS * turns.ThinnestG);
        var signalToNoise = weakestSps / Math.Exp(scatter.LogRate) / scatter.Sd;
        return fit.Intervals * signalToNoise * signalToNoise > PlainChiSquare;
    }
}
