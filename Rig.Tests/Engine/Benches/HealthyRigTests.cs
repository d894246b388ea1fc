using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Drivers.Harp;
using Rig.Engine.Safety;
using Rig.Engine.Yaml;
using Rig.Simulation.Harp;

namespace Rig.Tests.Engine.Benches;

public sealed class HealthyRigTests
{
    private const string Tour = "[{move: {pitch: 90, speed: 25}}, {move: {pitch: 0, roll: 90, speed: 25}}, "
        + "{move: {pitch: -90, roll: -60, speed: 25}}, {move: {pitch: 0, roll: 0, speed: 25}}]";
    private const string Unit = "unit: {vector: [0.6, 0.48, -0.64], f0: 20, k: 90}";

    /// <summary>These have moves, sines, holds, a seek and a sled. The rest are explicit.</summary>
    private static readonly string[] QuickShare = ["seek", "tilt-translation"];

    /// <summary>GRBL refuses the built-in noise as too quick, which has a test of its own.</summary>
    public static IEnumerable<TheoryDataRow<string>> Protocols => BuiltIns.Protocols.Names.Except(["noise"])
        .Select(name => new TheoryDataRow<string>(name) { Explicit = !QuickShare.Contains(name) });

    [Theory]
    [MemberData(nameof(Protocols))]
    public void No_built_in_protocol_trips_the_monitor_or_loses_a_spike(string protocol)
    {
        var needsSled = Cli.Run("check", protocol).ExitCode != 0;
        using var lab = new Lab(BuiltIns.Rigs.Get(needsSled ? "virtual-sled" : "virtual").Text);

        var result = lab.Run(protocol, "--yes").Json;

        Assert.Equal(("completed", true), ((string?)result["status"], (bool)result["simulated"]!));
        RunFiles.AssertNoSpikeLost(lab.LastRun, lab.TrueSpikesUs.ConvertAll(Microseconds.ToSeconds), 1e-4);
        Assert.True(lab.Rig.TruePose.IsLevel());
        Assert.InRange(
            protocol is "two-sweeps" or "seek" ? RunFiles.ErrorDeg(result, lab.Rig.Unit.Vector!.Value) : 0, 0, 1);
    }

    [Fact]
    public void A_host_that_stalls_and_a_link_that_delivers_late_are_no_fault()
    {
        using var lab = new Lab(Unit);
        var random = new Random(3);
        for (var atS = 2.0; atS < 30; atS += 1 + random.NextDouble())
        {
            lab.After(atS, () => lab.Board.HostStallsUntilUs = lab.Clock.NowUs + random.Next(100_000, 500_000));
            lab.After(atS + 0.7, () => lab.Board.DelayedUntilUs = lab.Clock.NowUs + 170_000);
        }

        var run = lab.Record(
            "[{repeat: {times: 8, steps: [{move: {pitch: 12, speed: 25}}, {move: {pitch: 0, speed: 25}}]}}, "
            + "{sine: {roll: 5, hz: 0.7, cycles: 8}}]");

        Assert.Equal(RunStatus.Completed, run.Ending.Status);
        RunFiles.AssertNoSpikeLost(lab.LastRun, lab.TrueSpikesUs.ConvertAll(Microseconds.ToSeconds), 1e-4);
    }

    [Fact]
    public void A_silent_neuron_is_no_fault()
    {
        using var lab = new Lab("unit: {lost_at: 0}");

        var result = lab.Run("[{hold: {seconds: 5}}, {move: {pitch: 20}}, {move: {pitch: 0}}]", "--yes").Json;

        Assert.Equal(("completed", false), ((string?)result["status"], (bool)result["estimate"]!["identified"]!));
    }

    [Fact]
    public void Corrupt_bytes_and_overflow_become_gaps_that_count_every_lost_spike()
    {
        using var lab = new Lab(Unit);
        var (random, noisy) = (new Random(4), false);
        lab.Board.Link.Corrupt = bytes =>
            [.. bytes.Select(each => noisy && random.Next(500) == 0 ? (byte)~each : each)];
        lab.After(4, () => noisy = true);
        lab.After(8, () => noisy = false);
        lab.After(10, () => lab.Rig.Board.Overflow(80_000));

        var result = lab.Run(Tour, "--yes").Json;

        var gaps = RunFiles.Events(lab.LastRun, "gap");
        var recordedS = RunFiles.Rows(lab.LastRun, "spikes.csv").ConvertAll(row => row[0]);
        var trueS = lab.TrueSpikesUs.ConvertAll(Microseconds.ToSeconds);
        var firstS = trueS[RunFiles.FindStart(recordedS, trueS)];
        var fired = trueS.Count(timeS => timeS >= firstS && timeS - firstS < recordedS[^1] - recordedS[0] + 0.001);
        Assert.InRange(fired - recordedS.Count, 5, 100);
        Assert.Equal(
            fired - recordedS.Count,
            gaps.Where(gap => (string?)gap["stream"] == "spikes").Sum(gap => (int)gap["lost"]!));
        Assert.Contains(gaps, gap => (int)gap["bad_bytes"]! > 0);
        Assert.Contains(
            gaps,
            gap => ((string?)gap["stream"], (string?)gap["cause"], (int?)gap["lost"]) == ("position", "overflow", 40));
        Assert.InRange(RunFiles.ErrorDeg(result, lab.Rig.Unit.Vector!.Value), 0, 1);
    }

    [Fact]
    public void Two_boards_that_drift_apart_and_wrap_their_clocks_stay_paired_within_a_millisecond() =>
        AssertPaired(seconds: 60);

    [Fact(Explicit = true)]
    public void Two_boards_that_drift_apart_stay_paired_for_two_hours() => AssertPaired(seconds: 7200);

