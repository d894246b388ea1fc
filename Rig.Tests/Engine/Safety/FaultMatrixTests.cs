using System.Text.Json.Nodes;
using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Drivers.Grbl;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Simulation.Harp;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Safety;

public sealed class FaultMatrixTests
{
    private const double FollowingErrorDeg = 3;
    private const long StaleUs = 200_000;

    public static TheoryData<string, string> Faults => new()
    {
        { "table unplugged", "link_lost" },
        { "board unplugged", "link_lost" },
        { "table mute", "no_reply" },
        { "board mute", "stale_encoder" },
        { "spike board mute", "heartbeat_lost" },
        { "controller reset", "controller_reset" },
        { "alarm", "controller_alarm" },
        { "jammed axis", "following_error" },
        { "reversed encoder", "following_error" },
        { "stuck ADC", "stuck_encoder or following_error" },
        { "stop button", "stop_button" },
    };

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_fault_stops_the_table_within_250_ms_and_leaves_data_that_loads(string fault, string cause) =>
        Measure(fault, cause, seeds: 3);

    [Theory(Explicit = true)]
    [MemberData(nameof(Faults))]
    public void Stop_latency_is_measured_over_fifty_seeds(string fault, string cause) =>
        Measure(fault, cause, seeds: 50);

    [Fact]
    public void A_stuck_encoder_that_still_reads_level_does_not_hide_a_tilted_table()
    {
        using var lab = new Lab();
        lab.Rig.Sensors = sample => sample with { PitchCount = 512 };

        var result = lab.Run("[{move: {pitch: 40, speed: 25}}]", "--yes");

        Assert.Equal(3, result.ExitCode);
        Assert.Contains("NOT LEVEL", result.Error);
    }

    [Fact]
    public void A_limit_switch_that_the_controller_is_slow_to_report_is_caught_by_the_encoder()
    {
        using var lab = new Lab();
        var trippedUs = 0L;
        lab.When(() => lab.Rig.TruePose.PitchDeg > 20, () =>
        {
            trippedUs = lab.Clock.NowUs;
            lab.Rig.Controller.TripHardLimit();
        });

        Assert.Equal(3, lab.Run("[{move: {pitch: 90, speed: 25}}]", "--yes").ExitCode);
        Assert.InRange(lab.Table.FirstSentUs('!', trippedUs) - trippedUs, 0, 250_000);
        Assert.Contains("controller_alarm", File.ReadAllText(Path.Combine(lab.LastRun, "events.jsonl")));
    }

    [Theory]
    [InlineData(1.1, "travel_limit")]
    [InlineData(1.5, "overspeed")]
    public void A_table_that_goes_too_far_or_too_fast_is_stopped_even_with_a_loose_following_error(
        double gain, string cause)
    {
        using var lab = new Lab("{axes: {pitch: {max: 60}}, safety: {following_error: 45}}");
        lab.Rig.Linkage = motors => gain * motors;

        Assert.Equal(3, lab.Run("[{move: {pitch: 60, speed: 25}}, {hold: {seconds: 1}}]", "--yes").ExitCode);
        Assert.Equal(cause, (string?)RunFiles.Manifest(lab.LastRun)["cause"]);
    }

    [Fact]
    public void A_jammed_sled_is_a_fault()
    {
        using var lab = new Lab("axes: {sled: {}}");
        lab.Rig.Linkage = motors => motors with { SledM = Math.Min(motors.SledM, 0.05) };

        var result = lab.Run("[{move: {sled: 0.2}}]", "--yes");

        Assert.Equal(3, result.ExitCode);
        Assert.Contains("sled axis is not following", result.Error);
        Assert.InRange(lab.Furthest.SledM, 0.075, 0.1);
    }

