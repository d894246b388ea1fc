using System.Runtime.CompilerServices;

namespace Rig.Models.Estimation;

/// <summary>
/// A rate that wanders by itself, as an Ornstein–Uhlenbeck process under the white scatter of the blocks. A fit
/// mistakes part of such noise for tuning, and leaves no residual to show that part.
/// </summary>
/// <param name="MemoryS">Infinite for a steady drift, whose variance is that of its change over the recording.</param>
/// <param name="Variance">In units in which a block's white variance is one over its weight.</param>
internal readonly record struct SlowNoise(double MemoryS, double Variance)
{
    public static SlowNoise None => new(1, 0);

    /// <summary>The share of the noise that is left at a block from the one before.</summary>
    public double Kept(List<ScoreBlock> blocks, int index) =>
        index == 0 ? 1 : Math.Exp(-Math.Abs(blocks[index].MiddleS - blocks[index - 1].MiddleS) / MemoryS);

    /// <summary>How much of the noise shows in a block's residual.</summary>
    public double Reach(List<ScoreBlock> blocks, int index) =>
        double.IsFinite(MemoryS)
            ? 1
            : (blocks[index].MiddleS - blocks[0].MiddleS) / (blocks[^1].MiddleS - blocks[0].MiddleS) - 0.5;

    /// <summary>The variance of what is unknown of the noise, a block later.</summary>
    public double Doubt(double before, double kept) => Variance + kept * kept * (before - Variance);

    /// <summary>
    /// The blocks' loss under this noise, by a Kalman filter that is run on the residuals and each derivative alike.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (NormalEquations Equations, double LogDeterminant) Whiten(List<ScoreBlock> blocks)
    {
        var equations = new NormalEquations();
        Span<double> expected = stackalloc double[Parameter.Count];
        Span<double> surprises = stackalloc double[Parameter.Count];
        var (expectedResidual, doubt, logDeterminant) = (0.0, Variance, 0.0);
        for (var i = 0; i < blocks.Count; i++)
        {
            var block = blocks[i];
            var (kept, reach, white) = (Kept(blocks, i), Reach(blocks, i), 1 / block.Weight);
            doubt = Doubt(doubt, kept);
            var weight = 1 / (reach * reach * doubt + white);
            var gain = reach * doubt * weight;
            for (var p = 0; p < Parameter.Count; p++)
            {
                surprises[p] = block.Coupling[p] * white - reach * kept * expected[p];
                expected[p] = kept * expected[p] + gain * surprises[p];
            }

            var surprise = block.Score * white - reach * kept * expectedResidual;
            expectedResidual = kept * expectedResidual + gain * surprise;
            doubt *= 1 - reach * gain;
            logDeterminant -= Math.Log(weight);
            equations.Add(surprises, new LossTerm(weight * surprise * surprise / 2, weight * surprise, weight));
        }

        return (equations, logDeterminant);
    }
}
