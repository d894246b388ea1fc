using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Recordings;

namespace Rig.Models.Seeking;

/// <summary>Scores each heading by the soonest that any path starting with it would reach the target cone.</summary>
internal sealed class Lookahead
{
    private const double NodeS = 0.5;
    private const int PastNodes = 100;

    /// <summary>The legs of a path, each with one heading.</summary>
    private static readonly double[] LegsS = [1, 1, 2];

    private readonly Steering _steering;
    private readonly HeadMount _mount;
    private readonly double _maxSpellS;
    private readonly Hypothesis[] _hypotheses;
    private readonly SquareMatrix[] _information;
    private readonly double _targetDeg;
    private readonly double _calibration = 1;
    private double _knownS;

    /// <param name="motion">What the fit has seen.</param>
    public Lookahead(Steering steering, double maxSpellS, MotionTrack motion, LawFit? fit, double targetDeg)
    {
        (_steering, _mount, _maxSpellS, _targetDeg, _hypotheses) = (steering, motion.Mount, maxSpellS, targetDeg, Hypothesis.From(fit));
        _information = [.. _hypotheses.Select(hypothesis => hypothesis.Prior())];
        var nodes = Math.Min(PastNodes, motion.Count / 5);
        for (var node = 0; node < nodes; node++)
        {
            var sample = motion[(int)((node + 0.5) * motion.Count / nodes)];
            if (sample.IsKnown)
            {
                Learn(_information, new Stimulus(sample.FeltG, sample.FeltRateGPerS), (motion.EndS - motion.StartS) / nodes);
            }
        }

        _knownS = Math.Min(motion.EndS - motion.StartS, 20);
        if (fit is { Tuned: true, Rivals.Count: 0, ConeDeg: < Verdict.WidestConeDeg })
        {
            // The real cone also knows of correlated noise, and of steps left out of the fit.
            _calibration = fit.ConeDeg / ConeDeg(_information[0]);
        }
    }

    /// <summary>The cone that the best fit should have after the motion assumed so far.</summary>
    public double ExpectedConeDeg => ConeDeg(_information[0]);

    /// <summary>Takes as done the part of a trajectory from a time on.</summary>
    public void Assume(Trajectory trajectory, double fromS)
    {
        Follow(_information, trajectory, fromS, 0);
        _knownS += trajectory.DurationS - fromS;
    }

    /// <summary>The expected time to the target for a path that starts on a heading.</summary>
    public double CostS(MotionState from, Pose heading, double spellS) => Explore(_information, from, heading, spellS, 0, 0, MeanLogCone(_information));

    private double Explore(SquareMatrix[] before, MotionState from, Pose heading, double spellS, int leg, double elapsedS, double logConeBefore)
    {
        var information = Array.ConvertAll(before, matrix => matrix.Scaled(1));
        var path = _steering.Toward(from, heading, LegsS[leg]);
        spellS = Follow(information, path, 0, spellS);
        var (logCone, logTarget) = (MeanLogCone(information), Math.Log(_targetDeg));
        if (logCone <= logTarget && logConeBefore > logTarget)
        {
            return elapsedS + LegsS[leg] * (logConeBefore - logTarget) / (logConeBefore - logCone);
        }

        elapsedS += LegsS[leg];
        if (leg == LegsS.Length - 1 || spellS > _maxSpellS)
        {
            // Beyond the horizon the cone is taken to shrink in inverse proportion to the time.
            return elapsedS + (_knownS + elapsedS) * (Math.Exp(logCone - logTarget) - 1);
        }

        var (end, bestS) = (path.At(path.DurationS), double.PositiveInfinity);
        foreach (var next in Steering.Headings)
        {
            bestS = Math.Min(bestS, Explore(information, end, next, spellS, leg + 1, elapsedS, logCone));
        }

        return bestS;
    }

    /// <summary>Adds what a path would teach until it has been upside down too long, and returns the spell at that point.</summary>
    private double Follow(SquareMatrix[] information, Trajectory path, double fromS, double spellS)
    {
        var nodes = (int)Math.Ceiling((path.DurationS - fromS) / NodeS);
        var seconds = (path.DurationS - fromS) / nodes;
        for (var node = 0; node < nodes && spellS <= _maxSpellS; node++)
        {
            var state = path.At(fromS + (node + 0.5) * seconds);
            var head = Kinematics.Head(state.Pose, state.Velocity, default, 0, _mount);
            spellS = InversionGuard.CountsAsInverted(head.GravityG) ? spellS + seconds : 0;
            Learn(information, new Stimulus(head.FeltG, head.FeltRateGPerS), seconds);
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
}
