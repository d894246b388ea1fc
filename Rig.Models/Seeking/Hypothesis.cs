using System.Runtime.CompilerServices;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Numerics;

namespace Rig.Models.Seeking;

/// <summary>A law that the unit may obey, and what time spent under a stimulus would teach if it did.</summary>
internal sealed class Hypothesis(RateLaw law, IntervalScatter scatter, double informationPerInterval)
{
    /// <summary>A plan must not lean on a null so deep that it would hardly yield an interval.</summary>
    private const double SlowSps = 3;

    private const double UncertainFromDeg = 8;

    private static readonly IntervalScatter Regular = new(0.05, 0, 0);
    private static readonly Vec3[] Tetrahedron = [new(1, 1, 1), new(1, -1, -1), new(-1, 1, -1), new(-1, -1, 1)];

    private readonly LawGradient _gradient = new(law);

    /// <summary>The best fit first, then its rivals and, while its cone is wide, points around it. With no useful fit, directions all round.</summary>
    public static Hypothesis[] From(LawFit? fit)
    {
        var (scatter, information) = (fit?.Noise?.Scatter ?? Regular, fit?.Noise?.Loss.Information ?? 1);
        if (fit is not { Tuned: true })
        {
            return [.. Tetrahedron.Select(corner => new Hypothesis(LawParameters.Typical(corner.Normalized()), scatter, information))];
        }

        List<RateLaw> laws = [fit.Law, .. fit.Rivals.Take(2)];
        if (fit.ConeDeg > UncertainFromDeg)
        {
            var (major, _, angle) = Cone.Ellipse(fit.Covariance);
            var (turn, (sin, cos)) = (Math.Min(Math.Sqrt(major), 0.7), Math.SinCos(angle));
            laws.Add(LawParameters.Moved(fit.Law, [turn * cos, turn * sin, 0, 0, 0, 0]));
            laws.Add(LawParameters.Moved(fit.Law, [-turn * cos, -turn * sin, 0, 0, 0, 0]));
        }

        return [.. laws.Select(law => new Hypothesis(law, scatter, information))];
    }

    /// <summary>What is known before any spike.</summary>
    public SquareMatrix Prior()
    {
        var equations = new NormalEquations();
        LawParameters.AddPrior(law, equations);
        return equations.Curvature;
    }

    /// <summary>Adds the Fisher information of some seconds under a stimulus.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Learn(SquareMatrix information, in Stimulus stimulus, double seconds)
    {
        Span<double> jacobian = stackalloc double[LawParameters.Count];
        var rateSps = _gradient.Accumulate(stimulus.FeltG, stimulus.FeltRateGPerS, 1, jacobian);
        var scale = 1 / Math.Max(rateSps, SlowSps);
        for (var p = 0; p < jacobian.Length; p++)
        {
            jacobian[p] *= scale;
        }

        information.AddOuter(seconds * rateSps * informationPerInterval / scatter.Variance(1 / scale, jacobian), jacobian);
    }
}
