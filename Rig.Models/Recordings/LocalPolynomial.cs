using System.Runtime.CompilerServices;
using Rig.Models.Geometry;
using Rig.Models.Numerics;

namespace Rig.Models.Recordings;

/// <summary>
/// A derivative of the least-squares polynomial through a window of a track's steps (Savitzky–Golay), at its middle.
/// </summary>
internal sealed class LocalPolynomial
{
    private readonly double[] _weights;
    private readonly int _reach;

    /// <param name="reach">The steps to either side.</param>
    public LocalPolynomial(int reach, int degree, int derivative)
    {
        _reach = reach;
        var powers = Enumerable.Range(-reach, 2 * reach + 1)
            .Select(step => Enumerable.Range(0, degree + 1).Select(power => Math.Pow(step, power)).ToArray())
            .ToList();
        var moments = new SquareMatrix(degree + 1);
        powers.ForEach(row => moments.AddOuter(1, row));

        var wanted = new double[degree + 1];
        wanted[derivative] = Enumerable.Range(1, derivative)
            .Aggregate(1.0, (product, order) => product * order / MotionTrack.StepS);
        var polynomial = moments.Solve(wanted, 0);
        _weights = [.. powers.Select(row => row.Zip(polynomial, (power, factor) => power * factor).Sum())];
    }

    /// <param name="window">At least as long as the polynomial's own, with the same middle.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pose Of(ReadOnlySpan<Pose> window)
    {
        var poses = window.Slice(window.Length / 2 - _reach, _weights.Length);
        Pose sum = default;
        for (var i = 0; i < poses.Length; i++)
        {
            sum += _weights[i] * poses[i];
        }

        return sum;
    }

    /// <summary>The variance of its difference from a longer one, for white noise with a variance of 1.</summary>
    public double Contrast(LocalPolynomial longer) =>
        Enumerable.Range(-longer._reach, longer._weights.Length)
            .Sum(step => Math.Pow(WeightAt(step) - longer.WeightAt(step), 2));

    private double WeightAt(int step) => Math.Abs(step) > _reach ? 0 : _weights[step + _reach];
}
