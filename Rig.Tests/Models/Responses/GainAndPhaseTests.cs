using Rig.Models.Geometry;
using Rig.Models.Recordings;
using Rig.Models.Responses;

namespace Rig.Tests.Models.Responses;

public class GainAndPhaseTests
{
    private static readonly StepSpan PitchStep = HandMade.Sine(0, new Pose(10, 0), 0.5, 8);

    [Theory]
    [InlineData(0.05, 30)]
    [InlineData(0.5, -120)]
    [InlineData(3, 75)]
    [InlineData(8, 10)]
    public void Gain_and_phase_are_against_the_measured_velocity_and_not_the_commanded(double hz, double leadDeg)
    {
        // The table reaches only 8° of the 10° asked of it, and is 40 ms late.
        var step = HandMade.Sine(0, new Pose(10, 0), hz, (int)(20 * hz) + 2);
        double Phase(double t) => 2 * Math.PI * hz * (t - 0.04);
        var spikes =
            HandMade.Spikes(step.EndS, t => 100 + 30 * Math.Cos(Phase(t) + double.DegreesToRadians(leadDeg)), cv: 0.01);

        var response = Measure(spikes, HandMade.Track(step.EndS, t => new Pose(8 * Math.Sin(Phase(t)), 0)), step);

        Assert.Equal(("angular velocity", "deg/s"), (response.Drive.Signal, response.Drive.Unit));
        Assert.Equal(1, response.Drive.Direction.Y, 1e-9);
        Assert.Equal(1, response.Drive.Gain.Value / (30 / (8 * 2 * Math.PI * hz)), 0.01);
        Assert.Equal(leadDeg, response.Drive.PhaseDeg.Value, 0.5);
        Assert.Equal(100, response.MeanRateSps, 0.2);
    }

    [Fact]
    public void A_rate_that_follows_tilt_is_in_phase_with_what_is_felt_and_a_quarter_cycle_behind_velocity()
    {
        var spikes = HandMade.Spikes(20, t => 80 + 200 * double.SinPi(Pitch(t).PitchDeg / 180));

        var response = Measure(spikes, HandMade.Track(20, Pitch), PitchStep);

        Assert.Equal(200, response.Felt!.Gain.Value, 2.0);
        Assert.Equal(0, response.Felt.PhaseDeg.Value, 1.0);
        Assert.Equal(-90, response.Drive.PhaseDeg.Value, 1.0);
        Assert.Equal(114.8, response.FittedRateSps(90), 0.5);
        Assert.All(
            response.HistogramSps.Index(),
            bin => Assert.Equal(80 + 34.8 * double.SinPi((bin.Index + 0.5) / 12), bin.Item, 6.0));
    }

    [Fact]
    public void A_sled_step_is_measured_against_the_translation_that_is_felt()
    {
        var step = HandMade.Sine(0, new Pose(0, 0, -0.199), 0.5, 8);
        var motion = HandMade.Track(20, t => new Pose(0, 0, -0.199 * double.SinPi(t)));

        var drive = Measure(HandMade.Spikes(20, t => 80 - 20 * double.SinPi(t)), motion, step).Drive;

        Assert.Equal(("translation", "g"), (drive.Signal, drive.Unit));
        Assert.Equal(0.2003, drive.Amplitude, 0.0002);
        Assert.Equal(100, drive.Gain.Value, 1.5);
        Assert.Equal(0, drive.PhaseDeg.Value, 1.0);
    }

