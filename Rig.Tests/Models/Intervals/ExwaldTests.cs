using Rig.Models.Geometry;
using Rig.Models.Intervals;
using Rig.Models.Recordings;
using Rig.Simulation;
using Rig.Simulation.Units;

namespace Rig.Tests.Models.Intervals;

public class ExwaldTests
{
    [Fact]
    public void The_density_and_cdf_match_forty_digit_quadrature()
    {
        var rows = Records.Rows(Repository.Fixture("exwald-reference.csv"))
            .Select(row => row.Select(Records.Number).ToArray())
            .ToList();

        Assert.Equal(66, rows.Count);
        Assert.All(rows, row =>
        {
            var law = new Exwald(row[1], row[2], row[3]);
            Assert.Equal(row[4], law.LogDensity(row[0]), 1e-9 * Math.Max(1, Math.Abs(row[4])));
            Assert.Equal(row[5], law.Cdf(row[0]), 1e-9);
        });
    }

    [Fact]
    public void An_infinite_lambda_gives_a_delayed_exponential()
    {
        var law = new Exwald(10, double.PositiveInfinity, 4);

        Assert.Equal((double.NegativeInfinity, 0), (law.LogDensity(9.99), law.Cdf(9.99)));
        Assert.Equal(-Math.Log(4), law.LogDensity(10), 1e-15);
        Assert.Equal(1 - Math.Exp(-2), law.Cdf(18), 1e-15);
        Assert.Equal(law.LogDensity(18), (law with { LambdaMs = 1e14 }).LogDensity(18), 1e-9);
    }

    [Theory]
    [InlineData(2.0)]
    [InlineData(5.0)]
    [InlineData(30.0)]
    public void A_tau_of_zero_gives_the_Wald(double intervalMs)
    {
        var (law, wald) = (new Exwald(5, 10, 0), new MathNet.Numerics.Distributions.InverseGaussian(5, 10));

        Assert.Equal(wald.DensityLn(intervalMs), law.LogDensity(intervalMs), 1e-12);
        Assert.Equal(wald.CumulativeDistribution(intervalMs), law.Cdf(intervalMs), 1e-12);
        Assert.Equal(law.LogDensity(intervalMs), (law with { TauMs = 1e-10 }).LogDensity(intervalMs), 1e-9);
    }

    [Fact]
    public void The_density_is_continuous_where_its_two_forms_meet() =>
        Assert.Equal(new Exwald(4, 32, 1 - 1e-10).LogDensity(6), new Exwald(4, 32, 1).LogDensity(6), 1e-9);

    [Theory]
    [InlineData(0.03)]
    [InlineData(0.3)]
    [InlineData(0.8)]
    public void A_virtual_unit_at_rest_passes_a_KS_test_against_its_law(double cv)
    {
        var unit =
            new UnitSettings { Vector = new Vec3(0, 1, 0), F0Sps = 20, KSps = 60, N = 1, Cv = cv }.Create(seed: 1);
        var (timesS, level) = (new List<double>(), Kinematics.Head(Pose.Level, default, default, 0, HeadMount.Aligned));
        for (var step = 0; step * VirtualClock.StepS < 100; step++)
        {
            unit.Step(level, step * VirtualClock.StepS, timesS);
        }

        // Level, the shear is 0 and the rate is 50 spikes/s.
        var (muMs, lambdaMs, tauMs) = ExwaldFamily.AtCv(cv);
        var scale = 20 / (muMs + tauMs);
        var law = new Exwald(scale * muMs, scale * lambdaMs, scale * tauMs);
        var shares = SpikeTrain.FromTimes(timesS).IntervalsMs().Order().Select(law.Cdf).ToList();
        var distance =
            shares.Select((share, i) => Math.Max(share - (double)i / shares.Count, (i + 1.0) / shares.Count - share))
            .Max();

        Assert.InRange(shares.Count, 4800, 5200);
        Assert.InRange(distance * Math.Sqrt(shares.Count), 0, 1.63);
    }
}
