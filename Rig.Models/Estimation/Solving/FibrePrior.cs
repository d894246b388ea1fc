using Rig.Models.Estimation.Assumptions;
using Rig.Models.Estimation.Model;
using Rig.Models.Numerics;

namespace Rig.Models.Estimation.Solving;

/// <summary>What is believed of a model before any spike: a Gaussian in every <see cref="Parameter"/>.</summary>
/// <param name="share">Its probability among the priors that it is weighed against.</param>
internal sealed class FibrePrior(double[] mean, SquareMatrix precision, double share)
{
    private double? _logDeterminant;

    public SquareMatrix Precision => precision;

    public double Share => share;

    public double LogDeterminant => _logDeterminant ??= Precision.Factored().LogDeterminant;

    /// <summary>This prior, with another belief about the quadrature.</summary>
    public FibrePrior With(TuningPrior tuning)
    {
        var tuned = Precision.Scaled(1);
        for (var p = Parameter.FirstQuadrature; p < Parameter.Count; p++)
        {
            tuned[p, p] = Math.Pow(p < Parameter.FlatQuadrature ? tuning.RisingSd : tuning.FlatSd, -2);
        }

        return new FibrePrior(mean, tuned, Share * tuning.Share);
    }

    /// <summary>The prior's loss about a model. It favours no direction, and only keeps the turns finite.</summary>
    public NormalEquations EquationsAt(RateModel model)
    {
        var equations = new NormalEquations();
        Span<double> offset = stackalloc double[Parameter.Count];
        for (var p = 0; p < Parameter.Count; p++)
        {
            offset[p] = model.Values[p] - mean[p];
        }

        for (var p = 0; p < Parameter.Count; p++)
        {
            var pull = Precision.RowDot(p, offset);
            equations.Gradient[p] += pull;
            equations.Loss += pull * offset[p] / 2;
        }

        equations.Curvature.Add(1, Precision);
        return equations;
    }
}
