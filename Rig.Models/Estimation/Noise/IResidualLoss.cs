using Rig.Models.Estimation.Assumptions;

namespace Rig.Models.Estimation.Noise;

/// <summary>The cost of one residual, its derivative, and the curvature that a Newton step should assume.</summary>
internal readonly record struct LossTerm(double Loss, double Slope, double Weight)
{
    /// <summary>The same with respect to the residual itself, before it was multiplied by its precision.</summary>
    public LossTerm Unstandardized(double precision) => new(Loss, Slope * precision, Weight * precision * precision);
}

/// <summary>Minus the log density of a standardized residual.</summary>
internal interface IResidualLoss
{
    LossTerm At(double z);
}

internal sealed class SquaredLoss : IResidualLoss
{
    public static SquaredLoss Instance { get; } = new();

    public LossTerm At(double z) => new(z * z / 2, z, 1);
}

/// <summary>Student's t, whose few degrees of freedom forgive outliers.</summary>
internal sealed class StudentLoss(double freedom) : IResidualLoss
{
    public static StudentLoss Robust { get; } = new(NoisePrior.StudentFreedom);

    public LossTerm At(double z)
    {
        var weight = (freedom + 1) / (freedom + z * z);
        return new LossTerm((freedom + 1) / 2 * Math.Log(1 + z * z / freedom), weight * z, weight);
    }
}
