using System.Runtime.CompilerServices;
using Rig.Models.Numerics;

namespace Rig.Models.Estimation;

/// <summary>A loss (minus the log likelihood) with its gradient and Gauss–Newton curvature in the <see cref="LawParameters"/>.</summary>
internal sealed class NormalEquations
{
    public double Loss { get; set; }

    public double[] Gradient { get; } = new double[LawParameters.Count];

    public SquareMatrix Curvature { get; } = new(LawParameters.Count);

    /// <summary>Adds observations as last evaluated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Observations data, IResidualLoss loss)
    {
        for (var i = 0; i < data.Count; i++)
        {
            Add(data.Jacobian(i), loss.At(data[i].Standardized).Unstandardized(data[i].Precision));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<double> jacobian, LossTerm term)
    {
        Loss += term.Loss;
        for (var p = 0; p < jacobian.Length; p++)
        {
            Gradient[p] += term.Slope * jacobian[p];
        }

        Curvature.AddOuter(term.Weight, jacobian);
    }

    /// <summary>The step toward the minimum, and the fall in loss that it promises.</summary>
    public (double[] Step, double Gain) Descend(double damping = 0)
    {
        var step = Curvature.Solve(Gradient, damping);
        var gain = 0.0;
        for (var p = 0; p < step.Length; p++)
        {
            gain += step[p] * Gradient[p] / 2;
            step[p] = -step[p];
        }

        return (step, gain);
    }
}
