using MathNet.Numerics;
using MathNet.Numerics.Interpolation;

namespace Rig.Tests.Models.Synthetic;

/// <summary>Intervals whose CV follows their mean, by the table of Goldberg, Smith and Fernández (1984).</summary>
internal static class CvStarIntervals
{
    private static readonly double[] MeansMs =
        [5, 5.5, 6, 6.5, 7, 7.5, 12.5, 17.5, 22.5, 27.5, 32.5, 37.5, 42.5, 47.5, 52.5];

    private static readonly IInterpolation Factor = Interpolate.Linear(
        MeansMs, [.36, .40, .46, .53, .55, .56, .84, 1.15, 1.49, 1.66, 1.68, 1.80, 1.82, 1.88, 1.93]);

    private static readonly IInterpolation Power = Interpolate.Linear(
        MeansMs, [.63, .66, .73, .79, .80, .81, .97, 1.02, 1.04, 1.01, .96, .93, .91, .90, .89]);

    /// <summary>Beyond the table the CV stays as it is at the nearer end.</summary>
    public static double Cv(double cvStar, double rateSps)
    {
        var meanMs = Math.Clamp(1000 / rateSps, MeansMs[0], MeansMs[^1]);
        return Factor.Interpolate(meanMs) * Math.Pow(cvStar, Power.Interpolate(meanMs));
    }

    public static IntervalLaw Gamma(double cvStar) => random => rateSps =>
    {
        var shape = Math.Pow(Cv(cvStar, rateSps), -2);
        return MathNet.Numerics.Distributions.Gamma.Sample(random, shape, shape);
    };
}
