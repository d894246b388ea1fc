using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Averaging;
using Rig.Models.Estimation.Fitting;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Numerics;
using Rig.Models.Recordings;

namespace Rig.Models.Seeking;

/// <summary>Scores each heading by the soonest that any path starting with it would reach the target cone.</summary>
internal sealed class Lookahead
{
    private const int PastNodes = 200;
    private const int NodesPerLeg = 3;
    private const int MostHomeNodes = 6;
    private const double HomeNodeDeg = 20;

    /// <summary>
    /// In seconds for each e-fold of the cone. Of two paths that are home equally soon, the one that teaches more wins.
    /// </summary>
    private const double SpareConeWorthS = 0.1;

    /// <summary>
    /// The legs of a path, each on one heading, in degrees at full speed. The short paths can weave, and the long ones
    /// reach poses that are worth a detour.
    /// </summary>
    private static readonly double[][] PathsDeg = [[25, 25, 50], [75, 100]];

    /// <summary>The paths of a seek that comes home, where the way to level makes a third leg.</summary>
    private static readonly double[][] ToursDeg = [[25, 50], [50, 50], [100, 50], [150, 50]];

    private readonly Steering _steering;
    private readonly InversionGuard? _guard;
    private readonly HeadMount _mount;
    private readonly PossibleFibre[] _fibres;
    private readonly double[][] _pathsDeg;
    private readonly bool _comesHome;
    private readonly double _logTarget;
    private readonly double _calibration = 1;
    private Knowledge _known;

    /// <param name="motion">What the fit has seen.</param>
    /// <param name="comesHome">Every path ends with the way to level, which takes time and narrows the cone.</param>
    public Lookahead(
        Steering steering, InversionGuard? guard, MotionTrack motion, FibreFit? fit, double targetDeg, bool comesHome)
    {
        _steering = steering;
        _guard = guard;
        _mount = motion.Mount;
        _logTarget = Math.Log(targetDeg);
        _fibres = PossibleFibre.From(fit, _mount);
        _comesHome = comesHome;

        // A long tour is not worth weighing until the fit is sure which way to go.
        var isSure = _fibres.Length == 1;
        _pathsDeg = !comesHome ? PathsDeg : isSure ? ToursDeg : ToursDeg[..2];
        _known = Past(motion);
        if (fit is { Responds: true, IsKindClear: true, Rivals.Count: 0, ConeDeg: < Thresholds.WidestConeDeg })
        {
            if (comesHome && isSure)
            {
                // The planner's own prior knows less of the dynamics than the fit does, and so would promise too much
                // from retracing a path.
                _known.Information[0] = PossibleFibre.Planned(fit.Belief.Covariance).Inverse();
            }

            // The real cone also knows of other forms, of correlated noise, and of steps left out of the fit.
            _calibration = fit.ConeDeg / ConeDeg(_known.Information[0]);
        }
    }

    /// <summary>The cone that the best fit should have if the seek ends after the motion assumed so far.</summary>
    public double ExpectedConeDeg(MotionState from) => ConeDeg(Ending(_known, from).Known.Information[0]);

    /// <summary>The cone that the best fit should have if the seek ends after one more piece.</summary>
    public double ExpectedConeDeg(Trajectory piece) =>
        ConeDeg(Ending(After(_known, piece, 0), piece.At(piece.DurationS)).Known.Information[0]);

    /// <summary>Takes as done the part of a trajectory from a time on.</summary>
    public void Assume(Trajectory trajectory, double fromS) => _known = After(_known, trajectory, fromS);

    /// <summary>
    /// The expected time to the target for a path that starts on a heading; infinite if every such path is upside down
    /// too long.
    /// </summary>
    public double CostS(MotionState from, Pose heading, double spellS)
    {
        var start = ProgressAt(_known, from, spellS, 0);

        // A mirror image can remain when each cone is already small. Then aim to halve them, which also tells them
        // apart.
        var goal =
            (From: MeanLogCone(_known), To: start.LogCone > _logTarget ? _logTarget : start.LogCone - Math.Log(2));
        return _pathsDeg.Min(legsDeg => Explore(start, heading, legsDeg, goal));
    }

    private Knowledge Past(MotionTrack motion)
    {
        var (forces, turns) = (new StimulusReader(motion, Sense.Force), new StimulusReader(motion, Sense.Turn));
        var known = new Knowledge(Array.ConvertAll(_fibres, fibre => fibre.Prior()), null, default);
        var nodes = Math.Min(PastNodes, motion.Count / 5);
        var seconds = (motion.EndS - motion.StartS) / nodes;
        for (var node = 0; node < nodes; node++)
        {
            var timeS = motion.StartS + (node + 0.5) * seconds;
            if (forces.TryRead(timeS, out var force) && turns.TryRead(timeS, out var turn))
            {
                Learn(known.Information, force, turn, seconds);
            }
        }

        return forces.TryRead(motion.EndS, out var lastForce) && turns.TryRead(motion.EndS, out var lastTurn)
            ? known with { Force = lastForce, Turn = lastTurn }
            : known;
    }

