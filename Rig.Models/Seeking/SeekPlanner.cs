using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Recordings;

namespace Rig.Models.Seeking;

/// <summary>
/// Chooses the motion that should shrink the cone fastest, a second at a time. It keeps no state, so any thread may ask
/// it.
/// </summary>
/// <param name="maxInvertedS">The longest unbroken spell upside down; null for no bound.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SeekPlanner(SeekTarget target, RigLimits limits, HeadMount mount, double? maxInvertedS)
{
    private const double PieceS = 1;

    /// <summary>
    /// A new heading must promise to be this much quicker, so that the animal is not shaken for nothing.
    /// </summary>
    private const double TurnCost = 1.005;

    /// <summary>
    /// Stopping short costs a restart, so the table brakes only when the cone should end a little inside the target.
    /// </summary>
    private const double Aim = 0.94;

    /// <summary>The way home teaches a little more than is forecast, and its path can still be mended.</summary>
    private const double AimAtLevel = 1.03;

    /// <summary>Shortest first. Even the shortest leaves time to plan the next piece.</summary>
    private static readonly double[] ShortPiecesS = [0.3, 0.5, 0.75];

    private readonly Steering _steering = new(limits);
    private readonly InversionGuard? _guard = maxInvertedS is { } bound
        ? new InversionGuard(limits, mount, bound)
        : null;

    /// <summary>A planner with one target cone for every kind of fibre.</summary>
    public SeekPlanner(double targetConeDeg, RigLimits limits, HeadMount mount, double? maxInvertedS)
        : this(new SeekTarget(targetConeDeg), limits, mount, maxInvertedS)
    {
    }

    /// <summary>
    /// Goes nowhere from which a straight move to level, at top speed, would be upside down for too long.
    /// </summary>
    public bool KeepsWayToLevel { get; init; }

    /// <summary>Counts the way to level as part of the seek, and takes it without a stop.</summary>
    internal bool ComesHome { get; init; }

    /// <summary>The yaw at which the seek begins. The seek swings about it, and ends there.</summary>
    internal double StartYawDeg
    {
        init => _steering = new Steering(limits, value);
    }

    /// <summary>The longest that braking can take.</summary>
    public double LongestStopS => _steering.LongestStopS;

    /// <summary>
    /// The next piece; null if the queued motion should reach the target, or if no piece is safe. Then queue
    /// <see cref="Finish"/>.
    /// </summary>
    /// <param name="longestS">The most that the piece may last.</param>
    public Trajectory? Next(UnitRecording recording, VectorEstimate? estimate, QueuedMotion queued, double longestS)
    {
        // Until the fit knows the fibre's kind, it cannot tell what the way home would teach.
        var weighsHome = ComesHome && estimate?.Fit is { Responds: true, IsKindClear: true };
        var aimDeg = (weighsHome ? AimAtLevel : Aim) * target.ConeDegFor(estimate);
        var isOtolith = estimate?.Fit is { Responds: true, IsKindClear: true, Model.Sense: Sense.Force };
        var steering = _steering with { Yaws = !isOtolith };
        var lookahead = new Lookahead(steering, _guard, recording.Motion, estimate?.Fit, aimDeg, weighsHome);
        var spellS = _guard?.SpellAtEnd(recording.Motion) ?? 0;
        foreach (var (piece, fromS) in queued.Unseen())
        {
            lookahead.Assume(piece, fromS);
            spellS = _guard?.SpellAfter(piece, spellS, fromS) ?? 0;
        }

        var end = queued.End;
        var hasDirection = estimate is { Direction: not null, Fit.Rivals.Count: 0 };
        if ((hasDirection && lookahead.ExpectedConeDeg(end) < aimDeg)
            || (ComesHome && new SeekJudge(target).Reached(estimate)))
        {
            if (ComesHome && PieceHome(end, longestS) is { DurationS: > 0 } home && IsSafe(home, spellS))
            {
                return home;
            }

            if (end.Velocity != default)
            {
                return null;
            }
        }

        if (BestHeading(steering, lookahead, end, spellS, longestS) is not { } heading)
        {
            return null;
        }

        // Each moment outward is paid for again on the way back, so the last piece out is no longer than it need be.
        var shorter = (ComesHome && hasDirection ? ShortPiecesS : [])
            .Select(seconds => steering.Toward(end, heading, Math.Min(seconds, longestS)))
            .FirstOrDefault(piece => lookahead.ExpectedConeDeg(piece) < aimDeg && IsSafe(piece, spellS));
        return shorter ?? steering.Toward(end, heading, Math.Min(PieceS, longestS));
    }

    /// <summary>
    /// Brings the table to rest, upright if its time upside down is bounded, and to the yaw at which it began. Empty
    /// if it is there already.
    /// </summary>
    public IReadOnlyList<Trajectory> Finish(MotionState from)
    {
        var braking = CruiseTrajectory.Braking(from, limits);
        List<Trajectory> pieces = _guard?.Righting(braking.End) is { } righting ? [braking, righting] : [braking];
        pieces.Add(_steering.YawBack(pieces[^1].End));
        pieces.RemoveAll(piece => piece.DurationS == 0);
        return pieces;
    }

    /// <summary>The longest next piece after which <see cref="Finish"/> would still be over in the time left.</summary>
    internal double LongestPieceS(MotionState from, double leftS) => limits.Yaw is null
        ? leftS - LongestStopS

        // Yaw may turn outward through the piece and the braking, and must then come all that way back.
        : (leftS - _steering.YawBack(from.Pose).DurationS) / 2 - LongestStopS;

    /// <summary>Null if no heading is safe.</summary>
    private Pose? BestHeading(Steering steering, Lookahead lookahead, MotionState from, double spellS, double longestS)
    {
        var (best, bestS) = (default(Pose?), double.PositiveInfinity);
        foreach (var heading in steering.Headings)
        {
            var piece = steering.Toward(from, heading, Math.Min(PieceS, longestS));
            if (IsSafe(piece, spellS))
            {
                var keepsHeading = (piece.At(PieceS).Velocity - from.Velocity) is { PitchDeg: 0, RollDeg: 0 };
                var costS = lookahead.CostS(from, heading, spellS) * (keepsHeading ? 1 : TurnCost);
                (best, bestS) = best is null || costS < bestS ? (heading, costS) : (best, bestS);
            }
        }

        return best;
    }

    /// <summary>The next piece of the way to level, or all of the way if only a scrap would be left.</summary>
    private HomingTrajectory PieceHome(MotionState from, double longestS)
    {
        var wholeS = _steering.Home(from).DurationS;
        return _steering.Home(from, Math.Min(wholeS < PieceS + ShortPiecesS[0] ? wholeS : PieceS, longestS));
    }

    private bool IsSafe(Trajectory piece, double spellS)
    {
        var braking = CruiseTrajectory.Braking(piece.At(piece.DurationS), limits);
        return LimitCheck.Violation(piece.Envelope.Union(braking.Envelope), limits) is null
            && (_guard?.Allows(piece, braking, spellS) ?? true)
            && (!KeepsWayToLevel || _guard is null || _guard.HasWayToLevel(braking.End));
    }
}
