using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Seeking;

/// <summary>Decides when a seek has succeeded, and when more time would be wasted.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SeekJudge(SeekTarget target)
{
    private const double LostForS = 2.5;
    private const double NoSpikesForS = 12;
    private const double RejectedForS = 8;
    private const double UntunedAfterS = 6;

    /// <summary>Long enough to show whether a fibre responds, on a rig that cannot find its direction.</summary>
    private const double OutOfReachAfterS = 6;

    /// <summary>The cone must be a little inside the target, since the last spikes may still widen it.</summary>
    private const double ReachedShare = 0.97;

    private double _acceptedS;

    /// <summary>The end of the last recording whose estimate showed no loss.</summary>
    private double _heldS = double.NegativeInfinity;

    /// <summary>A judge with one target cone for every kind of fibre.</summary>
    public SeekJudge(double targetConeDeg)
        : this(new SeekTarget(targetConeDeg))
    {
    }

    internal SeekReach Reach { get; init; } = new(AxisSet.Gimbal);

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

        // One fit may see a change far back that the next fit does not see, so a loss must stay in view.
        _heldS = estimate is { LostAtS: null } ? nowS : _heldS;
        if (estimate?.LostAtS is { } lostAtS && nowS - Math.Max(lostAtS, _heldS) > LostForS)
        {
            return "the unit was lost";
        }

        var isOtolith = estimate?.Fit is { Responds: true, IsKindClear: true, Model.Sense: Sense.Force };
        var isOutOfReach = !Reach.FindsAxis || (isOtolith && !Reach.FindsVector);
        if (Reach.Axes.Turning.Count == 0 || (isOutOfReach && soughtS > OutOfReachAfterS))
        {
            return Reach.Shortfall;
        }

        if (estimate?.Fit is not { } fit)
        {
            return soughtS > NoSpikesForS ? "there are too few spikes, so the unit is silent or lost" : null;
        }

        var isUntuned = soughtS > UntunedAfterS && fit.IsSurelyUntuned;
        var verdict =
            soughtS - _acceptedS > RejectedForS ? "the unit does not respond as an otolith or a canal fibre does"
            : isUntuned ? "the unit is untuned: its rate follows neither tilt nor turning"
            : null;

        // A rig that lacks a tilt may simply never have stimulated the unit.
        return verdict is null ? null : Reach.Shortfall ?? verdict;
    }
}
