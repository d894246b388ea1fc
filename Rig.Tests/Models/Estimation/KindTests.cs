using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Simulation.Units;
using Rig.Tests.Models.Synthetic;

namespace Rig.Tests.Models.Estimation;

public class KindTests
{
    public static TheoryData<string> Protocols => [.. Plans.ByName.Keys];

    [Theory]
    [MemberData(nameof(Protocols))]
    public void Canal_units_never_get_a_vector_and_striolar_units_no_direction_without_a_warning(string protocol)
    {
        for (var seed = 0; seed < 6; seed++)
        {
            var settings = new UnitSettings { Kind = seed % 2 == 0 ? "canal" : "striolar", Cv = seed < 4 ? 0.03 : 0.2 };

            var estimate = VectorEstimator.Estimate(VirtualRecording.Of(settings, seed, Plans.ByName[protocol]));

            Assert.True(
                settings.Kind == "canal" ? estimate.Kind is null or FibreKind.Canal : estimate.Warnings.Count > 0);
        }
    }

    [Theory]
    [MemberData(nameof(Protocols))]
    public void Otolith_units_keep_their_law(string protocol)
    {
        for (var seed = 0; seed < 4; seed++)
        {
            var settings =
                new UnitSettings { Cv = seed < 2 ? 0.03 : 0.3, LeadS = seed % 2 * 0.3, F0Sps = seed == 0 ? 0 : null };

            var estimate = VectorEstimator.Estimate(VirtualRecording.Of(settings, seed, Plans.ByName[protocol]));

            Assert.False(estimate.LawRejected);
            Assert.Null(estimate.LostAtS);
        }
    }

    [Fact]
    public void A_canal_unit_gets_its_axis_and_no_vector()
    {
        var settings = new UnitSettings { Kind = "canal", Axis = new Vec3(0.6, 0.64, -0.48) };

        var estimate = VectorEstimator.Estimate(VirtualRecording.Of(settings, 1, Plans.ByName["sines at three poses"]));

        Assert.Equal(FibreKind.Canal, estimate.Kind);
        Assert.False(estimate.Identified);
        Assert.True(estimate.LawRejected);
        Assert.InRange(estimate.Axis!.Value.AngleToDeg(settings.Axis.Value), 0, estimate.AxisCone95Deg!.Value);
        Assert.InRange(estimate.AxisCone95Deg.Value, 0, 3);
        Assert.Empty(estimate.Warnings);
    }
}
