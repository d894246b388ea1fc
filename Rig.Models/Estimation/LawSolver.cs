using Rig.Models.Geometry;

namespace Rig.Models.Estimation;

/// <summary>A local minimum of the loss.</summary>
internal sealed record Optimum(RateLaw Law, NormalEquations Equations)
{
    public double Loss => Equations.Loss;
}

/// <summary>Levenberg–Marquardt descent on the law, with each observation's centre and precision held.</summary>
internal sealed class LawSolver(Observations data, IResidualLoss loss)
{
    private const int MaxEvaluations = 40;
    private const double PinPrecision = 1e5;

    /// <param name="tolerance">Stops when a step promises less than this fall in loss.</param>
    /// <param name="pinNormal">Keeps the vector in the plane with this normal.</param>
    public Optimum Minimize(RateLaw start, double tolerance, Vec3? pinNormal = null)
    {
        var best = At(start, pinNormal);
        var damping = 0.0;
        for (var i = 0; i < MaxEvaluations && best.Equations.Descend().Gain > tolerance; i++)
        {
            var (step, gain) = best.Equations.Descend(damping);
            var trial = At(LawParameters.Moved(best.Law, step), pinNormal);
            if (!(trial.Loss < best.Loss) && gain > 10 * tolerance)
            {
                // f0, K and n trade along a curved valley. A straight step leaves its floor, and a second one returns to it.
                trial = At(LawParameters.Moved(trial.Law, trial.Equations.Descend(Math.Max(damping, 1e-3)).Step), pinNormal);
                i++;
            }

            if (trial.Loss < best.Loss)
            {
                (best, damping) = (trial, damping / 5);
            }
            else if (gain < tolerance)
            {
                break;
            }
            else
            {
                damping = Math.Max(10 * damping, 1e-4);
            }
        }

        return best;
    }

    /// <summary>The loss at a law, which the observations are left evaluated at.</summary>
    public Optimum At(RateLaw law, Vec3? pinNormal = null)
    {
        var equations = new NormalEquations();
        data.Evaluate(law);
        equations.Add(data, loss);
        LawParameters.AddPrior(law, equations);
        if (pinNormal is { } normal)
        {
            var (first, second) = law.Vector.Tangents();
            var z = PinPrecision * normal.Dot(law.Vector);
            equations.Add([PinPrecision * normal.Dot(first), PinPrecision * normal.Dot(second)], new LossTerm(z * z / 2, z, 1));
        }

        return new Optimum(law, equations);
    }
}
