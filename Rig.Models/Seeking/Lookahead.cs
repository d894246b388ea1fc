using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Numerics;
using Rig.Models.Recordings;

namespace Rig.Models.Seeking;

/// <summary>Scores each heading by the soonest that any path starting with it would reach the target cone.</summary>
internal sealed class Lookahead
{
    private const int PastNodes = 100;
    private const int NodesPerLeg = 3;

    /// <summary>
    /// The legs of a path, each on one heading, in degrees at full speed. The short paths can weave, and the long ones
    /// reach poses that are worth a detour.
    /// </summary>
    private static readonly double[][] PathsDeg = [[25, 25, 50], [75, 100]];

    private readonly Steering _steering;
    private readonly InversionGuard? _guard;
    private readonly HeadMount _mount;
    private readonly Hypothesis[] _hypotheses;
    private readonly SquareMatrix[] _information;
    private readonly double _logTarget;
    private readonly double _calibration = 1;

    /// <param name="motion">What the fit has seen.</param>
    public Lookahead(Steering steering, InversionGuard? guard, MotionTrack motion, LawFit? fit, double targetDeg)
    {
        (_steering, _guard, _mount, _logTarget, _hypotheses) = (steering, guard, motion.Mount, Math.Log(targetDeg), Hypothesis.From(fit));
        _information = Array.ConvertAll(_hypotheses, hypothesis => hypothesis.Prior());
        var nodes = Math.Min(PastNodes, motion.Count / 5);
        for (var node = 0; node < nodes; node++)
        {
            var sample = motion[(int)((node + 0.5) * motion.Count / nodes)];
            if (sample.IsKnown)
            {
                Learn(_information, new Stimulus(sample.FeltG, sample.FeltRateGPerS), (motion.EndS - motion.StartS) / nodes);
            }
        }

        if (fit is { Tuned: true, Rivals.Count: 0, ConeDeg: < Verdict.WidestConeDeg })
        {
            // The real cone also knows of correlated noise, and of steps left out of the fit.
            _calibration = fit.ConeDeg / ConeDeg(_information[0]);
        }
    }

    /// <summary>The cone that the best fit should have after the motion assumed so far.</summary>
    public double ExpectedConeDeg => ConeDeg(_information[0]);

    /// <summary>Takes as done the part of a trajectory from a time on.</summary>
    public void Assume(Trajectory trajectory, double fromS) => Follow(_information, trajectory, fromS, double.NegativeInfinity);

    /// <summary>The expected time to the target for a path that starts on a heading; infinite if every such path is upside down too long.</summary>
    public double CostS(MotionState from, Pose heading, double spellS)
    {
        var logCone = MeanLogCone(_information);
        var start = new Progress(_information, from, spellS, 0, logCone);

        // A mirror image can remain when each cone is already small. Then aim to halve them, which also tells them apart.
        var goal = (From: logCone, To: logCone > _logTarget ? _logTarget : logCone - Math.Log(2));
        return Math.Min(Explore(start, heading, PathsDeg[0], goal), Explore(start, heading, PathsDeg[1], goal));
    }

    private double Explore(Progress before, Pose heading, ReadOnlySpan<double> legsDeg, (double From, double To) logCones)
    {
        var information = Array.ConvertAll(before.Information, matrix => matrix.Scaled(1));
        var leg = _steering.Toward(before.State, heading, _steering.SecondsFor(legsDeg[0]));
        if (Follow(information, leg, 0, before.SpellS) is not { } spellS)
        {
            return double.PositiveInfinity;
        }

        var after = new Progress(information, leg.At(leg.DurationS), spellS, before.ElapsedS + leg.DurationS, MeanLogCone(information));
        if (after.LogCone <= logCones.To)
        {
            return before.ElapsedS + leg.DurationS * (before.LogCone - logCones.To) / (before.LogCone - after.LogCone);
        }

        if (legsDeg.Length == 1)
        {
            // Beyond the horizon the cone is taken to go on shrinking at this path's pace.
            return after.ElapsedS * (logCones.From - logCones.To) / Math.Max(logCones.From - after.LogCone, 1e-9);
        }

        var bestS = double.PositiveInfinity;
        foreach (var next in Steering.Headings)
        {
            bestS = Math.Min(bestS, Explore(after, next, legsDeg[1..], logCones));
        }

        return bestS;
    }

    /// <summary>Adds what a path would teach, and returns the spell upside down at its end; null if the guard would refuse it.</summary>
    private double? Follow(SquareMatrix[] information, Trajectory path, double fromS, double spellS)
    {
        var seconds = (path.DurationS - fromS) / NodesPerLeg;
        for (var node = 0; node < NodesPerLeg; node++)
        {
            var state = path.At(fromS + (node + 0.5) * seconds);
            var head = Kinematics.Head(state.Pose, state.Velocity, default, 0, _mount);
            Learn(information, new Stimulus(head.FeltG, head.FeltRateGPerS), seconds);
            if (_guard is not null && double.IsFinite(spellS))
            {
                var reached = Kinematics.Gravity(path.At(fromS + (node + 1) * seconds).Pose, _mount);
                spellS = InversionGuard.CountsAsInverted(reached) ? spellS + seconds : 0;
                if (spellS > 0 && spellS + _steering.SecondsFor(InversionGuard.DepthDeg(reached)) + 2 * _steering.LongestStopS > _guard.AllowedS)
                {
                    return null;
                }
            }
        }

        return spellS;
    }

    private void Learn(SquareMatrix[] information, Stimulus stimulus, double seconds)
    {
        for (var h = 0; h < _hypotheses.Length; h++)
        {
            _hypotheses[h].Learn(information[h], stimulus, seconds);
        }
    }

    private double MeanLogCone(SquareMatrix[] information)
    {
        var sum = 0.0;
        foreach (var matrix in information)
        {
            sum += Math.Log(ConeDeg(matrix));
        }

        return sum / information.Length;
    }

    private double ConeDeg(SquareMatrix information) => _calibration * Cone.RadiusDeg(information.LeadingInverse(2));

    /// <summary>A point part of the way along a path.</summary>
    private readonly record struct Progress(SquareMatrix[] Information, MotionState State, double SpellS, double ElapsedS, double LogCone);
}
