using Rig.Models.Geometry;
using Rig.Simulation.Units;

namespace Rig.Tests.Simulation.Units;

public class NucleusTests
{
    private static readonly Vec3 Down = new(0, 0, -1);

    [Theory]
    [InlineData(NucleusCell.VO1, 15, 15)]
    [InlineData(NucleusCell.VO2, 0, 0)]
    [InlineData(NucleusCell.VO3, 0, 0.9)]
    [InlineData(NucleusCell.VO4, 0, 8.3)]
    [InlineData(NucleusCell.VO5, 0, 16.6)]
    public void Yaw_reaches_the_tilt_cells_only_when_it_is_not_about_the_vertical(
        NucleusCell cell, double uprightSps, double supineSps)
    {
        // 30 deg/s at 0.5 Hz swings the head by 1/6 rad. Supine, that is 0.166 g between the ears.
        static HeadMotion Yaw(double t, bool supine)
        {
            var (sin, cos) = Math.SinCos(double.SinPi(t) / 6);
            var gravity = supine ? new Vec3(-cos, sin, 0) : Down;
            return new HeadMotion(gravity, gravity, default, new Vec3(0, 0, 30 * double.CosPi(t)), default);
        }

        double SwingSps(bool supine)
        {
            var spikesS =
                Drive.Spikes(new UnitSettings { Kind = "nucleus", Cell = cell }.Create(1), 60, t => Yaw(t, supine));
            return double.Hypot(spikesS.Sum(double.CosPi), spikesS.Sum(double.SinPi)) / 30;
        }

        Assert.Equal(uprightSps, SwingSps(supine: false), 0.3);
        Assert.Equal(supineSps, SwingSps(supine: true), 0.3);
    }

    [Theory]
    [InlineData("canal")]
    [InlineData("striolar")]
    [InlineData("nucleus")]
    [InlineData("spiking-nucleus")]
    public void The_seed_fixes_every_spike(string kind)
    {
        List<double> Spikes(int seed) => Drive.Spikes(
            new UnitSettings { Kind = kind }.Create(seed),
            2,
            _ => default(HeadMotion) with { GravityG = Down, FeltG = Down });

        var spikesS = Spikes(1);

        Assert.InRange(spikesS.Count, 30, 300);
        Assert.Equal(spikesS.Order().Distinct(), spikesS);
        Assert.Equal(spikesS, Spikes(1));
        Assert.NotEqual(spikesS, Spikes(2));
    }
}