    [Theory]
    [InlineData(HarpProfile.Behavior)]
    [InlineData(HarpProfile.Hobgoblin)]
    public void A_Behavior_or_a_Hobgoblin_gives_the_vector_within_a_degree(HarpProfile profile)
    {
        using var lab = new Lab(Unit, board: new HarpEmulator(profile));

        Assert.InRange(RunFiles.ErrorDeg(lab.Run(Tour, "--yes").Json, lab.Rig.Unit.Vector!.Value), 0, 1);
    }

    [Fact]
    public void A_rehearsal_drives_a_virtual_unit_by_the_measured_pose_without_lag()
    {
        using var lab = new Lab(Unit);
        lab.EditRig($"discriminator: {{driver: harp, port: {Lab.BoardPort}}}", "discriminator: {driver: virtual}");
        lab.EditRig("vector: [0.6, 0.48, -0.64]", "vector: [-0.6, 0.48, -0.64]");

        var result = lab.Run(Tour, "--yes").Json;

        Assert.InRange(RunFiles.ErrorDeg(result, new(-0.6, 0.48, -0.64)), 0, 1);
        Assert.InRange((double)result["estimate"]!["lead_s"]!, -0.02, 0.02);
    }

    [Fact]
    public void A_virtual_table_and_encoder_can_go_with_a_real_discriminator()
    {
        using var lab = new Lab(Unit);
        File.WriteAllText(lab.RigPath, $$"""
            table: {driver: virtual}
            encoder: {driver: virtual}
            discriminator: {driver: harp, port: {{Lab.BoardPort}} }
            """);

        var result = lab.Run("[{move: {pitch: 50, speed: 25}}]").Json;

        Assert.Null(result["truth"]);
        Assert.Equal(50, RunFiles.Rows(lab.LastRun, "position.csv")[^1][1], 1.0);
        RunFiles.AssertNoSpikeLost(lab.LastRun, lab.TrueSpikesUs.ConvertAll(Microseconds.ToSeconds), 1e-4);
    }

    [Fact]
    public void A_virtual_table_under_a_real_encoder_can_only_hold()
    {
        using var lab = new Lab(Unit);
        lab.EditRig($"table: {{driver: grbl, port: {Lab.TablePort},", "table: {driver: virtual} #");

        Assert.Equal((0, 2), (lab.Run("[{hold: {seconds: 1}}]").ExitCode, lab.Run(Tour).ExitCode));
        Assert.Contains("cannot turn a real encoder", lab.Command("check", "seek").Error);
    }

    [Fact]
    public void A_pause_holds_the_table_and_warns_and_the_run_then_goes_on_to_its_end()
    {
        using var lab = new Lab(Unit) { Answers = "y" };
        var heldDeg = new List<double>();
        lab.When(() => lab.Rig.TruePose.PitchDeg > 30, () =>
        {
            lab.Press(ConsoleKey.Spacebar);
            lab.After(1, () => heldDeg.Add(lab.Rig.Controller.Pose.PitchDeg));

            // Longer than the move would be given, were it not paused.
            lab.After(12, () => heldDeg.Add(lab.Rig.Controller.Pose.PitchDeg));
            lab.After(12.1, () => lab.Press(ConsoleKey.Spacebar));
        });

        var result = lab.Run(Tour);

        Assert.Equal("completed", (string?)result.Json["status"]);
        Assert.Equal(heldDeg[0], heldDeg[1]);
        Assert.InRange(heldDeg[0], 30, 35);
        Assert.Contains("NOT LEVEL: pitch 3", result.Error);
        Assert.Single(RunFiles.Events(lab.LastRun, "resume"));
        Assert.True(lab.Rig.TruePose.IsLevel());
        RunFiles.AssertNoSpikeLost(lab.LastRun, lab.TrueSpikesUs.ConvertAll(Microseconds.ToSeconds), 1e-4);
    }

    private static void AssertPaired(int seconds)
    {
        using var lab =
            new Lab(Unit, board: new HarpEmulator { DriftPpm = 3000, StartTimeUs = HarpFrame.WrapUs - 20_000_000 });
        lab.AddSpikeBoard(new HarpEmulator { DriftPpm = -3000, StartTimeUs = HarpFrame.WrapUs - 40_000_000 });
        var sent = new List<EncoderSample>();
        lab.Rig.Sensors = sample =>
        {
            sent.Add(sample);
            return sample;
        };

        Assert.Equal(RunStatus.Completed, lab.Record($"[{{hold: {{seconds: {seconds}}}}}]").Ending.Status);

        // The ADC's noise is a pattern that shows which true sample each row is.
        var positions = RunFiles.Rows(lab.LastRun, "position.csv");
        var trueS = lab.TrueSpikesUs.ConvertAll(Microseconds.ToSeconds);
        var firstSample = Enumerable.Range(0, 5000)
            .Single(start => Enumerable.Range(0, 100).All(i => sent[start + i].PitchCount == positions[i][3]));
        var spikesS = RunFiles.Rows(lab.LastRun, "spikes.csv").ConvertAll(row => row[0]);
        var firstSpike = RunFiles.FindStart(spikesS, trueS);
        var worstS = spikesS.Select((timeS, i) =>
        {
            var row = Math.Min((int)(timeS * 500), positions.Count - 1);
            return Math.Abs(
                timeS - positions[row][0]
                    - (trueS[firstSpike + i] - Microseconds.ToSeconds(sent[firstSample + row].TimeUs)));
        }).Max();
        TestContext.Current.TestOutputHelper!.WriteLine($"{spikesS.Count} spikes, paired within {worstS * 1000:F2} ms");
        Assert.InRange(worstS, 0, 0.001);
    }
}
