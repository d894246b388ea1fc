using System.Numerics;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Recordings;
using Rig.Models.Responses;

namespace Rig.Tests.Models.Responses;

/// <summary>Fibres whose rate is 100 + gain · (1 + s · 0.01) of a noise, so that their response is known.</summary>
public class BroadbandTests
{
    private const double LeadS = 0.01;

    private static readonly HandMadeNoise Yaw = new(20, 20, 40), Frozen = new(20, 20, 10, seed: 2);
    private static readonly MotionTrack YawTrack = HandMade.Track(40, t => Yawed(Yaw.Integral(t)));

    [Theory]
    [InlineData(0.8, 0.05)]
    [InlineData(-0.8, 0.3)]
    public void Noise_after_rest_gives_the_gain_the_lead_and_the_excitatory_direction(double gain, double cv)
    {
        var motion = HandMade.Track(50, t => Yawed(Yaw.Integral(Math.Max(0, t - 10))));
        var spikes = HandMade.Spikes(50, t => t < 10 ? 100 : 100 + gain * Yaw.Led(t - 10, LeadS), cv);

        var response = Analyse(spikes, motion);

        var found = Assert.Single(response.Broadband);
        Assert.Equal((ResponseKind.Canal, 0, 0), (response.Kind, response.Steps.Count, response.Warnings.Count));
        Assert.Equal(10, found.Stretch.StartS, 0.5);
        Assert.Equal((0, 20), found.BandHz);
        Assert.Equal(Math.Sign(gain), found.Excitation!.Value.Direction.Z, 1e-6);
        foreach (var point in found.Points.Where(point => point.Hz is 2 or 8 or 16))
        {
            Assert.Equal(1, point.Gain.Value / Truth(gain, point.Hz).Magnitude, 0.12);
            var leadDeg = double.RadiansToDegrees(Truth(1, point.Hz).Phase);
            Assert.Equal(leadDeg, found.Excitation.Value.LeadDeg(point.PhaseDeg).Value, 7.0);
        }
    }

    [Fact]
    public void The_intervals_of_gain_phase_and_information_hold_the_truth_about_95_times_in_100()
    {
        // A Poisson train has a flat noise of twice its rate, which gives the information exactly.
        const int Trains = 60;
        const double Gain = 0.7;
        var bitsPerS = Enumerable.Range(0, 200).Select(i => 0.1 * i + 0.05)
            .Sum(hz => 0.1 * Math.Log2(1 + Math.Pow(20 * Truth(Gain, hz).Magnitude, 2) * Yaw.SharePerHz(hz) / 200));

        var found = Enumerable.Range(0, Trains)
            .Select(seed => Poisson(40, t => 100 + Gain * Yaw.Led(t, LeadS), seed))
            .Select(spikes => Analyse(spikes, YawTrack).Broadband.Single())
            .ToList();

        static double Held<T>(List<T> all, Func<T, (Bounded Range, double Truth)> read) =>
            all.Select(read).Average(one => one.Range.Low <= one.Truth && one.Truth <= one.Range.High ? 1 : 0);
        var points = found.SelectMany(each => each.Points).ToList();
        Assert.InRange(Held(points, point => (point.Gain, Truth(Gain, point.Hz).Magnitude)), 0.92, 0.98);
        Assert.InRange(
            Held(points, point => (point.PhaseDeg, double.RadiansToDegrees(Truth(1, point.Hz).Phase))), 0.92, 0.98);
        Assert.InRange(Held(found, each => (each.BitsPerS, bitsPerS)), 0.88, 1);
        Assert.Equal(1, found.Average(each => each.BitsPerS.Value) / bitsPerS, 0.05);
    }

    [Theory]
    [InlineData(80, 0.03)]
    [InlineData(12, 0.05)]
    [InlineData(40, 1)]
    public void A_deaf_fibre_carries_under_one_bit_a_second_and_is_named_none(double rateSps, double cv)
    {
        var responses = Enumerable.Range(0, 10)
            .Select(seed => Analyse(HandMade.Spikes(40, _ => rateSps, cv, seed: seed), YawTrack))
            .ToList();

        Assert.All(responses, response => Assert.Equal(ResponseKind.None, response.Kind));
        Assert.All(responses, response => Assert.InRange(response.Broadband.Single().BitsPerS.Value, 0, 1));
        Assert.All(responses, response => Assert.InRange(response.Broadband[0].BitsPerS.High, 0.01, 3));
    }

