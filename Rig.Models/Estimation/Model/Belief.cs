using Rig.Models.Numerics;

namespace Rig.Models.Estimation.Model;

/// <summary>A model with the covariance of its <see cref="Parameter"/>s.</summary>
internal sealed record Belief(RateModel Model, SquareMatrix Covariance)
{
    public const double Deviations95 = 1.96;

    /// <summary>The derivatives of any quantity of the model, by differences.</summary>
    public double[] Gradient(Func<RateModel, double> quantity)
    {
        // Far above the rounding of the filters' gains, and far below anything that bends.
        const double ShareOfSd = 0.01;
        var gradient = new double[Parameter.Count];
        for (var p = 0; p < Parameter.Count; p++)
        {
            var change = ShareOfSd * Math.Sqrt(Covariance[p, p]) + 1e-12;
            gradient[p] = (quantity(Model.Moved(p, change)) - quantity(Model.Moved(p, -change))) / (2 * change);
        }

        return gradient;
    }

    public double Sd(Func<RateModel, double> quantity)
    {
        var gradient = Gradient(quantity);
        return Math.Sqrt(Math.Max(0, Covariance.Form(gradient, gradient)));
    }

    /// <summary>
    /// A quantity's 95% interval, from its values at both ends of the line along which it is least certain.
    /// </summary>
    public (double Low, double High) Range(Func<RateModel, double> quantity)
    {
        var gradient = Gradient(quantity);
        var reach = Deviations95 / Math.Sqrt(Covariance.Form(gradient, gradient) + 1e-300);
        var step = Enumerable.Range(0, Parameter.Count).Select(p => reach * Covariance.RowDot(p, gradient)).ToArray();
        double[] values =
            [quantity(Model), quantity(Model.Moved(step)), quantity(Model.Moved([.. step.Select(x => -x)]))];
        return (values.Min(), values.Max());
    }
}
