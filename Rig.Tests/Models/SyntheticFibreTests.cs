using System.Numerics;
using Rig.Models.Geometry;
using Rig.Tests.Models.Synthetic;

namespace Rig.Tests.Models;

/// <summary>The generator is the yardstick, so it is itself held to closed forms and the published table.</summary>
public class SyntheticFibreTests
{
    [Theory]
    [InlineData("regular otolith, macaque", 0.5, 63, 7)]
    [InlineData("regular otolith, macaque", 2, 68, 10)]
    [InlineData("irregular otolith, macaque", 0.5, 160, 29)]
    [InlineData("irregular otolith, macaque", 2, 238, 32)]
    public void Generated_macaque_otoliths_have_the_published_gain_and_lead(
        string family, double hz, double gain, double leadDeg)
    {
        var fibre = FibreFamily.Named(family).Draw(0);

        Assert.Equal(gain, fibre.GainAt(hz), 0.01 * gain);
        Assert.Equal(leadDeg, fibre.PhaseDegAt(hz), 0.6);
    }

    [Fact]
    public void Every_cosine_tuned_family_has_the_gain_and_phase_that_it_claims()
    {
        const double Hz = 1;
        const double SwingDeg = 0.5;
        foreach (var family in FibreFamily.All.Where(family => family.IsCosineTuned))
        {
            // Rolling the left ear down sends gravity toward +y, and turns the head about −x.
            var otolith = family.Kind == SyntheticKind.Otolith;
            var drawn = family.Draw(1);
            var fibre = drawn with { Path = Tours.Sine(0, SwingDeg, Hz, 20) };
            var stimulus = otolith
                ? new Complex(0, -double.DegreesToRadians(SwingDeg) * fibre.Direction.Y)
                : -2 * Math.PI * Hz * SwingDeg * fibre.Direction.X;
            var rate = fibre.RateSps();
            var response = Enumerable.Range(1000, 1000).Select(i => i / 100.0)
                .Aggregate(
                    Complex.Zero, (sum, t) => sum + Complex.FromPolarCoordinates(rate(t) / 500, -2 * Math.PI * Hz * t));

            Assert.Equal(1, (response / stimulus).Magnitude / fibre.GainAt(Hz), 0.01);
            Assert.Equal(fibre.PhaseDegAt(Hz), double.RadiansToDegrees((response / stimulus).Phase), 0.5);
        }
    }

    [Fact]
    public void A_generated_canal_forgets_a_steady_turn_with_its_time_constant()
    {
        var fibre = FibreFamily.Named("regular canal, macaque").Draw(0) with { Direction = new Vec3(0, 1, 0) };
        var rate = fibre.RateSps();

        Assert.Equal(10 * 0.437 * Math.Exp(-1), rate(5.7) - fibre.RestSps, 0.02);
        Assert.Equal(10 * 0.437 * Math.Exp(-5), rate(28.5) - fibre.RestSps, 0.002);
    }

    [Fact]
    public void A_generated_fibre_at_rest_has_its_stated_rate_and_the_cv_for_that_rate()
    {
        var fibre = FibreFamily.Named("irregular otolith, macaque").Draw(0);
        var timesS = (fibre with { Path = TiltPath.Still(80), RestSps = 80, CvStar = 0.3 }).AsUnit().SpikeTimesS();
        var intervalsS = timesS.Zip(timesS.Skip(1), (first, second) => second - first).ToArray();

        Assert.Equal(0.0125, intervalsS.Average(), 0.0002);
        var cv = MathNet.Numerics.Statistics.Statistics.StandardDeviation(intervalsS) / 0.0125;
        Assert.Equal(0.84 * Math.Pow(0.3, 0.97), cv, 0.01);
    }

    [Fact]
    public void Generated_untuned_trains_fire_throughout_the_tour()
    {
        Assert.Equal(22, Tours.Fast.DurationS, 1e-9);
        Assert.All(
            UntunedFamily.All, family => Assert.InRange(family.Draw(2, Tours.Fast).SpikeTimesS().Count, 50, 6000));
    }
}