    [Theory]
    [InlineData(50, 10, 0.03, 0, 1)]
    [InlineData(50, 10, 0.3, -0.5, 4, Explicit = true)]
    [InlineData(0, 80, 0.5, 0, 8)]
    [InlineData(0, 40, 0.02, 0, 8, Explicit = true)]
    public void The_intervals_hold_the_truth_95_times_in_100(
        double meanSps, double swingSps, double cv, double correlation, int cycles)
    {
        const int Trains = 300;
        var step = HandMade.Sine(0, new Pose(10, 0), 0.5, cycles);
        var motion = HandMade.Track(step.EndS, Pitch);
        double RateSps(double t) => meanSps + swingSps * double.CosPi(t + 0.25);

        var drives = Enumerable.Range(0, Trains)
            .Select(seed => Measure(HandMade.Spikes(step.EndS, RateSps, cv, correlation, seed), motion, step).Drive)
            .ToList();

        // Half-wave rectification halves the fundamental.
        var gain = (meanSps == 0 ? swingSps / 2 : swingSps) / (10 * Math.PI);
        double Held(Func<Transfer, Bounded> number, double truth) =>
            drives.Select(number).Count(range => range.Low <= truth && truth <= range.High) / (double)Trains;

        // A regular unit that falls silent gets intervals that allow for the worst case.
        var most = meanSps == 0 && cv < 0.1 ? 1 : 0.99;
        Assert.InRange(Held(drive => drive.Gain, gain), 0.915, most);
        Assert.InRange(Held(drive => drive.PhaseDeg, 45), 0.915, most);
    }

    [Theory(Explicit = true)]
    [InlineData(50, 10, 0.03, 0, 8)]
    [InlineData(50, 10, 0.03, 0, 3)]
    [InlineData(10, 5, 0.03, 0, 8)]
    [InlineData(50, 25, 0.8, 0, 8)]
    [InlineData(50, 20, 0.3, 0.7, 8)]
    [InlineData(0, 80, 0.05, 0, 8)]
    [InlineData(10, 8, 1, 0, 20)]
    [InlineData(50, 20, 0.1, 0, 2)]
    public void The_intervals_hold_the_truth_for_other_rates_laws_and_lengths(
        double meanSps, double swingSps, double cv, double correlation, int cycles) =>
        The_intervals_hold_the_truth_95_times_in_100(meanSps, swingSps, cv, correlation, cycles);

    [Fact]
    public void A_unit_that_does_not_respond_is_called_modulated_one_time_in_twenty()
    {
        var motion = HandMade.Track(20, Pitch);

        var modulated = Enumerable.Range(0, 300)
            .Count(seed => Measure(HandMade.Spikes(20, _ => 50, 0.3, seed: seed), motion, PitchStep).Modulated);

        Assert.InRange(modulated, 6, 25);
    }

    [Fact]
    public void A_steady_decline_in_rate_moves_neither_gain_nor_phase()
    {
        var spikes = HandMade.Spikes(20, t => 120 - 4 * t + Math.PI * double.CosPi(t), cv: 0.01);

        var drive = Measure(spikes, HandMade.Track(20, Pitch), PitchStep).Drive;

        Assert.Equal(0.1, drive.Gain.Value, 0.003);
        Assert.Equal(0, drive.PhaseDeg.Value, 2.0);
    }

    [Fact]
    public void Cycles_with_a_gap_in_the_spikes_or_in_the_motion_are_left_out()
    {
        var spikes = new SpikeTrainBuilder();
        var lastS = 0.0;
        foreach (var timeS in HandMade.Spikes(20, Rate).Where(t => t is < 4.5 or > 5.5))
        {
            spikes.Add(timeS, afterGap: timeS - lastS > 0.5);
            lastS = timeS;
        }

        var response = ResponseAnalysis.Of(
            new UnitRecording(spikes.Snapshot(), HandMade.Track(20, Pitch, t => t is > 11.8 and < 12.2), [PitchStep]));

        AssertMeasured(response, cycles: 5, "the recording has a gap");
    }

    [Fact]
    public void A_step_cut_short_keeps_its_whole_cycles() => AssertMeasured(
        Analyse(HandMade.Spikes(9, Rate), HandMade.Track(9, Pitch), PitchStep with { EndS = double.PositiveInfinity }),
        cycles: 3, "interrupted");

