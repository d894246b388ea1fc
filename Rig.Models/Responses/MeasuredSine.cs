using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>
/// The sine that best fits the measured poses over some whole cycles. Its derivatives are exact, whereas those of the
/// smoothed track lose gain as the frequency rises.
/// </summary>
/// <param name="Residual">The RMS of what the sine leaves unexplained, per axis.</param>
internal sealed record MeasuredSine(double Hz, Pose Centre, Pose Cos, Pose Sin, Pose Residual, int Samples)
{
    /// <summary>Above this the track has too few samples in a cycle.</summary>
    public const double MaxHz = 0.2 / MotionTrack.StepS;

    private const int PointsPerCycle = 12;

    /// <summary>Null if the motion is unknown in any of the cycles.</summary>
    public static MeasuredSine? Fit(MotionTrack motion, double hz, IEnumerable<double> cycleStartsS)
    {
        var samples = new List<(double Cos, double Sin, Pose Pose)>();
        foreach (var startS in cycleStartsS)
        {
            for (var i = motion.IndexAt(startS); i < motion.IndexAt(startS + 1 / hz); i++)
            {
                if (i < 0 || i >= motion.Count || !motion.Samples[i].IsKnown)
                {
                    return null;
                }

                // Each sample is a mean over its step, which shrinks a sine by this factor.
                var shrink = Trig.Sinc(hz * MotionTrack.StepS);
                var (sin, cos) = double.SinCosPi(2 * hz * (motion.TimeS(i) - startS));
                samples.Add((shrink * cos, shrink * sin, motion.Samples[i].Pose));
            }
        }

        var design =
            Matrix<double>.Build.DenseOfRowArrays(samples.Select(sample => new[] { 1, sample.Cos, sample.Sin }));
        var poses = Matrix<double>.Build.Dense(
            samples.Count, Axes.Recorded.Length, (row, axis) => samples[row].Pose[(Axis)axis]);
        var terms = design.TransposeThisAndMultiply(design).Solve(design.TransposeThisAndMultiply(poses));
        var residual = (poses - design * terms).ColumnNorms(2) / Math.Sqrt(samples.Count);
        Pose Term(int row) => PoseOf(terms.Row(row));
        return new MeasuredSine(hz, Term(0), Term(1), Term(2), PoseOf(residual), samples.Count);

        static Pose PoseOf(MathNet.Numerics.LinearAlgebra.Vector<double> byAxis) =>
            Pose.Of(axis => byAxis[(int)axis]);
    }

    /// <summary>One axis, as the z of Re(z · exp(iθ)).</summary>
    public Complex Swing(Axis axis) => new(Cos[axis], -Sin[axis]);

    /// <summary>
    /// The standard error of an axis's amplitude, as a fraction of it, and so also of its phase in radians.
    /// </summary>
    public double RelativeError(Axis axis) => Residual[axis] * Math.Sqrt(2.0 / Samples) / Swing(axis).Magnitude;

    /// <summary>What the head was given, at even steps through a cycle.</summary>
    public HeadMotion[] Cycle(HeadMount mount) => [.. Enumerable.Range(0, PointsPerCycle).Select(point =>
    {
        var (sin, cos) = double.SinCosPi(2.0 * point / PointsPerCycle);
        var radPerS = 2 * Math.PI * Hz;
        var (offset, velocity) = (cos * Cos + sin * Sin, radPerS * (cos * Sin - sin * Cos));
        return Kinematics.Head(
            Centre + offset, velocity, -radPerS * radPerS * offset, -radPerS * radPerS * velocity, mount);
    })];
}
