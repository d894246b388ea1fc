using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Rig.Models.Intervals;
using Rig.Simulation;

namespace Rig.Tests.Models.Intervals;

public class LawRankingTests
{
    private static readonly Dictionary<string, (Func<Random, double> Draw, Func<double, double> Density)> Truths = new()
    {
        ["weibull"] = (random => Weibull.Sample(random, 3, 15), t => Weibull.PDF(3, 15, t)),
        ["log_normal"] = (random => LogNormal.Sample(random, 2.5, 0.6), t => LogNormal.PDF(2.5, 0.6, t)),
        ["erlang"] = (random => Gamma.Sample(random, 4, 0.3), t => Gamma.PDF(4, 0.3, t)),
        ["wald"] = (random => InverseGaussian.Sample(random, 12, 30), t => InverseGaussian.PDF(12, 30, t)),
        ["birnbaum_saunders"] = (DrawDamage, Damage),
        ["shifted_erlang"] = (random => 6 + Gamma.Sample(random, 3, 0.5), t => Gamma.PDF(3, 0.5, t - 6)),
        ["shifted_wald"] = (random => 5 + InverseGaussian.Sample(random, 6, 9), t => InverseGaussian.PDF(6, 9, t - 5)),
        ["shifted_birnbaum_saunders"] = (random => 4 + DrawDamage(random), t => Damage(t - 4)),
        ["ex_erlang"] = (
            random => Gamma.Sample(random, 30, 3) + 4 * random.NextExponential(),
            t => Convolved(u => Gamma.PDF(30, 3, u), 4, t)),
        ["ex_birnbaum_saunders"] = (
            random => DrawDamage(random) + 20 * random.NextExponential(),
            t => Convolved(Damage, 20, t)),
        ["ex_gaussian"] = (
            random => Normal.Sample(random, 12, 1.5) + 2 * random.NextExponential(),
            t => Convolved(u => Normal.PDF(12, 1.5, u), 2, t)),
        ["exwald"] = (
            random => InverseGaussian.Sample(random, 12, 300) + 5 * random.NextExponential(),
            t => Convolved(u => InverseGaussian.PDF(12, 300, u), 5, t)),
    };

    public static TheoryData<string> Names => [.. Truths.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_law_fits_its_own_record_a_little_better_than_the_truth(string name)
    {
        var intervalsMs = Records.Draw(Truths[name].Draw, 600, seed: 1);
        var laws = IntervalAnalysis.Of(intervalsMs, rankLaws: true).Laws;
        var own = laws.Single(law => law.Name == name);

        Assert.InRange(own.LogLikelihood - intervalsMs.Sum(t => Math.Log(Truths[name].Density(t))), 0, 7);
        Assert.Equal(Truths.Keys.Order(), laws.Select(law => law.Name).Order());
        Assert.Equal((laws.Max(law => law.LogLikelihood) - own.LogLikelihood) / 600 / Math.Log(2), own.KlBits, 1e-12);
        var parameters = name[..2] is "ex" or "sh" ? 3 : 2;
        Assert.Equal(2 * parameters - 2 * own.LogLikelihood, own.Aic);
    }

    [Theory]
    [InlineData(0.2, 9.0)]
    [InlineData(1.0, 10.0)]
    [InlineData(2.0, 40.0)]
    [InlineData(30.0, 6.0)]
    [InlineData(30.0, 50.0)]
    public void Convolved_densities_match_quadrature(double tauMs, double t)
    {
        Assert.Equal(
            Math.Log(Convolved(u => Gamma.PDF(10, 1, u), tauMs, t)),
            ExponentialDensities.Gamma(10, 10, tauMs).LogDensity(t),
            1e-8);
        Assert.Equal(
            Math.Log(Convolved(Damage, tauMs, t)),
            ExponentialDensities.BirnbaumSaunders(0.5, 10, tauMs).LogDensity(t),
            1e-8);
        Assert.Equal(
            Math.Log(Convolved(u => Normal.PDF(10, 1, u), tauMs, t)),
            ExponentialDensities.Gaussian(10, 1, tauMs).LogDensity(t),
            1e-8);
    }

    [Fact(Explicit = true)]
    public void On_afferent_records_the_three_laws_with_a_skewed_part_and_an_exponential_lead()
    {
        var standings = LawRanking.Overall(
            Records.Afferents(30).Select(record => IntervalAnalysis.Of(record.IntervalsMs, rankLaws: true)).ToList());

        Assert.Equal(
            ["ex_birnbaum_saunders", "ex_erlang", "exwald"], standings.Take(3).Select(law => law.Name).Order());
        Assert.Equal("weibull", standings[^1].Name);
    }

    // The Birnbaum–Saunders law with shape 0.5 and scale 10.
    private static double DrawDamage(Random random) => 10 * Math.Exp(2 * Math.Asinh(0.25 * random.NextGaussian()));

    private static double Damage(double t) =>
        Normal.PDF(0, 0.5, Math.Sqrt(t / 10) - Math.Sqrt(10 / t)) * (Math.Sqrt(t / 10) + Math.Sqrt(10 / t)) / (2 * t);

    private static double Convolved(Func<double, double> density, double tauMs, double t) =>
        Integrate.GaussLegendre(u => density(u) * Math.Exp((u - t) / tauMs) / tauMs, 0, t, 256);
}
