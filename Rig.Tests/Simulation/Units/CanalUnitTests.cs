using Rig.Models.Geometry;
using Rig.Models.Intervals;
using Rig.Simulation.Units;

namespace Rig.Tests.Simulation.Units;

public class CanalUnitTests
{
    [Theory]
    [InlineData(0.005)]
    [InlineData(0.03)]
    [InlineData(0.3)]
    [InlineData(0.9)]
    public void At_rest_its_intervals_pass_a_KS_test_against_its_Exwald(double cv)
    {
        var (muMs, lambdaMs, tauMs) = ExwaldFamily.AtCv(cv);
        var law = new Exwald(muMs, lambdaMs, tauMs);

        var spikesS = Drive.Spikes(new UnitSettings { Kind = "canal", Cv = cv }.Create(1), 300, _ => default);

        AssertPassesKsTest(spikesS.Zip(spikesS.Skip(1), (from, to) => 1000 * (to - from)), law);
    }

    [Theory]
    [InlineData(0, 0, 50, 1.318)]
    [InlineData(0, 0, -50, 0.682)]
    [InlineData(50, 50, 0, 1)]
    [InlineData(0, 0, -500, 0)]
    public void A_steady_turn_changes_its_rate_only_about_its_axis(double x, double y, double z, double overRest)
    {
        var settings = new UnitSettings { Kind = "canal", Axis = new Vec3(0, 0, 2) };
        double Count(Vec3 turn) =>
            Drive.Spikes(settings.Create(1), 20, _ => default(HeadMotion) with { AngularVelocityDegPerS = turn }).Count;

        Assert.Equal(overRest, Count(new Vec3(x, y, z)) / Count(default), 0.01);
    }

    /// <summary>At the 1% level.</summary>
    internal static void AssertPassesKsTest(IEnumerable<double> intervalsMs, Exwald law)
    {
        var sorted = intervalsMs.Select(law.Cdf).Order().ToArray();
        var distance = sorted.Index()
            .Max(point => Math.Abs(point.Item - (point.Index + 0.5) / sorted.Length)) + 0.5 / sorted.Length;
        Assert.InRange(distance * Math.Sqrt(sorted.Length), 0, 1.63);
    }
}
