using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Tests.Engine.Running;

/// <summary>Virtual rigs with other axes than pitch and roll.</summary>
public sealed class AxesTests : IDisposable
{
    private const string NoGimbal = "pitch: none, roll: none";

    private readonly ScratchFolder _scratch = new();

    private string Folder => _scratch.PathOf("run");

    [Fact]
    public void Yaw_does_not_read_the_sleds_limits_samples_or_calibration()
    {
        var sled = new AxisCalibration(512, 1, 0.001, Wraps: false);

        Assert.Equal(0, (RigLimits.Default with { Sled = new(-1, 1, 1, 1) })[Axis.Yaw].Max);
        Assert.Equal(0, new EncoderSample(0, 1, 2, 3)[Axis.Yaw]);
        Assert.Null(new EncoderCalibration(null, null, sled)[Axis.Yaw]);
        Assert.Null(new AdcChannels(0, 1, 2)[Axis.Yaw]);
    }

    [Theory]
    [InlineData("yaw: {}", "yaw: 30", ",yaw_deg,yaw_count", 5, 30)]
    [InlineData($"{NoGimbal}, yaw: {{}}", "yaw: -170", ",yaw_deg,yaw_count", 5, -170)]
    [InlineData($"{NoGimbal}, sled: {{}}", "sled: 0.1", ",sled_m,sled_count", 5, 0.1)]
    [InlineData("sled: {}, yaw: {}", "sled: 0.1, yaw: 30", ",sled_m,sled_count,yaw_deg,yaw_count", 7, 30)]
    [InlineData("pitch: none", "pitch: 0, roll: 30", "", 2, 30)]
    public void A_rig_records_its_own_axes_after_the_columns_of_pitch_and_roll(
        string axes, string target, string added, int column, double expected)
    {
        _ = Run($"axes: {{{axes}}}", $"{{move: {{{target}}}}}, {{hold: {{seconds: 0.5}}}}").Json;
        var rows = File.ReadAllLines(Path.Combine(Folder, "position.csv"));

        Assert.Equal($"time_s,pitch_deg,roll_deg,pitch_count,roll_count{added}", rows[0]);
        Assert.Equal(expected, double.Parse(rows[^1].Split(',')[column]), 0.03 * Math.Abs(expected));
    }

    [Theory]
    [InlineData("", "move: {yaw: 10}", "this rig has no yaw axis")]
    [InlineData("sled: {}", "sine: {yaw: 0.1, hz: 1, cycles: 2}", "this rig has no yaw axis")]
    [InlineData($"{NoGimbal}, yaw: {{}}", "move: {pitch: 10}", "moves only in yaw")]
    [InlineData("yaw: {max: 90}", "move: {yaw: 91}", "yaw reaches 91 deg")]
    [InlineData("yaw: {}", "move: {yaw: 1, speed: 26}", "yaw max_speed")]
    [InlineData("yaw: {}", "sine: {yaw: 1, hz: 2, cycles: 2}", "yaw acceleration")]
    [InlineData(NoGimbal, "hold: {seconds: 1}", "no axis at all")]
    [InlineData("pitch: off", "hold: {seconds: 1}", "or `none` if the rig lacks that axis")]
    public void What_the_axes_cannot_do_is_refused(string axes, string step, string cause)
    {
        var result = Run($"axes: {{{axes}}}", $"{{{step}}}");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, result.Error);
    }

    [Theory]
    [InlineData("kind: canal, axis: [0, 0, 1]", 1)]
    [InlineData("kind: canal, axis: [0, 0, -1]", -1)]
    [InlineData("kind: canal, axis: [1, 0, 0]", 0)]
    [InlineData("kind: otolith, vector: [0, 1, 0]", 0)]
    public void A_turn_to_the_left_excites_only_a_canal_whose_axis_points_up(string unit, int sign)
    {
        _ = Run(
            $"axes: {{{NoGimbal}, yaw: {{max_speed: 60, max_acceleration: 600}}}}\nunit: {{{unit}, cv: 0.03}}",
            "{hold: {seconds: 2}}, {move: {yaw: 120, speed: 60}}").Json;
        var times = File.ReadLines(Path.Combine(Folder, "spikes.csv")).Skip(1)
            .Select(row => double.Parse(row.Split(',')[0])).ToList();
        var ratio = times.Count(timeS => timeS is >= 2 and < 4) / (double)times.Count(timeS => timeS < 2);

        Assert.Equal(sign, ratio > 1.1 ? 1 : ratio < 0.9 ? -1 : 0);
    }

    public void Dispose() => _scratch.Dispose();

    private CliResult Run(string rig, string steps) => Cli.Run(
        "run", _scratch.Write("p.yaml", $"steps: [{steps}]"), "--rig", _scratch.Write("r.yaml", rig),
        "--seed", "1", "--out", Folder, "--json");
}
