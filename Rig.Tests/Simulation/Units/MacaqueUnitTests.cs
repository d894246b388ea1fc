using System.Numerics;
using MathNet.Numerics.Statistics;
using Rig.Models.Geometry;
using Rig.Simulation.Units;
using Rig.Tests.Models.Synthetic;

namespace Rig.Tests.Simulation.Units;

public class MacaqueUnitTests
{
    private static readonly Vec3 Nose = new(1, 0, 0);
    private static readonly Vec3 Level = new(0, 0, -1);

    // The otolith rows are the published table. The canal rows are its transfer function, worked out apart.
    [Theory]
    [InlineData("otolith", Likeness.MacaqueRegular, 0.5, 63, 7)]
    [InlineData("otolith", Likeness.MacaqueRegular, 2, 68, 10)]
    [InlineData("otolith", Likeness.MacaqueIrregular, 0.5, 160, 29)]
    [InlineData("otolith", Likeness.MacaqueIrregular, 2, 238, 32)]
    [InlineData("canal", Likeness.MacaqueRegular, 0.5, 0.437, 5.9)]
    [InlineData("canal", Likeness.MacaqueRegular, 2, 0.447, 11.3)]
    [InlineData("canal", Likeness.MacaqueIrregular, 0.5, 0.543, 8.5)]
    [InlineData("canal", Likeness.MacaqueIrregular, 2, 0.579, 21.0)]
    public void A_macaque_units_spikes_have_the_published_gain_and_lead(
        string kind, Likeness like, double hz, double gain, double leadDeg)
    {
        var amplitude = 40 / gain;
        var unit = new UnitSettings { Kind = kind, Like = like, Vector = Nose, Axis = Nose, Cv = 0.02 }.Create(1);
        var spikesS = Drive.Spikes(unit, 60, timeS => Along(amplitude * Math.Cos(2 * Math.PI * hz * timeS)));

        var response = spikesS.Where(timeS => timeS >= 20)
            .Aggregate(
                Complex.Zero, (sum, timeS) => sum + Complex.FromPolarCoordinates(2.0 / 40, -2 * Math.PI * hz * timeS));
        Assert.Equal(gain, response.Magnitude / amplitude, 0.02 * gain);
        Assert.Equal(leadDeg, double.RadiansToDegrees(response.Phase), 1.5);
    }

    [Theory]
    [InlineData("regular otolith, macaque")]
    [InlineData("irregular otolith, macaque")]
    [InlineData("regular canal, macaque")]
    [InlineData("irregular canal, macaque")]
    public void In_slow_sweeps_a_macaque_unit_has_the_rate_of_the_independent_generator(string name)
    {
        var family = FibreFamily.Named(name);
        var isCanal = family.Kind == SyntheticKind.Canal;
        var fibre = family.Draw(0) with
        {
            Direction = isCanal ? new Vec3(0, 1, 0) : Nose,
            RestSps = 500,
            Path = TiltPath.PitchSweep,
        };
        var expected = fibre.RateSps();
        var chain = isCanal ? MacaqueDynamics.Canal(family.Regular) : MacaqueDynamics.Otolith(family.Regular);
        chain.Step(0);
        for (var ms = 1; ms < 35_000; ms++)
        {
            var changeSps = chain.Step(isCanal ? 10 : Math.Sin(double.DegreesToRadians(ms / 100.0)));
            if (ms % 1000 == 0)
            {
                Assert.Equal(expected(ms / 1000.0) - 500, changeSps, isCanal ? 0.01 : 0.5);
            }
        }
    }

    [Theory]
    [InlineData("otolith", Likeness.MacaqueRegular, 0.04)]
    [InlineData("otolith", Likeness.MacaqueIrregular, 0.35)]
    [InlineData("canal", Likeness.MacaqueIrregular, 0.35)]
    public void With_the_head_level_a_macaque_unit_fires_near_80_a_second_with_its_cv_star(
        string kind, Likeness like, double cvStar)
    {
        var unit = new UnitSettings { Kind = kind, Like = like }.Create(3);
        var (rateSps, cv) = Firing(unit, Level);

        Assert.InRange(rateSps, 75, 85);
        Assert.Equal((double)unit.Truth["rest_sps"]!, rateSps, 1.0);
        Assert.Equal(1, cv / CvStarIntervals.Cv(cvStar, rateSps), 0.05);
    }

    [Fact]
    public void In_a_held_tilt_a_macaque_unit_keeps_some_response_and_its_cv_follows_its_rate()
    {
        var unit = new UnitSettings { Like = Likeness.MacaqueRegular, Vector = Nose, Cv = 0.08 }.Create(3);
        var (rateSps, cv) = Firing(unit, -Nose);

        Assert.Equal(59.01 * Math.Pow(2 * Math.PI * 0.002, 0.0643), (double)unit.Truth["rest_sps"]! - rateSps, 0.5);
        Assert.Equal(1, cv / CvStarIntervals.Cv(0.08, rateSps), 0.07);
        Assert.True(cv > 0.11);
    }

    [Fact]
    public void A_unit_that_is_no_afferent_cannot_be_made_like_a_macaques() =>
        Assert.Throws<InvalidOperationException>(() =>
            new UnitSettings { Kind = "nucleus", Like = Likeness.MacaqueRegular }.Create(0));

    private static HeadMotion Along(double size) => new(Level, Level + size * Nose, default, size * Nose, default);

    private static (double RateSps, double Cv) Firing(IVirtualUnit unit, Vec3 gravity)
    {
        var spikesS = Drive.Spikes(unit, 100, _ => new HeadMotion(gravity, gravity, default, default, default));
        var (meanS, spreadS) = spikesS.Zip(spikesS.Skip(1), (first, second) => second - first).MeanStandardDeviation();
        return (1 / meanS, spreadS / meanS);
    }
}