    [Fact]
    public void Chance_in_ten_seconds_is_not_credited_to_a_deaf_fibre_as_information()
    {
        var track = HandMade.Track(10, t => Yawed(Yaw.Integral(t)));

        var found = Enumerable.Range(0, 40)
            .Select(seed => Analyse(HandMade.Spikes(10, _ => 80, 0.5, seed: seed), track).Broadband.Single());

        Assert.All(found, response => Assert.InRange(response.BitsPerS.Value, 0, 1));
    }

    [Fact]
    public void A_ten_bit_encoder_leaves_the_gain_true_and_is_said_not_to_reach_20_Hz()
    {
        var random = new Random(3);
        var motion = HandMade.Track(40, t => Yawed(HandMadeNoise.Encoded(Yaw.Integral(t), random)));

        var response = Analyse(HandMade.Spikes(40, t => 100 + 0.8 * Yaw.Led(t, LeadS)), motion);

        // The noise is 3.3e-4 deg²/Hz, whose speed is a ninth of the stimulus's at 13 Hz.
        var found = response.Broadband.Single();
        Assert.InRange(found.TrustedToHz, 11, 16);
        Assert.Contains("cannot be trusted above", response.Warnings.Single());
        var ratios = found.Points.Where(point => point.Hz < 18)
            .Select(point => point.Gain.Value / Truth(0.8, point.Hz).Magnitude);
        Assert.All(ratios.Chunk(7), band => Assert.Equal(1, band.Average(), 0.07));
    }

    [Fact]
    public void Coherence_between_repeats_shows_a_response_that_is_not_linear()
    {
        var spikes = HandMade.Spikes(52, t => 40 + 3 * Math.Abs(Frozen.At(t - 1)), cv: 0.1);

        var found = Analyse(spikes, FrozenTrack(), NoiseStep()).Broadband.Single();

        Assert.Equal((5, 50), (found.Repeats, Math.Round(found.Seconds, 6)));
        Assert.InRange(found.Points.Average(point => point.RepeatCoherence!.Value), 0.85, 1);
        Assert.InRange(found.Points.Average(point => point.Coherence.Value), 0, 0.2);
    }

    [Fact]
    public void A_gap_a_pause_and_a_lost_unit_cost_their_own_time_and_leave_the_gain_true()
    {
        static double Planned(double t) => t < 20 ? t : Math.Max(20, t - 12);
        static List<double> Fire(double seconds, Func<double, double> planned) => HandMade.Spikes(
            seconds, t => 100 + (planned(t + 0.01) > planned(t) ? 0.8 * Frozen.Led(planned(t) - 1, LeadS) : 0));
        var paused = HandMade.Track(64, t => Yawed(Frozen.Integral(Planned(t) - 1)));
        (UnitResponse Response, double Seconds, string Cause)[] cases =
        [
            (Analyse(Fire(52, t => t), FrozenTrack(t => t is > 21 and < 27), NoiseStep()), 40, "has a gap"),
            (Analyse(Fire(31.02, t => t), FrozenTrack(), NoiseStep()), 30, "may have been lost"),
            (Analyse(Fire(64, Planned), paused, NoiseStep() with { EndS = 64, Interrupted = true }), 51, ""),
        ];

        foreach (var (response, seconds, cause) in cases)
        {
            var found = response.Broadband.Single();
            Assert.Equal(seconds, found.Seconds, 1.5);
            Assert.Contains(cause, response.Warnings.SingleOrDefault(""));
            Assert.Equal(1, found.Points.Average(point => point.Gain.Value / Truth(0.8, point.Hz).Magnitude), 0.04);
            Assert.InRange(found.Points.Average(point => point.Coherence.Value), 0.9, 1);
        }
    }

    [Fact]
    public void A_noise_step_in_which_the_table_stood_still_is_left_out()
    {
        var random = new Random(1);
        var motion = HandMade.Track(52, _ => Yawed(HandMadeNoise.Encoded(0, random)));

        var response = Analyse(HandMade.Spikes(52, _ => 80), motion, NoiseStep());

        Assert.Empty(response.Broadband);
        Assert.Contains("too small to tell from the trace's noise", response.Warnings.Single());
    }

    [Fact]
    public void A_run_that_only_watched_an_external_table_gives_its_sine_and_its_noise()
    {
        static double Speed(double t) => t < 10 ? 10 * Math.PI * double.CosPi(2 * t) : Yaw.At(t - 10);
        var motion = HandMade.Track(30, t => Yawed(t < 10 ? 5 * double.SinPi(2 * t) : Yaw.Integral(t - 10)));
        var watch = new StepSpan(1, StepKind.Hold, null, true, 0, 30, Pose.Level, Pose.Level);

        var response = Analyse(HandMade.Spikes(30, t => 100 + Speed(t)), motion, watch);

        Assert.Equal(1, response.Steps.Single().Drive.Gain.Value, 0.02);
        Assert.Equal(1, response.Broadband.Single().Points.Average(point => point.Gain.Value), 0.03);
    }

