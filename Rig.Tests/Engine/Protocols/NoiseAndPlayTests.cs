using System.Numerics;
using Rig.Data.RunFolders;
using Rig.Engine.Protocols;
using Rig.Engine.Rigs;
using Rig.Engine.Yaml;
using Rig.Models.Geometry;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Protocols;

public sealed class NoiseAndPlayTests : IDisposable
{
    private const string Quick = "{min: -360, max: 360, max_speed: 400, max_acceleration: 20000}";
    private const string QuickGimbal = $"axes: {{pitch: {Quick}, roll: {Quick}}}\n";
    private const double Dt = 0.001;

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("yaw", Axis.Yaw, 20, 1)]
    [InlineData("roll", Axis.Roll, 5, 1)]
    [InlineData("sled", Axis.Sled, 0.1, 2)]
    public void Noise_has_its_rms_a_flat_band_and_nothing_above_it(string name, Axis axis, double rms, int derivative)
    {
        var positions = Positions($"noise: {{{name}: {rms}, to_hz: 20, seconds: 4, times: 3}}", axis);
        var stimulus = Differences(positions);
        stimulus = derivative == 1 ? stimulus : [.. Differences(stimulus).Select(mPerS2 => mPerS2 / 9.80665)];
        var stretch = stimulus[2000..6000];

        Assert.Equal(rms, Math.Sqrt(stretch.Average(value => value * value)), 0.01 * rms);
        Assert.All([1, 7.25, 20], hz => Assert.InRange(Amplitude(stretch, hz) / Amplitude(stretch, 10), 0.98, 1.02));
        Assert.All([20.25, 30, 60], hz => Assert.InRange(Amplitude(stretch, hz) / Amplitude(stretch, 10), 0, 0.01));
    }

    [Fact]
    public void Noise_repeats_itself_differs_by_its_seed_and_starts_and_ends_at_rest()
    {
        var first = Positions("noise: {yaw: 20, to_hz: 20, seconds: 4, times: 3}", Axis.Yaw);
        var other = Positions("noise: {yaw: 20, to_hz: 20, seconds: 4, times: 3, seed: 2}", Axis.Yaw);

        Assert.All(Enumerable.Range(600, 7000), i => Assert.Equal(first[i], first[i + 4000], 1e-9));
        Assert.True(first.Zip(other, (a, b) => Math.Abs(a - b)).Max() > 0.5);
        Assert.All([first[0], first[1], first[^2], first[^1]], deg => Assert.Equal(0, deg, 1e-4));
    }

    [Theory]
    [InlineData("noise: {yaw: 20, to_hz: 20, seconds: 10, times: 2}")]
    [InlineData("noise: {pitch: 10, sled: 0.1, to_hz: 8, seconds: 3}")]
    [InlineData("play: {file: trace.csv, scale: -2}")]
    public void The_envelope_that_the_limits_are_held_to_covers_the_motion(string step)
    {
        WriteTrace();
        var envelope = PlanOf(step).Envelope;

        foreach (var axis in AxisSet.Every)
        {
            var positions = Positions(step, axis);
            var speeds = Differences(positions);
            Assert.All(positions, at => Assert.InRange(at, envelope.Min[axis] - 1e-9, envelope.Max[axis] + 1e-9));
            Assert.InRange(speeds.Max(Math.Abs), 0, envelope.PeakSpeed[axis] + 1e-6);
            Assert.InRange(Differences(speeds).Max(Math.Abs), 0, envelope.PeakAcceleration[axis] + 1e-3);
        }
    }

    [Fact]
    public void A_played_trace_is_followed_and_its_run_can_be_run_again_without_the_file()
    {
        var trace = WriteTrace();
        var (first, second) = (_scratch.PathOf("first"), _scratch.PathOf("second"));
        var protocol = Protocol("play: {file: trace.csv, scale: 0.5}");

        Assert.Equal(0, Cli.Run("run", protocol, "--rig", "virtual-fast", "--seed", "1", "--out", first).ExitCode);
        Assert.Equal(File.ReadAllBytes(trace), File.ReadAllBytes(Path.Combine(first, "played", "trace.csv")));
        File.Delete(trace);
        var own = Path.Combine(first, "protocol.yaml");
        Assert.Equal(0, Cli.Run("run", own, "--rig", "virtual-fast", "--seed", "1", "--out", second).ExitCode);

        var poses = RunReader.Poses(first).ToList();
        var leadS = (poses[^1].TimeS - 6) / 2;
        double Miss(double shiftS)
        {
            var missesDeg = poses.Where(row => row.TimeS - shiftS is > 0.5 and < 5.5)
                .Select(row => row.Pose.YawDeg - 0.5 * TraceDeg(row.TimeS - shiftS));
            return missesDeg.Max() - missesDeg.Min();
        }

        Assert.InRange(Enumerable.Range(-200, 400).Min(i => Miss(leadS + i * 0.002)), 0, 0.1);
        Assert.Equal(poses, RunReader.Poses(second));
    }

    [Theory]
    [InlineData("noise: {to_hz: 20, seconds: 10}", "noise needs an amplitude")]
    [InlineData("noise: {yaw: 20, to_hz: 0.3, seconds: 10}", "at least five frequencies")]
    [InlineData("noise: {yaw: 200, to_hz: 20, seconds: 10}", "Lower its amplitude")]
    [InlineData("play: {file: missing.csv}", "line 2: .*missing.csv")]
    [InlineData("play: {file: trace.csv, scale: 100}", "smaller `scale`")]
    [InlineData("play: {file: trace.csv, axes: [roll]}", "nothing to play")]
    [InlineData("play: {file: holed.csv}", "cut it at 2.99 s")]
    public void A_step_that_cannot_be_made_is_refused(string step, string said)
    {
        var rows = File.ReadAllLines(WriteTrace());
        _scratch.Write("holed.csv", string.Join('\n', [.. rows[..301], .. rows[400..]]));

        var result = Cli.Run("check", Protocol(step), "--rig", "virtual-fast");

        Assert.Equal(2, result.ExitCode);
        Assert.Matches(said, result.Error);
    }

    [Theory]
    [InlineData("sine: {pitch: 0.2, hz: 16, cycles: 50}", "", "less than one count")]
    [InlineData("sine: {pitch: 0.5, hz: 25, cycles: 50}", "", "is above 20 Hz")]
    [InlineData("sine: {pitch: 0.5, hz: 16, cycles: 3}", "", "give it 8 cycles")]
    [InlineData("noise: {pitch: 20, to_hz: 20, seconds: 10}", "", "above 12 Hz the encoder's noise")]
    [InlineData("move: {pitch: 90, speed: 100}", "table: {driver: virtual, lag: 0.03}", "it may fault")]
    public void What_may_spoil_a_recording_is_warned_of(string step, string rig, string said)
    {
        var result = Cli.Run("check", Protocol(step), "--rig", _scratch.Write("rig.yaml", QuickGimbal + rig), "--json");

        Assert.Contains(said, (string?)Assert.Single(result.Json["warnings"]!.AsArray()));
    }

    [Fact]
    public void No_built_in_protocol_earns_a_warning_on_a_rig_that_is_meant_for_it() =>
        Assert.All(BuiltIns.Protocols.Names, name =>
        {
            var rig = name == "noise" ? "virtual-fast" : "virtual-sled";
            Assert.Empty(Cli.Run("check", name, "--rig", rig, "--json").Json["warnings"]!.AsArray());
        });

    [Theory]
    [InlineData(100)]
    [InlineData(200)]
    [InlineData(210)]
    [InlineData(300)]
    public void A_fast_tour_that_passes_the_check_does_not_fault(int degPerS)
    {
        var rig = _scratch.Write("rig.yaml", QuickGimbal.Replace("400", $"{degPerS}"));

        var check = Cli.Run("check", "characterise", "--rig", rig);
        var run = Cli.Run("run", "characterise", "--rig", rig, "--seed", "1", "--out", _scratch.PathOf("run"));

        Assert.Equal(degPerS <= 200 ? (0, 0) : (2, 2), (check.ExitCode, run.ExitCode));
    }

    [Fact]
    public void Grbl_plays_noise_to_its_pace_and_refuses_more()
    {
        using var lab = new Lab(QuickGimbal);

        var refused = lab.Run("[{noise: {pitch: 20, to_hz: 20, seconds: 4}}]", "--yes");
        Assert.Equal((2, Pose.Level), (refused.ExitCode, lab.Furthest));
        Assert.Contains("follows up to 10 Hz", refused.Error);

        Assert.Equal(0, lab.Run("[{noise: {pitch: 40, to_hz: 10, seconds: 4}}]", "--yes").ExitCode);
        var planned = PlanOf("noise: {pitch: 40, to_hz: 10, seconds: 4}").Envelope;
        Assert.Equal(Math.Max(planned.Max.PitchDeg, -planned.Min.PitchDeg), lab.Furthest.PitchDeg, 0.3);
    }

    private static double TraceDeg(double timeS) => 20 * Math.Cos(1.9 * timeS) + 2 * Math.Sin(23 * timeS);

    private static double[] Differences(double[] values) => [.. values.Zip(values[1..], (a, b) => (b - a) / Dt)];

    private static double Amplitude(double[] values, double hz) => values
        .Select((value, i) => Complex.FromPolarCoordinates(1, 2 * Math.PI * hz * i * Dt) * value)
        .Aggregate(Complex.Add).Magnitude;

    private string WriteTrace() => _scratch.Write("trace.csv", "time_s,yaw_deg\n"
        + string.Concat(Enumerable.Range(0, 601).Select(i => $"{i / 100.0},{TraceDeg(i / 100.0):F4}\n")));

    private string Protocol(string step) => _scratch.Write("test.yaml", $"name: test\nsteps: [{{{step}}}]\n");

    private Plan PlanOf(string step) =>
        Planner.Plan(ProtocolReader.Load(Protocol(step)), RigReader.Load("virtual-fast"));

    private double[] Positions(string step, Axis axis)
    {
        var motion = PlanOf(step).Steps[0].Motion!;
        var count = (int)Math.Round(motion.DurationS / Dt) + 1;
        return [.. Enumerable.Range(0, count).Select(i => motion.At(i * Dt).Pose[axis])];
    }
}
