using System.Runtime.CompilerServices;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Noise;
using Rig.Models.Numerics;

namespace Rig.Models.Estimation.Solving;

/// <summary>
/// A loss (minus the log likelihood) with its gradient and Gauss–Newton curvature in every <see cref="Parameter"/>.
/// </summary>
internal sealed class NormalEquations
{
    public double Loss { get; set; }

    public double[] Gradient { get; } = new double[Parameter.Count];

    public SquareMatrix Curvature { get; } = new(Parameter.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> jacobian, LossTerm term)
    {
        Loss += term.Loss;
        for (var p = 0; p < jacobian.Length; p++)
        {
            Gradient[p] += term.Slope * jacobian[p];
        }

        Curvature.AddOuter(term.Weight, jacobian);
    }

    public void Add(double factor, NormalEquations other)
    {
        Loss += factor * other.Loss;
        for (var p = 0; p < Parameter.Count; p++)
        {
            Gradient[p] += factor * other.Gradient[p];
        }

        Curvature.Add(factor, other.Curvature);
    }

    public void Clear()
    {
        Loss = 0;
        Array.Clear(Gradient);
        Curvature.Clear();
    }

    /// <summary>The step toward the minimum, and the fall in loss that it promises.</summary>
    public (double[] Step, double Gain) Descend(double damping = 0) => Descend(Curvature.Factored(damping));

    public (double[] Step, double Gain) Descend(Cholesky curvature)
    {
        var step = curvature.Solve(Gradient);
        var gain = 0.0;
        for (var p = 0; p < step.Length; p++)
        {
            gain += step[p] * Gradient[p] / 2;
            step[p] = -step[p];
        }

        return (step, gain);
    }

    /// <summary>The loss after a step, were it quadratic.</summary>
    public double LossAfter(double[] step)
    {
        var loss = Loss + Curvature.Form(step, step) / 2;
        for (var p = 0; p < step.Length; p++)
        {
            loss += Gradient[p] * step[p];
        }

        return loss;
    }
}
