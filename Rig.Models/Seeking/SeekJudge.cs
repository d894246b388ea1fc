using Rig.Models.Estimation;

namespace Rig.Models.Seeking;

/// <summary>Decides when a seek has succeeded, and when more time would be wasted.</summary>
public sealed class SeekJudge(double targetConeDeg)
{
    private const double LostForS = 2.5;
    private const double NoSpikesForS = 12;
    private const double RejectedForS = 8;
    private const double UntunedAfterS = 6;

    /// <summary>Half the K of the weakest afferents. A unit is called untuned only once even this would have shown.</summary>
    private const double WeakKSps = 25;

    private double _acceptedS;

    /// <summary>With a little to spare, since the last spikes may still widen the cone.</summary>
    public bool Reached(VectorEstimate? estimate) => estimate is { LawRejected: false } && estimate.Cone95Deg <= 0.97 * targetConeDeg;

    /// <summary>Why to give up, or null to go on.</summary>
    /// <param name="soughtS">How long the seek has run.</param>
    /// <param name="nowS">The end of the recording that was estimated.</param>
    public string? ReasonToGiveUp(VectorEstimate? estimate, double soughtS, double nowS)
    {
        _acceptedS = estimate is { LawRejected: true } ? _acceptedS : soughtS;
        return nowS - estimate?.LostAtS > LostForS ? "the unit was lost"
            : estimate?.Fit is not { } fit ? (soughtS > NoSpikesForS ? "there are too few spikes, so the unit is silent or lost" : null)
            : soughtS - _acceptedS > RejectedForS ? "the shear-force law does not describe the unit"
            : soughtS > UntunedAfterS && IsSurelyUntuned(fit) ? "the unit is untuned: its rate does not follow tilt"
            : null;
    }

    private static bool IsSurelyUntuned(LawFit fit)
    {
        var scatter = fit.Noise!.Scatter;
        var signalToNoise = WeakKSps / 2 * fit.Poses.ThinnestG / Math.Exp(scatter.LogRate) / scatter.Sd;
        return !fit.Tuned && fit.Intervals * signalToNoise * signalToNoise > 2 * Verdict.TunedChiSquare;
    }
}
