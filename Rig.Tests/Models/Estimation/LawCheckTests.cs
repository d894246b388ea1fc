using Rig.Models.Estimation;
using Rig.Simulation.Units;
using Rig.Tests.Models.Synthetic;

namespace Rig.Tests.Models.Estimation;

public class LawCheckTests
{
    public static TheoryData<string> Protocols => [.. Plans.ByName.Keys];

    [Theory]
    [MemberData(nameof(Protocols))]
    public void Canal_and_striolar_units_never_get_a_vector_without_a_warning(string protocol)
    {
        for (var seed = 0; seed < 6; seed++)
        {
            var settings = new UnitSettings { Kind = seed % 2 == 0 ? "canal" : "striolar", Cv = seed < 4 ? 0.03 : 0.2 };

            Assert.NotEmpty(VectorEstimator.Estimate(VirtualRecording.Of(settings, seed, Plans.ByName[protocol])).Warnings);
        }
    }

    [Theory]
    [MemberData(nameof(Protocols))]
    public void Otolith_units_keep_their_law(string protocol)
    {
        for (var seed = 0; seed < 4; seed++)
        {
            var settings = new UnitSettings { Cv = seed < 2 ? 0.03 : 0.3, LeadS = seed % 2 * 0.3, F0Sps = seed == 0 ? 0 : null };

            var estimate = VectorEstimator.Estimate(VirtualRecording.Of(settings, seed, Plans.ByName[protocol]));

            Assert.False(estimate.LawRejected);
            Assert.Null(estimate.LostAtS);
        }
    }

    [Fact]
    public void A_canal_unit_is_said_to_follow_angular_velocity()
    {
        var estimate = VectorEstimator.Estimate(VirtualRecording.Of(new UnitSettings { Kind = "canal" }, 1, Plans.ByName["sines at three poses"]));

        Assert.True(estimate.LawRejected);
        Assert.Contains(estimate.Warnings, warning => warning.Contains("angular velocity"));
    }
}
