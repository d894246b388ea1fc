using System.Globalization;
using MathNet.Numerics.Distributions;
using Rig.Models.Geometry;
using Rig.Models.Recordings;
using Rig.Models.Responses;

namespace Rig.Tests.Models.Responses;

public class QuickSineTests
{
    [Theory]
    [InlineData(4, 250, true)]
    [InlineData(8, 250, true)]
    [InlineData(16, 250, true)]
    [InlineData(20, 250, true)]
    [InlineData(20, 1000, false)]
    [InlineData(16, 100, false)]
    public void A_quick_sine_is_measured_alike_as_a_step_and_when_found_in_the_trace(
        double hz, double rateHz, bool isTenBit)
    {
        var (random, builder) = (new Random(1), new MotionTrackBuilder(HeadMount.Aligned, 0.1));
        var step = HandMade.Sine(5, new Pose { YawDeg = 50 / (2 * Math.PI * hz) }, hz, (int)(10 * hz) - 2);
        for (var t = 0.0; t < 20; t += 1 / rateHz)
        {
            var deg = step.Sine!.Amplitude.YawDeg * double.SinPi(2 * hz * Math.Clamp(t, 5, 15));
            builder.Add(t, new Pose { YawDeg = isTenBit ? HandMadeNoise.Encoded(deg, random) : deg });
        }

        // A right horizontal canal, which a turn to the left inhibits.
        var spikes = HandMade.Spikes(20, t => t is > 5 and < 15 ? 90 - 30 * double.CosPi(2 * hz * t + 0.25) : 90, 0.05);
        var recording = new UnitRecording(SpikeTrain.FromTimes(spikes), builder.Finish(), []);

        foreach (var response in new[] { recording, recording with { Steps = [step] } }.Select(ResponseAnalysis.Of))
        {
            var sine = Assert.Single(response.Steps);
            Assert.Equal((ResponseKind.Canal, 0), (response.Kind, response.Broadband.Count));
            Assert.Equal(1, sine.Hz / hz, 0.001);
            Assert.InRange(sine.Cycles, 9 * hz, 10 * hz + 1);
            Assert.Equal(0.6, sine.Drive.Gain.Value, 0.025);
            Assert.InRange(sine.Drive.Gain.High - sine.Drive.Gain.Value, 0, 0.04);
            Assert.Equal(-135, sine.Drive.PhaseDeg.Value, 2.5);
            Assert.Equal(45, sine.Drive.LeadDeg!.Value.Value, 2.5);
            Assert.Equal(-1, sine.Drive.Excitation!.Value.Direction.Z, 0.01);
            Assert.Null(sine.Drive.FiringGain);
        }

        Assert.All(
            TraceSteps.Of(recording).Where(found => found.Kind == StepKind.Hold),
            hold => Assert.True(hold.EndS < 5.1 || hold.StartS > 14.9, hold.Label));
    }

    [Theory]
    [InlineData(0.5, true)]
    [InlineData(16, true)]
    [InlineData(0.5, false)]
    [InlineData(16, false)]
    public void A_sine_that_only_a_sensor_on_the_head_saw_is_found_and_measured(double hz, bool turns)
    {
        var random = new Random(1);
        double Wave(double t) => t is > 4 and < 16 ? double.SinPi(2 * hz * t) : 0;
        Vec3 Noisy(double t) => new(0, Wave(t) + 0.05 * (random.NextDouble() - 0.5), 0);
        var motion = HandMadeNoise.Sensed(
            20, t => turns ? new(null, 40 * Noisy(t)) : new(new Vec3(0, 0, -1) + 0.2 * Noisy(t), null));
        var spikes = SpikeTrain.FromTimes(HandMade.Spikes(20, t => 90 + 20 * Wave(t)));

        var drive = Assert.Single(ResponseAnalysis.Steps(new UnitRecording(spikes, motion, []))).Drive;

        Assert.Equal(turns ? "angular velocity" : "translation", drive.Signal);
        Assert.Equal(1, drive.Gain.Value / (turns ? 0.5 : 100), 0.03);
        Assert.Equal(0, drive.PhaseDeg.Value, 2.0);
        Assert.Equal(1, drive.Direction.Y, 0.01);
    }

