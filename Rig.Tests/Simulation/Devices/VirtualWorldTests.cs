using MathNet.Numerics.Statistics;
using Rig.Drivers.Devices;
using Rig.Models.Geometry;
using Rig.Simulation.Devices;
using Rig.Simulation.Units;

namespace Rig.Tests.Simulation.Devices;

public class VirtualWorldTests
{
    private static readonly VirtualRigSettings Steady = new() { Unit = new UnitSettings { F0Sps = 200, KSps = 0 } };

    [Fact]
    public void The_servo_trails_by_its_lag_and_sags_by_its_static_error()
    {
        var (world, _) = Live(
            Steady with { Servo = new ServoSettings(LagS: 0.05, StaticErrorDeg: 0.8) },
            2,
            t => new Pose(90, 10 * t - 20));

        Assert.Equal(90.8, world.TruePose.PitchDeg, 1e-6);
        Assert.Equal(-0.5, world.TruePose.RollDeg, 0.01);
    }

    [Fact]
    public void The_encoder_gives_noisy_ten_bit_counts_at_250_hertz()
    {
        var counts =
            Live(Steady, 10, _ => Pose.Level).Samples.Positions.ConvertAll(sample => (double)sample.PitchCount);

        Assert.Equal(2500, counts.Count);
        Assert.Equal(512, counts.Mean(), 0.05);
        Assert.Equal(Math.Sqrt(0.25 + 1.0 / 12), counts.StandardDeviation(), 0.03);
    }

    [Theory]
    [InlineData(0.0005, 0, 0, 10_000)]
    [InlineData(0.0005, 0.1, 0, 9_000)]
    [InlineData(0, 0, 0.1, 11_000)]
    [InlineData(0.007, 0, 0, 5_000)]
    public void The_discriminator_misses_adds_and_is_dead_as_set(
        double deadTimeS, double missed, double extra, int expected)
    {
        var settings = Steady with { Discriminator = new VirtualDiscriminatorSettings(deadTimeS, missed, extra) };

        Assert.InRange(Live(settings, 50, _ => Pose.Level).Samples.SpikeTimesUs.Count, expected - 120, expected + 120);
    }

    private static (VirtualWorld World, SampleBuffer Samples) Live(
        VirtualRigSettings settings, int seconds, Func<double, Pose> motors)
    {
        var (world, samples) = (new VirtualWorld(settings, seed: 1), new SampleBuffer());
        for (var ms = 1; ms <= 1000 * seconds; ms++)
        {
            world.Step(1000L * ms, motors(ms / 1000.0));
        }

        world.Encoder.Poll(samples);
        world.Preparation.Discriminator.Poll(samples);
        return (world, samples);
    }
}
