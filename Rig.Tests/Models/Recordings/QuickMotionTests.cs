using System.Numerics;
using MathNet.Numerics.Distributions;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Tests.Models.Recordings;

/// <summary>The track against sums of sines, whose velocity and acceleration are known exactly.</summary>
public sealed class QuickMotionTests
{
    private const double CountDeg = 360.0 / 1024, DurationS = 20;

    [Theory]
    [InlineData(1, 250)]
    [InlineData(1.5, 250)]
    [InlineData(2, 250)]
    [InlineData(3, 250)]
    [InlineData(4, 250)]
    [InlineData(8, 250)]
    [InlineData(16, 250)]
    [InlineData(20, 1000)]
    [InlineData(16, 100)]
    [InlineData(8, 50)]
    public void A_yaw_sine_of_50_deg_per_s_through_a_ten_bit_encoder_keeps_its_gain_and_phase(double hz, double rateHz)
    {
        var radPerS = 2 * Math.PI * hz;

        var track = Encoded(timeS => 50 / radPerS * Math.Sin(radPerS * timeS), rateHz);

        var passed = Harmonic(timeS => FilterBank.TurnDegPerS * Read(track, Sense.Turn, timeS).Z, hz) / 50;
        Assert.InRange(Complex.Abs(passed - 1), 0, rateHz < 250 ? 0.08 : 0.035);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(2)]
    [InlineData(8)]
    [InlineData(20)]
    public void A_sled_sine_gives_its_acceleration_as_force(double hz)
    {
        var (radPerS, builder) = (2 * Math.PI * hz, new MotionTrackBuilder(HeadMount.Aligned, 0.1));
        Times(1000).ForEach(timeS => builder.Add(timeS, new Pose(0, 0, Math.Cos(radPerS * timeS) / radPerS / radPerS)));
        var track = builder.Finish();

        var passed = Harmonic(timeS => track.InDetailAt(timeS).FeltG.Y * Kinematics.GravityMPerS2, hz);

        Assert.InRange(Complex.Abs(passed - 1), 0, 0.02);
    }

    [Fact]
    public void Under_noise_to_20_Hz_the_encoders_own_noise_does_not_lower_a_gain_fitted_to_the_track()
    {
        var random = new Random(1);
        var sines = Enumerable.Range(1, 400).Select(i => (Hz: i / 20.0, Phase: 7 * random.NextDouble())).ToList();
        double Sum(double timeS, Func<double, double> size, double shift) =>
            sines.Sum(sine => size(sine.Hz) * Math.Cos(2 * Math.PI * sine.Hz * timeS + sine.Phase + shift));

        var track = Encoded(timeS => Sum(timeS, hz => Math.Sqrt(2) / (2 * Math.PI * hz), -Math.PI / 2), 250);

        var pairs = Times(200).Select(timeS => (True: Sum(timeS, _ => Math.Sqrt(2), 0), Read: track.InDetailAt(timeS)))
            .Where(pair => pair.Read.IsKnown)
            .Select(pair => (pair.True, Read: pair.Read.TurnDegPerS.Z))
            .ToList();
        var product = pairs.Sum(pair => pair.True * pair.Read);
        Assert.InRange(product / pairs.Sum(pair => pair.Read * pair.Read), 0.96, 1.04);
        Assert.InRange(product / pairs.Sum(pair => pair.True * pair.True), 0.85, 1);
    }

    [Theory]
    [InlineData(0.5, 250)]
    [InlineData(0, 250)]
    [InlineData(0, 1000)]
    [InlineData(2, 100)]
    public void Neither_an_encoders_noise_nor_its_counts_pass_for_quick_motion(double noiseCounts, double rateHz)
    {
        var track = Encoded(timeS => 40 * Math.Pow(Math.Sin(0.3 * timeS), 3), rateHz, noiseCounts);

        Assert.False(track.HasQuickMotion(0, DurationS));
    }

    [Fact]
    public void Sensors_on_the_head_take_the_place_of_the_dials_on_both_sides_of_a_gap()
    {
        var builder = new MotionTrackBuilder(HeadMount.Aligned, 0.1);
        Vec3 Turn(double timeS) => new(30 * double.SinPi(2 * 6 * timeS), 5, 0);
        Vec3 Felt(double timeS) => new(0, 0.2 * double.SinPi(2 * 11 * timeS), -1);
        Times(200).FindAll(timeS => timeS is < 9 or > 9.5)
            .ForEach(timeS => builder.Add(timeS, Pose.Level, new Sensed(Felt(timeS), Turn(timeS))));
        var track = builder.Finish();

        Assert.False(track.InDetailAt(9.2).IsKnown);
        Assert.All([3.0123, 8.5, 10.777, 15.31], timeS =>
        {
            Assert.InRange((FilterBank.TurnDegPerS * Read(track, Sense.Turn, timeS) - Turn(timeS)).Length, 0, 0.5);
            Assert.InRange((Read(track, Sense.Force, timeS) - Felt(timeS)).Length, 0, 0.005);
        });
    }

    private static List<double> Times(double rateHz) =>
        [.. Enumerable.Range(0, (int)(DurationS * rateHz)).Select(i => i / rateHz)];

    private static MotionTrack Encoded(Func<double, double> yawDeg, double rateHz, double noiseCounts = 0.5)
    {
        var (random, builder) = (new Random(2), new MotionTrackBuilder(HeadMount.Aligned, 0.1));
        foreach (var timeS in Times(rateHz))
        {
            var count = Math.Round(yawDeg(timeS) / CountDeg + noiseCounts * Normal.Sample(random, 0, 1));
            builder.Add(timeS, new Pose(0, 0) { YawDeg = CountDeg * count });
        }

        return builder.Finish();
    }

    private static Vec3 Read(MotionTrack track, Sense sense, double timeS)
    {
        Assert.True(new StimulusReader(track, sense).TryRead(timeS, out var stimulus));
        return stimulus.Now;
    }

    /// <summary>The amplitude and phase against a cosine, over whole cycles away from the ends.</summary>
    private static Complex Harmonic(Func<double, double> signal, double hz) => Enumerable.Range(0, 3001)
        .Select(i => 2 + 16 * i / 3001.0)
        .Aggregate(Complex.Zero, (sum, timeS) =>
            sum + Complex.FromPolarCoordinates(2 * signal(timeS) / 3001, -2 * Math.PI * hz * timeS));
}
