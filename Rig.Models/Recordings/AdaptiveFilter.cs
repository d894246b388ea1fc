using System.Runtime.CompilerServices;
using Rig.Models.Geometry;

namespace Rig.Models.Recordings;

/// <summary>
/// A quiet filter, to which a sharp one adds what it sees beyond the encoder's noise, as at a corner or in a quick
/// sine. Left in, that noise would pass for quick motion that the fibre ignored, and bend its fitted dynamics.
/// </summary>
internal sealed class AdaptiveFilter(LocalPolynomial quiet, LocalPolynomial sharp)
{
    /// <summary>Keeps running means clear of denormal numbers, which are very slow.</summary>
    public const double LeastPower = 1e-30;

    /// <summary>
    /// Detail is let through once its power is this many times the noise's: at an instant, and over about a second.
    /// </summary>
    private const double SuddenRatio = 9, LastingRatio = 3;

    private const double ForgottenPerStep = 0.02;

    private readonly double _contrast = sharp.Contrast(quiet);
    private Pose _lastingPower;

    /// <summary>What the sharp filter last gave, and how that differed from the quiet one.</summary>
    public (Pose Sharp, Pose Detail) Last { get; private set; }

    /// <param name="noiseVariance">Of each dial.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Pose Next(ReadOnlySpan<Pose> window, Pose noiseVariance)
    {
        var steady = quiet.Of(window);
        var detail = sharp.Of(window) - steady;
        Last = (steady + detail, detail);
        _lastingPower = Pose.Lerp(_lastingPower, Squared(detail), ForgottenPerStep);
        var noise = _contrast * noiseVariance;
        var kept = new Pose(
            Kept(detail.PitchDeg, _lastingPower.PitchDeg, noise.PitchDeg),
            Kept(detail.RollDeg, _lastingPower.RollDeg, noise.RollDeg),
            detail.SledM);
        return steady + kept with { YawDeg = Kept(detail.YawDeg, _lastingPower.YawDeg, noise.YawDeg) };
    }

    /// <summary>Of each angle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pose Squared(Pose pose) =>
        new(Squared(pose.PitchDeg), Squared(pose.RollDeg)) { YawDeg = Squared(pose.YawDeg) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Squared(double value) => value * value + LeastPower;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Kept(double detail, double lastingPower, double noise)
    {
        var noiseShare = Math.Min(SuddenRatio * noise / Squared(detail), LastingRatio * noise / lastingPower);
        return noiseShare < 1 ? detail * (1 - noiseShare * noiseShare) : 0;
    }
}
