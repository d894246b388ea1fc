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
    private const double AmplitudeM = 0.02;
    private const int Cycles = 2;

    private Motion? _piece;
    private int _pieces;

    public bool Advance()
    {
        if (_piece?.Advance() != false)
        {
            _piece = new Motion(supervisor, NextPiece(supervisor.Planned), rig);
        }

        return false;
    }

    /// <summary>Within half of every limit.</summary>
    private static double Amplitude(Axis axis, AxisLimits limit)
    {
        const double RadiansPerS = 2 * Math.PI * Hz;
        var quickest = Math.Min(limit.MaxSpeed / RadiansPerS, limit.MaxAcceleration / (RadiansPerS * RadiansPerS));
        double[] bounds = [-limit.Min, limit.Max, quickest];
        return Math.Min(axis.Turns() ? AmplitudeDeg : AmplitudeM, bounds.Min() / 2);
    }

    /// <summary>The pieces rock about each diagonal in turn, so that no fibre is deaf to them all.</summary>
    private Trajectory NextPiece(Pose from)
    {
        // Level, but for the rounding to a motor's steps.
        if (!from.IsWithin(Pose.Uniform(0.1, 0.001)))
        {
            return Planner.Approach(from, rig.Limits).Motion!;
        }

        // The sled takes part only where nothing tilts, since it is then all that an otolith can feel.
        var axes = rig.Limits.Axes.Tilting.Count > 0 ? rig.Limits.Axes.Turning : rig.Limits.Axes;
        var amplitude = Pose.Level;
        var reversals = 2 * _pieces++;
        foreach (var axis in axes)
        {
            amplitude = amplitude.With(axis, (reversals % 2 == 0 ? 1 : -1) * Amplitude(axis, rig.Limits[axis]));
            reversals /= 2;
        }

        return new SineTrajectory(from, amplitude, Hz, Cycles);
    }
}
