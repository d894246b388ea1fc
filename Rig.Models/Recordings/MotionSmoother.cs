using MathNet.Numerics.LinearAlgebra;
using Rig.Models.Geometry;

namespace Rig.Models.Recordings;

/// <summary>
/// Takes derivatives of an unbroken stretch of poses by local polynomials (Savitzky–Golay). Plain differences of a
/// 10-bit encoder are mostly noise, which would shrink the fitted lead toward zero.
/// </summary>
internal sealed class MotionSmoother(HeadMount mount)
{
    private const int AngleReach = 5;
    private const int LongReach = 10;
    private const int RingMask = 31;

    private static readonly double[] AngleWeights = Weights(AngleReach, degree: 2, derivative: 0);
    private static readonly double[] VelocityWeights = Weights(AngleReach, degree: 2, derivative: 1);
    private static readonly double[] SteadyVelocityWeights = Weights(LongReach, degree: 2, derivative: 1);

    /// <summary>The variance of the difference between the two velocities, for poses whose noise has a variance of 1.</summary>
    private static readonly double VelocityContrast = VelocityWeights.Sum(weight => weight * weight) - SteadyVelocityWeights.Sum(weight => weight * weight);
    private static readonly Lazy<(double[] Acceleration, double[] Jerk)> SledWeights =
        new(() => (Weights(LongReach, degree: 4, derivative: 2), Weights(LongReach, degree: 4, derivative: 3)));

    private readonly Pose[] _ring = new Pose[RingMask + 1];
    private int _added;
    private int _emitted;
    private bool _hasSled;
    private Pose _noiseVariance;
    private int _noiseSamples;

    public void Add(Pose pose, AppendOnlyList<MotionSample> output)
    {
        _hasSled |= pose.SledM != 0;
        _ring[_added++ & RingMask] = pose;
        if (_added > 2)
        {
            // A second difference holds six times the noise's variance, and next to nothing of the table's motion.
            var bend = pose - 2 * _ring[(_added - 2) & RingMask] + _ring[(_added - 3) & RingMask];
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

    private static double[] Weights(int reach, int degree, int derivative)
    {
        var powers = Matrix<double>.Build.Dense(2 * reach + 1, degree + 1, (row, power) => Math.Pow(row - reach, power));
        var coefficient = powers.TransposeThisAndMultiply(powers).Inverse().Row(derivative) * powers.Transpose();
        return (coefficient * MathNet.Numerics.SpecialFunctions.Factorial(derivative) / Math.Pow(MotionTrack.StepS, derivative)).ToArray();
    }

    private void Emit(AppendOnlyList<MotionSample> output)
    {
        var (acceleration, jerk) = _hasSled
            ? (Filter(SledWeights.Value.Acceleration).SledM, Filter(SledWeights.Value.Jerk).SledM)
            : (0, 0);
        var head = Kinematics.Head(Filter(AngleWeights), Velocity(), new Pose(0, 0, acceleration), jerk, mount);
        output.Add(new MotionSample(_ring[_emitted++ & RingMask], head.FeltG, head.FeltRateGPerS));
    }

    /// <summary>The longer window has a third of the noise. The shorter counts only as far as it differs by more than noise, as at a corner.</summary>
    private Pose Velocity()
    {
        var steady = Filter(SteadyVelocityWeights);
        var change = Filter(VelocityWeights) - steady;
        return steady + new Pose(Significant(change.PitchDeg, _noiseVariance.PitchDeg), Significant(change.RollDeg, _noiseVariance.RollDeg));

        static double Significant(double change, double noiseVariance) => change * Math.Max(0, 1 - 6 * VelocityContrast * noiseVariance / (change * change + 1e-30));
    }

    private Pose Filter(double[] weights)
    {
        var first = _emitted - weights.Length / 2;
        Pose sum = default;
        for (var i = 0; i < weights.Length; i++)
        {
            sum += weights[i] * Extended(first + i);
        }

        return sum;
    }

    /// <summary>Past either end the stretch is reflected through its last point, which keeps its slope.</summary>
    private Pose Extended(int index)
    {
        var last = _added - 1;
        if ((uint)index <= (uint)last)
        {
            return _ring[index & RingMask];
        }

        var end = index < 0 ? 0 : last;
        return 2 * _ring[end & RingMask] - _ring[Math.Clamp(2 * end - index, 0, last) & RingMask];
    }
}