    [Theory]
    [InlineData(20, false, 300)]
    [InlineData(5, true, 300)]
    [InlineData(1, true, 150)]
    [InlineData(20, false, 1200, Explicit = true)]
    [InlineData(20, true, 1200, Explicit = true)]
    [InlineData(5, false, 1200, Explicit = true)]
    [InlineData(5, true, 1200, Explicit = true)]
    [InlineData(1, true, 1200, Explicit = true)]
    public void No_sine_is_found_in_noise(double toHz, bool isTenBit, int cycles)
    {
        var (random, seconds) = (new Random(1), cycles / toHz);
        var noise = new HandMadeNoise(20, toHz, seconds);
        double Read(double deg) => isTenBit ? HandMadeNoise.Encoded(deg, random) : deg;

        // The second dial has the noise as its position, which looks far more like sines.
        Assert.Empty(Sines(HandMade.Track(seconds, t => new Pose { YawDeg = Read(noise.Integral(t)) })));
        Assert.Empty(Sines(HandMade.Track(seconds, t => new Pose(0, Read(noise.At(t) / 10)))));
    }

    [Theory]
    [InlineData(30, 0.3, 5, 1)]
    [InlineData(25, 0.25, 4, 0.5)]
    [InlineData(60, 0.3, 4, 2)]
    public void A_sine_with_a_video_trackers_jitter_is_found_once(
        double framesPerS, double jitterDeg, double amplitudeDeg, double hz)
    {
        var motion = Filmed(framesPerS, jitterDeg, t => amplitudeDeg * double.SinPi(2 * hz * t));

        var found = Assert.Single(TraceSteps.Of(new UnitRecording(SpikeTrain.FromTimes([]), motion, []))).Sine!;

        Assert.Equal(1, found.Hz / hz, 0.002);
        Assert.InRange(found.Cycles, 56 * hz, 60 * hz);
    }

    [Theory]
    [InlineData(1.15, 0)]
    [InlineData(1, 0.25)]
    public void Two_sines_in_a_row_that_differ_in_size_or_phase_stay_two(double growth, double shiftCycles)
    {
        var motion = Filmed(
            30, 0.05, t => 5 * (t < 30 ? double.SinPi(2 * t) : growth * double.SinPi(2 * (t - shiftCycles))));

        Assert.Equal(2, Sines(motion).Count());
    }

    [Fact]
    public void A_ripple_of_a_few_cycles_within_a_slow_sine_is_no_sine_of_its_own()
    {
        var motion = HandMade.Track(40, t => new Pose(
            30 * double.SinPi(0.4 * t), t is > 12 and < 12.8 ? 0.3 * double.SinPi(10 * t) : 0));

        Assert.StartsWith("pitch", Assert.Single(Sines(motion)));
    }