    [Fact]
    public void Slow_noise_is_resolved_more_finely_and_only_within_its_band()
    {
        var slow = new HandMadeNoise(10, 1, 200);

        var found = Analyse(
            HandMade.Spikes(200, t => 100 + slow.Led(t, 0.2)), HandMade.Track(200, t => Yawed(slow.Integral(t))))
            .Broadband.Single();

        Assert.InRange(found.BandHz.High, 0.9, 1.5);
        Assert.InRange(found.ResolutionHz, 0.05, 0.25);
        var point = found.Points.Single(point => point.Hz == 0.5);
        Assert.Equal(double.Hypot(1, 0.2 * Math.PI), point.Gain.Value, 0.05);
    }

    [Fact]
    public void An_imu_that_moves_every_way_gives_each_axis_and_the_direction_that_the_fibre_prefers()
    {
        var noises = Enumerable.Range(10, 6).Select(seed => new HandMadeNoise(1, 20, 30, seed)).ToArray();
        Vec3 Three(int first, double t) => new(noises[first].At(t), noises[first + 1].At(t), noises[first + 2].At(t));
        var motion = HandMadeNoise.Sensed(30, t => new(new Vec3(0, 0, -1) + 0.1 * Three(0, t), 30 * Three(3, t)));
        var vector = new Vec3(0.6, -0.64, 0.48);

        var response = Analyse(HandMade.Spikes(30, t => 100 + 200 * vector.Dot(0.1 * Three(0, t))), motion);

        Assert.Equal((ResponseKind.Otolith, 7), (response.Kind, response.Broadband.Count));
        Assert.All(response.Broadband, found => Assert.Equal(found.Sense == Sense.Force, found.IsCoherent));
        var preferred = response.Broadband.Single(found => found.IsPreferredDirection);
        Assert.InRange(preferred.Excitation!.Value.Direction.AngleToDeg(vector), 0, 4);
        Assert.Equal(200, preferred.Points.Average(point => point.Gain.Value), 6.0);
    }

    [Fact]
    public void A_tilt_is_read_against_both_senses_and_a_coherent_fibre_is_not_named_none()
    {
        var spikes = HandMade.Spikes(40, t => 100 + 150 * double.SinPi(Frozen.Integral(t) / 180), cv: 0.01);

        var response = Analyse(spikes, HandMade.Track(40, t => new Pose(0, Frozen.Integral(t))));

        Assert.Equal(ResponseKind.Mixed, response.Kind);
        Assert.Equal([Sense.Turn, Sense.Force], response.Broadband.Select(found => found.Sense));
        Assert.Equal(1, response.Broadband[1].Excitation!.Value.Direction.Y, 0.01);
        Assert.Equal(150, response.Broadband[1].Points.Single(point => point.Hz == 2).Gain.Value, 15.0);
    }

    private static Complex Truth(double gain, double hz) => gain * new Complex(1, 2 * Math.PI * hz * LeadS);

    private static Pose Yawed(double deg) => new() { YawDeg = deg };

    private static MotionTrack FrozenTrack(Func<double, bool>? lost = null) =>
        HandMade.Track(52, t => Yawed(Frozen.Integral(t - 1)), lost);

    private static StepSpan NoiseStep() => new(1, StepKind.Noise, null, true, 0, 52, Pose.Level, Pose.Level)
    {
        Noise = new NoiseShape(Yawed(20), 0, 20, Seconds: 10, Times: 5, Seed: 1, EaseS: 1),
    };

    private static List<double> Poisson(double seconds, Func<double, double> rateSps, int seed)
    {
        const double MostSps = 250;
        var (random, timesS) = (new Random(seed), new List<double>());
        for (var t = 0.0; t < seconds; t -= Math.Log(1 - random.NextDouble()) / MostSps)
        {
            if (random.NextDouble() * MostSps < rateSps(t))
            {
                timesS.Add(t);
            }
        }

        return timesS;
    }

    private static UnitResponse Analyse(List<double> spikesS, MotionTrack motion, params StepSpan[] steps) =>
        ResponseAnalysis.Of(new UnitRecording(SpikeTrain.FromTimes(spikesS), motion, steps));
}