    [Fact]
    public void A_paused_step_keeps_the_cycles_on_both_sides_of_the_pause()
    {
        static double Planned(double t) => t < 7 ? t : Math.Max(7, t - 3.3);
        var spikes = HandMade.Spikes(21.4, t => t is > 7 and < 10.3 ? 60 : Rate(Planned(t)));

        AssertMeasured(
            Analyse(
                spikes,
                HandMade.Track(21.4, t => Pitch(Planned(t))),
                PitchStep with { EndS = 21.4, Interrupted = true }),
            cycles: 7, "interrupted");
    }

    [Fact]
    public void The_silence_of_a_lost_unit_is_not_a_response() =>
        AssertMeasured(
            Analyse(HandMade.Spikes(11, Rate), HandMade.Track(20, Pitch), PitchStep), cycles: 4, "may have been lost");

    [Fact]
    public void The_silence_before_the_spikes_of_a_trace_that_starts_still_is_not_a_response()
    {
        var motion = HandMade.Track(24, t => t < 4 ? Pose.Level : Pitch(t));
        var spikes = SpikeTrain.FromTimes(HandMade.Spikes(24, Rate).Where(t => t > 13.9));

        var response = ResponseAnalysis.Of(new UnitRecording(spikes, motion, []));

        Assert.Equal(1, response.Steps.Single().Drive.Gain.Value, 0.015);
        Assert.Contains("first fires at 13.9 s", response.Warnings.Single());
    }

    [Fact]
    public void Both_edges_of_a_trigger_pulse_in_each_cycle_are_warned_of_and_name_no_kind()
    {
        var edgesS = Enumerable.Range(0, 10).SelectMany(cycle => new[] { 2 * cycle + 0.1, 2 * cycle + 0.135 });

        var response = Analyse([.. edgesS], HandMade.Track(20, Pitch), PitchStep);

        Assert.Equal(ResponseKind.Mixed, response.Kind);
        Assert.Contains("trigger pulses", response.Reason);
        Assert.Contains("one moment of the cycle", response.Warnings.Single());
    }

    [Fact]
    public void A_recording_that_may_not_be_fitted_names_no_kind()
    {
        var recording = HandMade.Run([(Pose.Level, new(0, 10), 0.4)], (_, phase) => 60 + 15 * Math.Sin(phase));

        var response = ResponseAnalysis.Of(recording with { NoFitReason = "The clocks differ." });

        Assert.Equal((ResponseKind.None, "The clocks differ."), (response.Kind, response.Reason));
    }

    [Fact]
    public void A_step_in_which_the_table_stood_still_is_left_out()
    {
        var response = Analyse(HandMade.Spikes(20, Rate), HandMade.Track(20, _ => Pose.Level), PitchStep);

        Assert.Equal((ResponseKind.None, 0), (response.Kind, response.Steps.Count));
        Assert.Contains("measured to swing 0 deg", response.Warnings.Single());
    }

    private static Pose Pitch(double t) => new(10 * double.SinPi(t), 0);

    private static double Rate(double t) => 60 + 10 * Math.PI * double.CosPi(t);

    private static UnitResponse Analyse(List<double> spikesS, MotionTrack motion, StepSpan step) =>
        ResponseAnalysis.Of(new UnitRecording(SpikeTrain.FromTimes(spikesS), motion, [step]));

    /// <summary>Without naming the kind, which takes far longer.</summary>
    private static StepResponse Measure(List<double> spikesS, MotionTrack motion, StepSpan step) =>
        ResponseAnalysis.Steps(new UnitRecording(SpikeTrain.FromTimes(spikesS), motion, [step])).Single();

    private static void AssertMeasured(UnitResponse response, int cycles, string warning)
    {
        var step = response.Steps.Single();
        Assert.Equal(cycles, step.Cycles);
        Assert.Equal(1, step.Drive.Gain.Value, 0.015);
        Assert.Equal(0, step.Drive.PhaseDeg.Value, 1.0);
        Assert.Contains(warning, response.Warnings.Single());
    }
}
