using Rig.Models.Geometry;
using Rig.Models.Health;
using Rig.Tests.Models.Synthetic;

namespace Rig.Tests.Models.Health;

public class UnitHealthTests
{
    private const double RefitS = 4;

    private static readonly SyntheticUnit Fast =
        SyntheticUnit.Draw(1) with { Path = TiltPath.TwoSweeps(20), PositionHz = 50 };

    [Theory]
    [InlineData(0.03, 1, 28)]
    [InlineData(0.3, 1, 28)]
    [InlineData(0.03, 6, 0, Explicit = true)]
    [InlineData(0.3, 6, 0, Explicit = true)]
    public void A_unit_lost_halfway_through_two_sweeps_is_flagged_within_two_seconds(
        double cv, int seeds, double firstFitS)
    {
        foreach (var seed in Enumerable.Range(0, seeds))
        {
            var unit = SyntheticUnit.Draw(seed) with
            {
                Intervals = IntervalLaws.Exwald(cv),
                LostAtS = 35 + seed,
                PositionHz = 50,
            };

            var change = Assert.Single(HealthReplay.Changes(unit, RefitS, firstFitS, untilS: unit.LostAtS + 5));

            Assert.Equal(HealthChange.Silent, change.Cause);
            Assert.InRange(change.TimeS - unit.LostAtS, 0, 2);
        }
    }

    [Theory]
    [InlineData(0.03)]
    [InlineData(0.3)]
    public void A_loss_is_flagged_within_two_seconds_even_at_five_spikes_a_second(double cv)
    {
        var path = TiltPath.Through(25, 1, (90, 0), (0, 90), (0, -90)).Then(new TiltPath(20, _ => (0, -90)));
        var unit = new SyntheticUnit(1, new Vec3(0, 1, 0), F0Sps: 5.1, KSps: 80, N: 1.3)
        {
            Path = path,
            LostAtS = 30,
            Intervals = IntervalLaws.Exwald(cv),
        };

        Assert.InRange(Assert.Single(HealthReplay.Changes(unit, RefitS, firstFitS: 24, untilS: 35)).TimeS, 30, 32);
    }

    [Fact]
    public void Stray_triggers_do_not_hide_a_loss()
    {
        var first = HealthReplay.Changes(Fast with { LostAtS = 25, NoiseSps = 3 }, RefitS, firstFitS: 16).First();

        Assert.Equal(HealthChange.Silent, first.Cause);
        Assert.InRange(first.TimeS, 25, 27);
    }

    [Theory]
    [InlineData(-15, 0.03, 22)]
    [InlineData(10, 0.9, 22)]
    [InlineData(0, 0.03, 60, Explicit = true)]
    [InlineData(-15, 0.03, 60, Explicit = true)]
    [InlineData(10, 0.9, 60, Explicit = true)]
    public void Silence_in_the_null_and_irregular_firing_raise_no_alarm(double f0Sps, double cv, double untilS)
    {
        // The sweep carries gravity right through this vector's null, which no earlier pose has shown.
        var unit = Fast with
        {
            Vector = new Vec3(-1, 0, 0),
            F0Sps = f0Sps,
            Intervals = IntervalLaws.Exwald(cv),
            Path = TiltPath.TwoSweeps(),
        };

        Assert.Contains(unit.Positions(), at => at.TimeS < untilS - 5 && at.Pose.PitchDeg > 130);
        Assert.Empty(HealthReplay.Changes(unit, refitS: 2, untilS: untilS));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 5, Explicit = true)]
    public void A_phasic_fibre_that_a_brisk_tilt_silences_is_not_lost(int first, int seeds)
    {
        foreach (var seed in Enumerable.Range(first, seeds))
        {
            // The first tilt, of which no fit has seen anything, silences it for seconds.
            var fibre = FibreFamily.Named("irregular otolith, macaque").Draw(seed) with
            {
                Direction = new Vec3(-0.7, -0.3, -0.65).Normalized(),
                Path = TiltPath.Still(2).Then(Tours.Fast),
            };

            Assert.Equal(0, fibre.RateSps()(6));
            Assert.Empty(HealthReplay.Changes(fibre.AsUnit(), refitS: 1));
        }
    }

    [Theory]
    [InlineData("regular canal, macaque")]
    [InlineData("irregular canal, macaque")]
    [InlineData("regular otolith, macaque")]
    public void A_lost_fibre_with_dynamics_is_flagged_within_two_seconds(string family)
    {
        var unit = (FibreFamily.Named(family).Draw(1) with { Path = Tours.Fast }).AsUnit() with { LostAtS = 15 };

        Assert.InRange(Assert.Single(HealthReplay.Changes(unit, RefitS, firstFitS: 8, untilS: 20)).TimeS, 15, 17);
    }

    [Fact]
    public void A_gap_in_the_spike_stream_is_not_silence()
    {
        Assert.Empty(HealthReplay.Changes(Fast, RefitS, firstFitS: 16, untilS: 32, gap: (20, 25)));
    }

    [Fact]
    public void A_unit_that_returns_is_reported_as_recovered()
    {
        var unit = Fast with { Gain = timeS => timeS is > 25 and < 29 ? 0 : 1 };

        var changes = HealthReplay.Changes(unit, RefitS, firstFitS: 20, untilS: 38).ToList();

        Assert.Equal(
            [(HealthChange.Silent, true), (HealthChange.Silent, false)],
            changes.Select(change => (change.Cause, change.Began)));
        Assert.InRange(changes[1].TimeS, 29, 31);
    }

    [Theory]
    [InlineData(0.6, "below")]
    [InlineData(1.5, "above")]
    public void A_change_of_rate_is_flagged_as_drift(double gain, string way)
    {
        var unit = Fast with { Gain = timeS => timeS > 30 ? gain : 1 };

        var first = HealthReplay.Changes(unit, RefitS, firstFitS: 24).First();

        Assert.Equal(HealthChange.RateDrift, first.Cause);
        Assert.Contains(way, first.Message);
        Assert.InRange(first.TimeS, 30, 36);
    }

    [Fact]
    public void False_triggers_are_flagged_when_they_rise_but_not_while_they_are_few_and_steady()
    {
        var rising = Fast with { FalseShare = 0.08, FalseFromS = 30 };

        var first = HealthReplay.Changes(rising, RefitS, firstFitS: 20).First();

        Assert.Equal(HealthChange.FalseTriggers, first.Cause);
        Assert.InRange(first.TimeS, 30, 36);
        Assert.Empty(HealthReplay.Changes(Fast with { FalseShare = 0.03, MissedShare = 0.03 }, RefitS, untilS: 24));
    }
}