    private double Explore(
        Progress before, Pose heading, ReadOnlySpan<double> legsDeg, (double From, double To) logCones)
    {
        var leg = _steering.Toward(before.State, heading, _steering.SecondsFor(legsDeg[0]));
        if (SpellAfter(leg, before.SpellS) is not { } spellS)
        {
            return double.PositiveInfinity;
        }

        var after =
            ProgressAt(After(before.Known, leg, 0), leg.At(leg.DurationS), spellS, before.ElapsedS + leg.DurationS);
        if (after.LogCone <= logCones.To)
        {
            var share = (before.LogCone - logCones.To) / (before.LogCone - after.LogCone);
            var spareS = _comesHome ? SpareConeWorthS * (logCones.To - after.LogCone) : 0;
            return double.Lerp(before.EndS, after.EndS, share) - spareS;
        }

        if (legsDeg.Length == 1)
        {
            // Beyond the horizon the cone is taken to go on shrinking at this path's pace.
            return after.EndS * (logCones.From - logCones.To) / Math.Max(logCones.From - after.LogCone, 1e-9);
        }

        var bestS = double.PositiveInfinity;
        foreach (var next in _steering.Headings)
        {
            bestS = Math.Min(bestS, Explore(after, next, legsDeg[1..], logCones));
        }

        return bestS;
    }

    private Progress ProgressAt(Knowledge known, MotionState state, double spellS, double elapsedS)
    {
        var ending = Ending(known, state);
        return new Progress(known, state, spellS, elapsedS, elapsedS + ending.DurationS, MeanLogCone(ending.Known));
    }

    /// <summary>What will be known if the seek ends from a state, and how long the ending takes.</summary>
    private (Knowledge Known, double DurationS) Ending(Knowledge known, MotionState from)
    {
        if (!_comesHome || _steering.Home(from) is not { DurationS: > 0 } home)
        {
            return (known, 0);
        }

        var nodes = (int)Math.Clamp(home.DurationS / _steering.SecondsFor(HomeNodeDeg), NodesPerLeg, MostHomeNodes);
        return (After(known, home, 0, nodes), home.DurationS);
    }

    /// <summary>What will be known after a path.</summary>
    private Knowledge After(Knowledge before, Trajectory path, double fromS, int nodes = NodesPerLeg)
    {
        var information = Array.ConvertAll(before.Information, matrix => matrix.Scaled(1));
        var seconds = (path.DurationS - fromS) / nodes;
        var halfStep = FilterStep.Over(seconds / 2);
        var force = before.Force ?? FilterBank.AdaptedTo(Kinematics.Gravity(path.At(fromS).Pose, _mount));
        var turn = before.Turn;
        for (var half = 1; half <= 2 * nodes; half++)
        {
            var state = path.At(fromS + half * seconds / 2);
            var turnDegPerS = Kinematics.AngularVelocityDegPerS(state.Pose, state.Velocity, _mount);
            force = force.Ramped(Kinematics.Gravity(state.Pose, _mount), halfStep);
            turn = turn.Ramped(1 / FilterBank.TurnDegPerS * turnDegPerS, halfStep);
            if (half % 2 == 1)
            {
                Learn(information, force, turn, seconds);
            }
        }

        return new Knowledge(information, force, turn);
    }

    /// <summary>The spell upside down at the end of a leg; null if the guard would refuse the leg.</summary>
    private double? SpellAfter(Trajectory leg, double spellS)
    {
        var seconds = leg.DurationS / NodesPerLeg;
        for (var node = 1; node <= NodesPerLeg && _guard is not null; node++)
        {
            var reached = Kinematics.Gravity(leg.At(node * seconds).Pose, _mount);
            spellS = InversionGuard.CountsAsInverted(reached) ? spellS + seconds : 0;
            var rightingS = _steering.SecondsFor(InversionGuard.DepthDeg(reached)) + 2 * _steering.LongestStopS;
            if (spellS > 0 && spellS + rightingS > _guard.AllowedS)
            {
                return null;
            }
        }

        return spellS;
    }

    private void Learn(SquareMatrix[] information, in FilterBank force, in FilterBank turn, double seconds)
    {
        for (var i = 0; i < _fibres.Length; i++)
        {
            _fibres[i].Learn(information[i], _fibres[i].Sense == Sense.Force ? force : turn, seconds);
        }
    }

    private double MeanLogCone(Knowledge known) => known.Information.Average(matrix => Math.Log(ConeDeg(matrix)));

    private double ConeDeg(SquareMatrix information) =>
        _calibration * Cone.RadiusDeg(information.Factored().LeadingInverse(2));

    /// <summary>What each possible fibre has taught, and what the fibres remember of the motion.</summary>
    /// <param name="Force">Null before any motion is known.</param>
    private sealed record Knowledge(SquareMatrix[] Information, FilterBank? Force, FilterBank Turn);

    /// <summary>A point part of the way along a path.</summary>
    /// <param name="EndS">When the seek would be over if it ended from here.</param>
    /// <param name="LogCone">The cone that the seek would then end with.</param>
    private readonly record struct Progress(
        Knowledge Known, MotionState State, double SpellS, double ElapsedS, double EndS, double LogCone);
}
