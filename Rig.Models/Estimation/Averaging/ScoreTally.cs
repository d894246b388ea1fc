using System.Runtime.CompilerServices;
using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Noise;
using Rig.Models.Estimation.Observing;
using Rig.Models.Estimation.Solving;

namespace Rig.Models.Estimation.Averaging;

/// <summary>
/// One pass over the observations, a chunk at a time: all that the <see cref="Posterior"/> needs of them.
/// </summary>
/// <param name="blockSize">The observations in each of <see cref="Blocks"/>.</param>
internal sealed class ScoreTally(RateModel model, IResidualLoss loss, int blockSize)
{
    private double _weights = 1e-300;
    private int _quickCount;
    private double _logRates;
    private double _squaredLogRates;

    public RateModel Model => model;

    /// <summary>Without any prior.</summary>
    public NormalEquations Equations { get; } = new();

    public List<ScoreBlock> Blocks { get; } = [];

    public int Count { get; private set; }

    /// <summary>The share of the observations that lie in quick motion.</summary>
    public double QuickShare => _quickCount / (double)Math.Max(1, Count);

    /// <summary>The variance of the predicted log rate.</summary>
    public double Modulation => Math.Max(0, _squaredLogRates / _weights - Math.Pow(_logRates / _weights, 2));

    public static int BlockSizeFor(int intervals) =>
        Math.Max(NoisePrior.LeastBlockSize, intervals / NoisePrior.MostBlocks + 1);

    /// <param name="scatter">Weighs each interval by its prediction; null keeps the weights that they have.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ScoreTally Add(Observations data, IntervalScatter? scatter = null)
    {
        Span<double> jacobian = stackalloc double[Parameter.Count];
        for (var i = 0; i < data.Count; i++)
        {
            ref var item = ref data[i];
            data.Evaluate(i, model, jacobian);
            scatter?.Weigh(ref item);
            var term = loss.At(item.Standardized).Unstandardized(item.Precision);

            // The wander was taken out so that it would not pass for outliers. The posterior must see it.
            term = term with { Slope = term.Slope + term.Weight * item.Wander };
            Equations.Add(jacobian, term);
            if (Count++ % blockSize == 0)
            {
                Blocks.Add(new ScoreBlock());
            }

            Blocks[^1].Add(item, term, jacobian);
            var logRate = Math.Log(item.PredictedSps);
            _quickCount += item.IsQuick ? 1 : 0;
            _weights += term.Weight;
            _logRates += term.Weight * logRate;
            _squaredLogRates += term.Weight * logRate * logRate;
        }

        return this;
    }

    /// <summary>Takes in the tally of the observations that come next.</summary>
    public void Append(ScoreTally later)
    {
        Equations.Add(1, later.Equations);
        Blocks.AddRange(later.Blocks);
        Count += later.Count;
        _quickCount += later._quickCount;
        _weights += later._weights;
        _logRates += later._logRates;
        _squaredLogRates += later._squaredLogRates;
    }
}
