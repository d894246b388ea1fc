using MathNet.Numerics.Distributions;

namespace Rig.Simulation.Units;

/// <summary>Fires whenever the integral of a rate has used up one Exwald draw of mean 1.</summary>
internal sealed class ExwaldSpiker
{
    private readonly Func<double, Shape> _shapeAtRate;
    private readonly Random _random;
    private double _untilSpike;

    /// <summary>With the same CV at every rate.</summary>
    public ExwaldSpiker(double cv, Random random)
        : this(Always(Shape.Of(cv)), firstRateSps: 0, random)
    {
    }

    public ExwaldSpiker(Func<double, Shape> shapeAtRate, double firstRateSps, Random random)
    {
        _shapeAtRate = shapeAtRate;
        _random = random;
        _untilSpike = random.NextDouble() * Draw(firstRateSps);
    }

    public void Step(double rateSps, double startS, List<double> spikeTimesS)
    {
        var integral = Math.Max(rateSps, 0) * VirtualClock.StepS;
        for (; _untilSpike < integral; _untilSpike += Draw(rateSps))
        {
            spikeTimesS.Add(startS + _untilSpike / rateSps);
        }

        _untilSpike -= integral;
    }

    private static Func<double, Shape> Always(Shape shape) => _ => shape;

    private double Draw(double rateSps)
    {
        var shape = _shapeAtRate(rateSps);
        return InverseGaussian.Sample(_random, shape.Mu, shape.Lambda) + shape.Tau * _random.NextExponential();
    }

    /// <summary>An Exwald law of mean 1.</summary>
    public readonly record struct Shape(double Mu, double Lambda, double Tau)
    {
        public static Shape Of(double cv)
        {
            var (muMs, lambdaMs, tauMs) = ExwaldFamily.AtCv(cv);
            var meanMs = muMs + tauMs;
            return new Shape(muMs / meanMs, lambdaMs / meanMs, tauMs / meanMs);
        }
    }
}