    [Fact]
    public void No_sine_is_found_in_a_rats_head_movement()
    {
        var builder = new MotionTrackBuilder(HeadMount.Aligned, 0.1);
        foreach (var line in File.ReadLines(Needs.SharedData("rat-imu.csv")).Skip(1))
        {
            var row = Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture));
            builder.Add(row[0], Pose.Level, new Sensed(-new Vec3(row[1], row[2], row[3]), new(row[4], row[5], row[6])));
        }

        var motion = builder.Finish();
        var axis = new Vec3(0.6, 0.64, -0.48);
        var spikes = HandMade.Spikes(motion.EndS - 0.1, t => 150 + 0.3 * axis.Dot(motion.InDetailAt(t).TurnDegPerS));

        var response = ResponseAnalysis.Of(new UnitRecording(SpikeTrain.FromTimes(spikes), motion, []));

        Assert.Empty(Sines(motion));
        Assert.Equal(ResponseKind.Canal, response.Kind);
        var best = response.Broadband.MaxBy(found => found.BitsPerS.Value)!;
        Assert.InRange(best.Excitation!.Value.Direction.AngleToDeg(axis), 0, 5);
    }

    [Theory]
    [InlineData(0, 0.5, 0.3)]
    [InlineData(40, 2, 0.05)]
    [InlineData(-20, 8, 0.3)]
    public void A_rate_that_is_cut_off_is_flagged_and_gives_the_gain_of_its_firing_part(
        double baseSps, double hz, double cv)
    {
        var drive = Turned(hz, 40, t => baseSps + 150 * double.CosPi(2 * hz * t), cv, seed: 1).Drive;

        Assert.InRange(drive.Gain.Value, 1, 2.1);
        Assert.Equal(3, drive.FiringGain!.Value.Value, 0.2);
        Assert.InRange(3, drive.FiringGain.Value.Low, drive.FiringGain.Value.High);
    }

    [Theory]
    [InlineData(0.5, 0.3, Explicit = true)]
    [InlineData(4, 0.1)]
    public void The_threshold_is_the_stimulus_that_moves_the_low_passed_rate_by_its_own_scatter(double hz, double cv)
    {
        // Far below its rate, a renewal train has a flat one-sided noise of 2 · rate · CV².
        var truth = Math.Sqrt(2 * 100 * cv * cv * (hz + 0.1)) / 0.4;

        var thresholds = Enumerable.Range(0, 40)
            .Select(seed => Turned(hz, 20, t => 100 + 20 * double.CosPi(2 * hz * t), cv, seed).Drive.Threshold!.Value)
            .ToList();

        Assert.Equal(1, thresholds.Average(threshold => threshold.Value) / truth, 0.1);
        Assert.InRange(thresholds.Count(threshold => threshold.Low < truth && truth < threshold.High), 34, 40);
    }

    [Fact]
    public void A_sine_is_said_to_be_unreadable_if_too_quick_too_small_or_too_brief()
    {
        Assert.Null(SineLimits.Problem(hz: 20, amplitude: -0.5, cycles: 10, resolution: 0.35));
        Assert.Contains("above 20 Hz", SineLimits.Problem(25, 0.5, 100, 0.35));
        Assert.Contains("one count", SineLimits.Problem(16, 0.2, 100, 0.35));
        Assert.Contains("8 cycles", SineLimits.Problem(16, 0.5, 3, 0.35));
    }

    private static IEnumerable<string?> Sines(MotionTrack motion) =>
        from step in TraceSteps.Of(new UnitRecording(SpikeTrain.FromTimes([]), motion, []))
        where step.Sine is not null
        select $"{step.Label}: {step.Sine}";

    /// <summary>A minute of pitch, with independent noise in each frame.</summary>
    private static MotionTrack Filmed(double framesPerS, double jitterDeg, Func<double, double> pitchDeg)
    {
        var (random, builder) = (new Random(1), new MotionTrackBuilder(HeadMount.Aligned, 0.1));
        for (var t = 0.0; t < 60; t += 1 / framesPerS)
        {
            builder.Add(t, new Pose(pitchDeg(t) + Normal.Sample(random, 0, jitterDeg), 0));
        }

        return builder.Finish();
    }

    /// <summary>Under a yaw of 50 deg/s.</summary>
    private static StepResponse Turned(double hz, double seconds, Func<double, double> rateSps, double cv, int seed)
    {
        var step = HandMade.Sine(0, new Pose { YawDeg = 50 / (2 * Math.PI * hz) }, hz, (int)(seconds * hz));
        var motion = HandMade.Track(step.EndS, t => double.SinPi(2 * hz * t) * step.Sine!.Amplitude);
        var spikes = SpikeTrain.FromTimes(HandMade.Spikes(step.EndS, rateSps, cv, seed: seed));
        return ResponseAnalysis.Steps(new UnitRecording(spikes, motion, [step])).Single();
    }
}
