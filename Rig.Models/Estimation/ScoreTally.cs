using System.Runtime.CompilerServices;
using Rig.Models.Numerics;

namespace Rig.Models.Estimation;

/// <summary>One pass over the intervals, a chunk at a time: all that a Newton step and the covariance need.</summary>
internal sealed class ScoreTally(int expectedCount, MixtureLoss loss)
{
    private readonly SquareMatrix _scoreProducts = new(LawParameters.Count);
    private double _weights;
    private double _logRates;
    private double _squaredLogRates;

    public NormalEquations Equations { get; } = new();

    public ScoreBlocks Blocks { get; } = new(expectedCount);

    public int Count { get; private set; }

    /// <summary>The χ² by which the predicted rates differ from a constant, were the intervals independent.</summary>
    public double ModulationChiSquare => _squaredLogRates - _logRates * _logRates / _weights;

    /// <summary>Of observations that are all in memory and evaluated at <paramref name="law"/>, with the prior.</summary>
    public static ScoreTally Of(Observations data, MixtureLoss loss, RateLaw law)
    {
        var tally = new ScoreTally(data.Count, loss);
        tally.Add(data);
        LawParameters.AddPrior(law, tally.Equations);
        return tally;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Observations data)
    {
        for (var i = 0; i < data.Count; i++)
        {
            var jacobian = data.Jacobian(i);
            var term = loss.At(data[i].Standardized).Unstandardized(data[i].Precision);
            Equations.Add(jacobian, term);
            _scoreProducts.AddOuter(term.Slope * term.Slope, jacobian);
            Blocks.Add(Count++, data[i].DurationS, data[i].PredictedSps, term, jacobian);

            var logRate = Math.Log(data[i].PredictedSps);
            _weights += term.Weight;
            _logRates += term.Weight * logRate;
            _squaredLogRates += term.Weight * logRate * logRate;
        }
    }

    /// <summary>Takes in the tally of the intervals that come next.</summary>
    public void Append(ScoreTally later)
    {
        Equations.Loss += later.Equations.Loss;
        for (var row = 0; row < LawParameters.Count; row++)
        {
            Equations.Gradient[row] += later.Equations.Gradient[row];
            for (var column = 0; column <= row; column++)
            {
                Equations.Curvature[row, column] += later.Equations.Curvature[row, column];
                _scoreProducts[row, column] += later._scoreProducts[row, column];
            }
        }

        Blocks.Append(later.Blocks);
        Count += later.Count;
        (_weights, _logRates, _squaredLogRates) = (_weights + later._weights, _logRates + later._logRates, _squaredLogRates + later._squaredLogRates);
    }

    /// <summary>The sandwich covariance, which holds even if the noise density is wrong. The equations must include the prior.</summary>
    public SquareMatrix Covariance(RateLaw law, double overdispersion)
    {
        var prior = new NormalEquations();
        LawParameters.AddPrior(law, prior);
        var bread = Equations.Curvature.Inverse();

        // The law and the density were both chosen to make these residuals look small.
        var inflation = overdispersion * Count / Math.Max(Count - LawParameters.Count - 2.0 * loss.Parameters, Count / 4.0);
        var covariance = new SquareMatrix(LawParameters.Count);
        for (var row = 0; row < LawParameters.Count; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var (a, b) = (bread.Row(row), bread.Row(column));
                covariance[row, column] = inflation * _scoreProducts.Form(a, b) + prior.Curvature.Form(a, b);
            }
        }

        return covariance;
    }
}
