using Rig.Models.Geometry;

namespace Rig.Models.Estimation;

/// <summary>The six numbers that a fit adjusts: two turns of the vector along its tangents (radians), f0, K, ln n and the lead.</summary>
internal static class LawParameters
{
    public const int Count = 6;

    public const double TypicalN = 1.25;

    // The priors are several times wider than any published population. They only keep unconstrained parameters finite.
    private static ReadOnlySpan<double> PriorMean => [0, 0, 20, 75, 0.223, 0];

    private static ReadOnlySpan<double> PriorSd => [1, 1, 100, 200, 0.6, 0.5];

    public static RateLaw Typical(Vec3 vector) => new(vector, 15, 75, TypicalN, 0);

    public static RateLaw Moved(RateLaw law, ReadOnlySpan<double> step)
    {
        var (first, second) = law.Vector.Tangents();
        return new RateLaw(
            (law.Vector + step[0] * first + step[1] * second).Normalized(),
            law.F0Sps + step[2],
            Math.Max(law.KSps + step[3], law.KSps / 8),
            Math.Clamp(law.N * Math.Exp(step[4]), 0.05, 50),
            law.LeadS + step[5]);
    }

    /// <summary>Adds the priors to a fit's equations.</summary>
    public static void AddPrior(RateLaw law, NormalEquations equations)
    {
        ReadOnlySpan<double> values = [0, 0, law.F0Sps, law.KSps, Math.Log(law.N), law.LeadS];
        for (var p = 0; p < Count; p++)
        {
            var z = (values[p] - PriorMean[p]) / PriorSd[p];
            equations.Loss += z * z / 2;
            equations.Gradient[p] += z / PriorSd[p];
            equations.Curvature[p, p] += 1 / (PriorSd[p] * PriorSd[p]);
        }
    }
}
