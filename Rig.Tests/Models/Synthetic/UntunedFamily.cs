using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using Rig.Models.Geometry;

namespace Rig.Tests.Models.Synthetic;

/// <summary>Trains that never felt the motion, at 10–100 spikes/s. Any direction found in one is false.</summary>
/// <param name="WanderSd">The standard deviation of the log of the rate.</param>
/// <param name="WanderS">Its time constant.</param>
internal sealed record UntunedFamily(string Name, IntervalLaw Intervals, double WanderSd = 0, double WanderS = 1)
{
    private const double KnotS = 0.1;

    public static IReadOnlyList<UntunedFamily> All { get; } =
    [
        new("regular", GammaLaw(0.04)),
        new("Poisson", GammaLaw(1)),
        new("gamma, CV 2", GammaLaw(2)),
        new("gamma, CV 3", GammaLaw(3)),
        new("log-normal, CV 3", IntervalLaws.Correlated(Math.Sqrt(Math.Log(10)), 0)),
        new("log-normal, CV 1.3, serial correlation 0.8", IntervalLaws.Correlated(1, 0.8)),
        new("bursts of 5", Bursts(5)),
        new("bursts of 30", Bursts(30)),
        new("regular, wandering 5% over 3 s", GammaLaw(0.04), 0.05, 3),
        new("regular, wandering 5% over 20 s", GammaLaw(0.04), 0.05, 20),
        new("regular, wandering 20% over 120 s", GammaLaw(0.04), 0.2, 120),
        new("irregular, wandering 30% over 2 s", GammaLaw(0.4), 0.3, 2),
        new("irregular, wandering 30% over 10 s", GammaLaw(0.4), 0.3, 10),
        new("irregular, wandering 30% over 60 s", GammaLaw(0.4), 0.3, 60),
        new("bursts of 5, wandering 60% over 5 s", Bursts(5), 0.6, 5),
        new("CV 2, wandering 60% over 30 s", GammaLaw(2), 0.6, 30),
    ];

    public static UntunedFamily Named(string name) => All.Single(family => family.Name == name);

    /// <summary>The unit's vector means nothing.</summary>
    public SyntheticUnit Draw(int seed, TiltPath path)
    {
        var random = new MersenneTwister(~seed, threadSafe: false);
        var rateSps = 10 * Math.Pow(10, random.NextDouble());
        var kept = Math.Exp(-KnotS / WanderS);
        var knots = new double[(int)(path.DurationS / KnotS) + 2];
        knots[0] = Normal.Sample(random, 0, WanderSd);
        for (var i = 1; i < knots.Length; i++)
        {
            knots[i] = Normal.Sample(random, kept * knots[i - 1], WanderSd * Math.Sqrt(1 - kept * kept));
        }

        return new SyntheticUnit(seed, new Vec3(1, 0, 0), rateSps, KSps: 0, N: 1)
        {
            Path = path,
            Intervals = Intervals,
            Gain = timeS => Math.Exp(knots[(int)(timeS / KnotS)]),
        };
    }

    private static IntervalLaw GammaLaw(double cv) => random => _ => Gamma.Sample(random, 1 / (cv * cv), 1 / (cv * cv));

    /// <summary>Runs of short intervals, of a mean length in spikes, between exponential pauses.</summary>
    private static IntervalLaw Bursts(double spikes) => random => _ =>
    {
        var within = spikes > 10 ? 0.6 : 0.15;
        var pause = spikes - (spikes - 1) * within;
        return random.NextDouble() < 1 / spikes
            ? Exponential.Sample(random, 1 / pause)
            : Gamma.Sample(random, 9, 9 / within);
    };
}
