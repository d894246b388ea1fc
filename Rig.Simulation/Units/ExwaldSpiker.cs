using MathNet.Numerics.Distributions;

namespace Rig.Simulation.Units;

/// <summary>Fires whenever the integral of a rate has used up one Exwald draw of mean 1.</summary>
internal sealed class ExwaldSpiker
{
    private readonly Random _random;
    private readonly double _mu;
    private readonly double _lambda;
    private readonly double _tau;
    private double _untilSpike;

    public ExwaldSpiker(double cv, Random random)
    {
        var (muMs, lambdaMs, tauMs) = ExwaldFamily.AtCv(cv);
        var meanMs = muMs + tauMs;
        (_mu, _lambda, _tau, _random) = (muMs / meanMs, lambdaMs / meanMs, tauMs / meanMs, random);
        _untilSpike = random.NextDouble() * Draw();
    }

    public void Step(double rateSps, double startS, List<double> spikeTimesS)
    {
        var integral = Math.Max(rateSps, 0) * VirtualClock.StepS;
        for (; _untilSpike < integral; _untilSpike += Draw())
        {
            spikeTimesS.Add(startS + _untilSpike / rateSps);
        }

        _untilSpike -= integral;
    }

    private double Draw() => InverseGaussian.Sample(_random, _mu, _lambda) + _tau * _random.NextExponential();
}
