using Rig.Engine.Protocols;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Engine.Looping;

/// <summary>
/// A gentle rocking about level, by which a fibre can be heard to respond while the electrode is advanced.
/// </summary>
internal sealed class Wobble(Supervisor supervisor, RigFile rig) : IActivity
{
    private const double Hz = 0.5;
    private const double AmplitudeDeg = 4;
    private const int Cycles = 2;

    private Motion? _piece;
    private int _rollSign = -1;

    public bool Advance()
    {
        if (_piece?.Advance() != false)
        {
            _piece = new Motion(supervisor, NextPiece(supervisor.Planned), rig);
        }

        return false;
    }

    /// <summary>Within half of every limit.</summary>
    private static double Amplitude(AxisLimits axis)
    {
        const double RadiansPerS = 2 * Math.PI * Hz;
        double[] bounds =
            [-axis.Min, axis.Max, axis.MaxSpeed / RadiansPerS, axis.MaxAcceleration / (RadiansPerS * RadiansPerS)];
        return Math.Min(AmplitudeDeg, bounds.Min() / 2);
    }

    /// <summary>Each piece rocks about the other diagonal, so that no fibre is deaf to both.</summary>
    private Trajectory NextPiece(Pose from)
    {
        // Level, but for the rounding to a motor's steps.
        if (from.Abs() is not { PitchDeg: < 0.1, RollDeg: < 0.1, SledM: < 0.001 })
        {
            return Planner.Approach(from, rig.Limits).Motion!;
        }

        _rollSign = -_rollSign;
        var amplitude = new Pose(Amplitude(rig.Limits.Pitch), _rollSign * Amplitude(rig.Limits.Roll));
        return new SineTrajectory(from, amplitude, Hz, Cycles);
    }
}
