using System.Runtime.CompilerServices;
using Rig.Models.Geometry;

namespace Rig.Models.Recordings;

/// <summary>
/// Smooths an unbroken stretch of poses and takes their derivatives. Plain differences of a 10-bit encoder are mostly
/// noise. Where that would lose quick motion, it adds the steps that keep it.
/// </summary>
internal sealed class MotionSmoother(FineSignal dials, QuickMotion quick, HeadMount mount)
{
    private const int Reach = 10;
    private const int Window = 2 * Reach + 1;
    private const int RingSize = 32;
    private const int NoiseSamples = 200;

    private static readonly LocalPolynomial QuietAngle = new(Reach, degree: 2, derivative: 0);
    private static readonly LocalPolynomial SharpAngle = new(reach: 5, degree: 2, derivative: 0);
    private static readonly LocalPolynomial QuietVelocity = new(Reach, degree: 2, derivative: 1);
    private static readonly LocalPolynomial SharpVelocity = new(reach: 7, degree: 3, derivative: 1);
    private static readonly LocalPolynomial Acceleration = new(Reach, degree: 4, derivative: 2);
    private static readonly LocalPolynomial Jerk = new(Reach, degree: 4, derivative: 3);

    private readonly AdaptiveFilter _angle = new(QuietAngle, SharpAngle);
    private readonly AdaptiveFilter _velocity = new(QuietVelocity, SharpVelocity);
    private readonly QuickMotionWatch _watch = new(dials, SharpAngle.Contrast(QuietAngle));

    // Each pose is held twice, so that any window is one span.
    private readonly Pose[] _ring = new Pose[2 * RingSize];
    private readonly Pose[] _edgeWindow = new Pose[Window];
    private int _added;
    private int _emitted;
    private bool _hasSled;
    private Pose _noiseVariance;
    private int _noiseSamples;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Pose pose, MotionSamples output)
    {
        _hasSled |= pose.SledM != 0;
        _ring[_added % RingSize] = _ring[_added % RingSize + RingSize] = pose;
        if (++_added > 8)
        {
            // A fourth difference holds 70 times the noise's variance, and next to nothing of the table's motion. It
            // skips every other step, since neighbours share their noise if the encoder was read no faster than the
            // steps.
            var rough = pose + Before(8) - 4 * (Before(2) + Before(6)) + 6 * Before(4);
            _noiseSamples = Math.Min(_noiseSamples + 1, NoiseSamples);
            _noiseVariance = Pose.Lerp(_noiseVariance, 1 / 70.0 * AdaptiveFilter.Squared(rough), 1.0 / _noiseSamples);
        }

        if (_added - _emitted > Reach)
        {
            Emit(output);
        }
    }

    /// <summary>Ends the stretch.</summary>
    public void Flush(MotionSamples output)
    {
        while (_emitted < _added)
        {
            Emit(output);
        }

        _added = _emitted = 0;
    }

    /// <summary>The sample of a step whose force or turning the dials do not give.</summary>
    private static MotionSample Summary(Pose pose, in QuickStep step) => new(
        pose,
        step[^1].FeltG.ToDouble(),
        1 / FineSignal.CellS * (step[^1].FeltG - step[^2].FeltG).ToDouble(),
        step[^1].TurnDegPerS.ToDouble());

    private Pose Before(int steps) => _ring[(_added - 1 - steps) % RingSize];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Emit(MotionSamples output)
    {
        var first = _emitted++ - Reach;
        ReadOnlySpan<Pose> window = first >= 0 && first + Window <= _added
            ? _ring.AsSpan(first % RingSize, Window)
            : EdgeWindow(first);
        var angle = _angle.Next(window, _noiseVariance);
        var velocity = _velocity.Next(window, _noiseVariance);
        var (acceleration, jerk) = _hasSled ? (Acceleration.Of(window), Jerk.Of(window)) : default;
        var head = Kinematics.Head(angle, velocity, acceleration, jerk, mount);
        var sample = new MotionSample(window[Reach], head.FeltG, head.FeltRateGPerS, head.AngularVelocityDegPerS);
        if (quick.IsAlwaysNeeded)
        {
            var step = quick.At(first + Reach);
            output.Add(Summary(window[Reach], step), step);
        }
        else if (_watch.IsQuick(_angle.Last.Detail, window[Reach] - _angle.Last.Sharp, velocity))
        {
            output.Add(sample, quick.At(first + Reach));
        }
        else
        {
            output.Add(sample);
        }
    }

    /// <summary>Past either end the stretch is reflected through its last point, which keeps its slope.</summary>
    private Pose[] EdgeWindow(int first)
    {
        var last = _added - 1;
        for (var index = first; index < first + Window; index++)
        {
            var end = Math.Clamp(index, 0, last);
            _edgeWindow[index - first] =
                2 * _ring[end % RingSize] - _ring[Math.Clamp(2 * end - index, 0, last) % RingSize];
        }

        return _edgeWindow;
    }
}
