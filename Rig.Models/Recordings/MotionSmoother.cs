using System.Runtime.CompilerServices;
using Rig.Models.Geometry;
using Rig.Models.Numerics;

namespace Rig.Models.Recordings;

/// <summary>
/// Takes derivatives of an unbroken stretch of poses by local polynomials (Savitzky–Golay). Plain differences of a
/// 10-bit encoder are mostly noise, which would shrink the fitted lead toward zero.
/// </summary>
internal sealed class MotionSmoother(HeadMount mount)
{
    private const int ShortReach = 5;
    private const int LongReach = 10;
    private const int Window = 2 * LongReach + 1;
    private const int RingSize = 32;

    private static readonly double[] AngleWeights = Weights(ShortReach, degree: 2, derivative: 0);
    private static readonly double[] VelocityWeights = Weights(ShortReach, degree: 2, derivative: 1);
    private static readonly double[] SteadyVelocityWeights = Weights(LongReach, degree: 2, derivative: 1);
    private static readonly double[] AccelerationWeights = Weights(LongReach, degree: 4, derivative: 2);
    private static readonly double[] JerkWeights = Weights(LongReach, degree: 4, derivative: 3);

    /// <summary>The variance of the difference between the two velocities, for poses whose noise has a variance of 1.</summary>
    private static readonly double VelocityContrast = SumOfSquares(VelocityWeights) - SumOfSquares(SteadyVelocityWeights);

    // Each pose is held twice, so that any window is one span.
    private readonly Pose[] _ring = new Pose[2 * RingSize];
    private readonly Pose[] _edgeWindow = new Pose[Window];
    private int _added;
    private int _emitted;
    private bool _hasSled;
    private Pose _noiseVariance;
    private int _noiseSamples;

    /// <summary>The share of a sine in the angles that their smoothing leaves.</summary>
    public static double PassedShare(double hz) =>
        AngleWeights.Select((weight, i) => weight * double.CosPi(2 * hz * (i - ShortReach) * MotionTrack.StepS)).Sum();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Pose pose, AppendOnlyList<MotionSample> output)
    {
        _hasSled |= pose.SledM != 0;
        _ring[_added % RingSize] = _ring[_added % RingSize + RingSize] = pose;
        if (++_added > 2)
        {
            // A second difference holds six times the noise's variance, and next to nothing of the table's motion.
            var bend = pose - 2 * _ring[(_added - 2) % RingSize] + _ring[(_added - 3) % RingSize];
            _noiseSamples = Math.Min(_noiseSamples + 1, 200);
            _noiseVariance = Pose.Lerp(_noiseVariance, new Pose(bend.PitchDeg * bend.PitchDeg / 6, bend.RollDeg * bend.RollDeg / 6), 1.0 / _noiseSamples);
        }

        if (_added - _emitted > LongReach)
        {
            Emit(output);
        }
    }

    /// <summary>Ends the stretch.</summary>
    public void Flush(AppendOnlyList<MotionSample> output)
    {
        while (_emitted < _added)
        {
            Emit(output);
        }

        _added = _emitted = 0;
    }

    /// <summary>What each sample of a window adds to a derivative of the polynomial through it, at its middle.</summary>
    internal static double[] Weights(int reach, int degree, int derivative)
    {
        var (moments, powers, wanted) = (new SquareMatrix(degree + 1), new double[2 * reach + 1][], new double[degree + 1]);
        for (var row = 0; row < powers.Length; row++)
        {
            powers[row] = new double[degree + 1];
            for (var power = 0; power <= degree; power++)
            {
                powers[row][power] = Math.Pow(row - reach, power);
            }

            moments.AddOuter(1, powers[row]);
        }

        wanted[derivative] = 1;
        for (var order = 1; order <= derivative; order++)
        {
            wanted[derivative] *= order / MotionTrack.StepS;
        }

        var (polynomial, weights) = (moments.Solve(wanted, 0), new double[powers.Length]);
        for (var row = 0; row < powers.Length; row++)
        {
            weights[row] = Dot(polynomial, powers[row]);
        }

        return weights;
    }

    private static double SumOfSquares(double[] values) => Dot(values, values);

    private static double Dot(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pose Filter(ReadOnlySpan<Pose> window, double[] weights)
    {
        var poses = window.Slice(LongReach - weights.Length / 2, weights.Length);
        double pitch = 0, roll = 0, sled = 0;
        for (var i = 0; i < poses.Length; i++)
        {
            (pitch, roll, sled) = (pitch + weights[i] * poses[i].PitchDeg, roll + weights[i] * poses[i].RollDeg, sled + weights[i] * poses[i].SledM);
        }

        return new Pose(pitch, roll, sled);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Significant(double change, double noiseVariance) =>
        change * Math.Max(0, 1 - 6 * VelocityContrast * noiseVariance / (change * change + 1e-30));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Emit(AppendOnlyList<MotionSample> output)
    {
        var first = _emitted++ - LongReach;
        ReadOnlySpan<Pose> window = first >= 0 && first + Window <= _added ? _ring.AsSpan(first % RingSize, Window) : EdgeWindow(first);

        // The longer window has a third of the noise. The shorter counts only as far as it differs by more than noise, as at a corner.
        var steady = Filter(window, SteadyVelocityWeights);
        var change = Filter(window, VelocityWeights) - steady;
        var velocity = steady + new Pose(Significant(change.PitchDeg, _noiseVariance.PitchDeg), Significant(change.RollDeg, _noiseVariance.RollDeg));
        var (acceleration, jerk) = _hasSled ? (Filter(window, AccelerationWeights).SledM, Filter(window, JerkWeights).SledM) : (0, 0);
        var head = Kinematics.Head(Filter(window, AngleWeights), velocity, new Pose(0, 0, acceleration), jerk, mount);
        output.Add(new MotionSample(window[LongReach], head.FeltG, head.FeltRateGPerS));
    }

    /// <summary>Past either end the stretch is reflected through its last point, which keeps its slope.</summary>
    private Pose[] EdgeWindow(int first)
    {
        var last = _added - 1;
        for (var index = first; index < first + Window; index++)
        {
            var end = Math.Clamp(index, 0, last);
            _edgeWindow[index - first] = 2 * _ring[end % RingSize] - _ring[Math.Clamp(2 * end - index, 0, last) % RingSize];
        }

        return _edgeWindow;
    }
}