    private static void Measure(string fault, string cause, int seeds)
    {
        var trials = Enumerable.Range(1, seeds).Select(seed => Trial(fault, cause, seed)).ToList();
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{fault}: stop at most {trials.Max(trial => trial.LateUs) / 1000} ms past the tolerance or time-out, "
            + $"{trials.Max(trial => trial.TotalUs) / 1000} ms after the fault; "
            + $"motors ran on for at most {trials.Max(trial => trial.RanOnDeg):F1}°");
    }

    private static (long LateUs, long TotalUs, double RanOnDeg) Trial(string fault, string cause, int seed)
    {
        var random = new Random(seed);
        var axis = random.Next(2) == 0 ? Axis.Pitch : Axis.Roll;
        var speed = random.Next(5, 26);
        var whereDeg = fault == "reversed encoder" ? 0.01 : 2 + 8 * random.NextDouble();
        using var lab = new Lab(seed: seed);
        var (strikeUs, strike) = (0L, Prepare(fault, lab, axis));
        Func<long>? crossedUs = null;
        lab.When(
            () => lab.Rig.Controller.Pose[axis] > whereDeg, () => (strikeUs, crossedUs) = (lab.Clock.NowUs, strike()));

        var result = lab.Run($"[{{hold: {{seconds: 0.5}}}}, {{move: {{{axis.Name()}: 90, speed: {speed}}}}}]", "--yes");

        var stopUs = lab.Table.FirstSentUs('!', strikeUs);
        var recorded = (string)RunFiles.Manifest(lab.LastRun)["cause"]!;
        Assert.Equal((3, "faulted"), (result.ExitCode, (string?)JsonNode.Parse(result.Out)!["status"]));
        Assert.Contains(recorded, cause.Split(" or "));
        Assert.InRange(stopUs - crossedUs!(), -250_000, 250_000);
        Assert.InRange(lab.Clock.NowUs - stopUs, 0, 5_000_000);
        AssertDataLoads(lab, recorded);
        AssertNothingMovesAfterwards(lab);
        return (stopUs - crossedUs(), stopUs - strikeUs, lab.Furthest[axis] - whereDeg);
    }

    private static void AssertDataLoads(Lab lab, string cause)
    {
        var run = RunReader.Load(lab.LastRun);
        Assert.Equal(RunStatus.Faulted, run.Manifest.Status);
        Assert.InRange(run.Recording.Motion.EndS, 0.5, 10);
        Assert.NotEqual(0, run.Recording.Spikes.Count);
        Assert.Equal(cause, (string?)Assert.Single(RunFiles.Events(lab.LastRun, "fault"))["cause"]);
    }

    private static void AssertNothingMovesAfterwards(Lab lab)
    {
        var restsAt = lab.Rig.Controller.Pose;

        // Only its link can empty the controller's queue. The hold wire merely holds it.
        lab.Rig.Controller.Receive(lab.Table.Failure is null ? "~"u8 : []);
        lab.Wait(1);
        Assert.Equal(restsAt, lab.Rig.Controller.Pose);
    }

    /// <summary>
    /// Gives the way to strike, which in turn gives the moment at which the fault crossed its tolerance or time-out.
    /// </summary>
    private static Func<Func<long>> Prepare(string fault, Lab lab, Axis axis)
    {
        var press = lab.AddStopButton();
        var spikeBoard = fault == "spike board mute" ? lab.AddSpikeBoard(new HarpEmulator()) : null;
        return () => fault switch
        {
            "table unplugged" => Timed(lab, 0, () => lab.Table.Link.Failure = "unplugged"),
            "board unplugged" => Timed(lab, 0, () => lab.Board.Link.Failure = "unplugged"),
            "table mute" => Timed(lab, SilenceWatch.QuietUs, () => lab.Table.Link.Mute = true),
            "board mute" => Timed(lab, StaleUs, () => lab.Board.Link.Mute = true),
            "spike board mute" => Timed(lab, SilenceWatch.QuietUs, () => spikeBoard!.Link.Mute = true),
            "controller reset" => Timed(lab, 0, () => lab.Rig.Controller.HardwareReset()),
            "alarm" => Timed(lab, 0, () => lab.Rig.Controller.RaiseAlarm(1)),
            "stop button" => Timed(lab, 0, press),
            _ => Derail(fault, lab, axis),
        };
    }

    private static Func<long> Timed(Lab lab, long timeoutUs, Action strike)
    {
        var crossedUs = lab.Clock.NowUs + timeoutUs;
        strike();
        return () => crossedUs;
    }

    private static Func<long> Derail(string fault, Lab lab, Axis axis)
    {
        var (atDeg, crossedUs) = (lab.Rig.TruePose[axis], long.MaxValue / 2);
        int? frozen = null;
        EncoderSample With(EncoderSample sample, int count) =>
            axis == Axis.Pitch ? sample with { PitchCount = count } : sample with { RollCount = count };
        lab.Rig.Linkage = motors => fault == "jammed axis" ? motors.With(axis, atDeg) : motors;
        lab.Rig.Sensors = sample => With(sample, fault switch
        {
            "reversed encoder" => 1024 - sample[axis],
            "stuck ADC" => frozen ??= sample[axis],
            _ => sample[axis],
        });

        double ReadDeg() => fault == "reversed encoder" ? -lab.Rig.TruePose[axis] : atDeg;

        // Noise may trip the monitor a little early, and the table then crosses the tolerance as it brakes, or not at
        // all.
        lab.When(
            () => Math.Abs(lab.Rig.Controller.Pose[axis] - ReadDeg()) > FollowingErrorDeg
                || lab.Rig.Controller.State == GrblState.Hold,
            () => crossedUs = lab.Clock.NowUs);
        return () => crossedUs;
    }
}
