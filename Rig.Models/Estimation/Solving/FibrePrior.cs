using Rig.Models.Estimation.Model;
using Rig.Models.Numerics;

namespace Rig.Models.Estimation.Solving;

/// <summary>What is believed of a model before any spike: a Gaussian in every <see cref="Parameter"/>.</summary>
/// <param name="Share">Its probability among the priors that it is weighed against.</param>
internal sealed record FibrePrior(double[] Mean, SquareMatrix Precision, double Share)
{
    public double LogDeterminant { get; } = Precision.Factored().LogDeterminant;

    /// <summary>The prior's loss about a model. It favours no direction, and only keeps the turns finite.</summary>
    public NormalEquations EquationsAt(RateModel model)
    {
        var equations = new NormalEquations();
        Span<double> offset = stackalloc double[Parameter.Count];
        for (var p = 0; p < Parameter.Count; p++)
        {
            offset[p] = model.Values[p] - Mean[p];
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
