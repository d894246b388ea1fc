using PureHDF;
using Rig.Data.RunFolders;
using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Tests.Engine.Benches;
using Rig.Tests.Engine.Examples;
using Rig.Tests.Engine.Experimenting;

namespace Rig.Tests.Engine.Running;

/// <summary>Virtual rigs with other axes than pitch and roll.</summary>
public sealed class AxesTests : IDisposable
{
    private const string NoGimbal = "pitch: none, roll: none";
    private const string SeekAndReturn = "{seek: {cone: auto}}, {move: {pitch: 0, roll: 0, speed: max}}";

    private readonly ScratchFolder _scratch = new();

    private string Folder => _scratch.PathOf("run");

    [Fact]
    public void A_rig_that_only_pitches_shows_live_the_calibration_error_that_it_stores()
    {
        using var run = new VirtualRun(
            "steps: [{hold: {seconds: 1}}]", "axes: {roll: none}\nencoder: {nonlinearity: 0.002}");

        Assert.Equal(0.72, run.Run().View.Heading.SystematicDeg!.Value, 6);
        Assert.Equal(0.72, RunReader.ReadManifest(run.Folder).SystematicDeg!.Value, 6);
    }

    [Fact]
    public void Noise_on_a_yaw_table_is_fitted_although_its_first_moments_pass_for_slow_motion()
    {
        var noise = _scratch.Write("n.yaml", "steps: [{noise: {yaw: 20, to_hz: 5, seconds: 10, times: 5}}]");
        Cli.RunWithInput(
            $"fibre\nrun {noise}\n", "experiment", Folder, "--rig", "virtual-yaw", "--seed", "1", "--side", "left");

        Assert.Equal("canal", (string?)Cli.Run("estimate", Folder, "--json").Json["units"]![0]!["kind"]);
    }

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

    [Theory]
    [InlineData($"{NoGimbal}, yaw: {{}}", "canal", "turns only in yaw, so it can find neither", 10)]
    [InlineData($"{NoGimbal}, yaw: {{}}", "otolith", "turns only in yaw, so it can find neither", 10)]
    [InlineData($"{NoGimbal}, sled: {{}}", "otolith", "only slides, so it can find neither", 1)]
    [InlineData("pitch: none", "otolith", "turns only in roll", 15)]
    [InlineData("roll: none, yaw: {}", "otolith", "tilts only in pitch, so it finds a canal's axis but not", 15)]
    public void A_seek_that_the_axes_cannot_finish_ends_soon_and_level_and_says_why(
        string axes, string kind, string cause, double withinS)
    {
        var result = Run($"axes: {{{axes}}}\nunit: {{kind: {kind}, cv: 0.05}}", SeekAndReturn);

        Assert.Contains(cause, result.Error);
        Assert.DoesNotContain("NOT LEVEL", result.Error);
        Assert.InRange((double)result.Json["duration_s"]!, 0, withinS);
    }

    [Theory]
    [InlineData("yaw: {}", "canal", Explicit = true)]
    [InlineData("yaw: {min: 0, max: 30, max_speed: 400, max_acceleration: 9000}", "canal")]
    [InlineData("roll: none, yaw: {}", "canal", Explicit = true)]
    [InlineData("yaw: {}", "otolith")]
    public void A_seek_swings_yaw_finds_the_direction_and_leaves_yaw_where_it_was(string axes, string kind)
    {
        var result = Run(
            $"axes: {{{axes}}}\nunit: {{kind: {kind}, cv: 0.05}}", $"{{move: {{yaw: 20}}}}, {SeekAndReturn}");
        var yawsDeg = RunFiles.Rows(Folder, "position.csv").Where(row => row[0] > 2.2).Select(row => row[5]).ToList();

        Assert.DoesNotContain("The seek", result.Error);
        Assert.InRange((double)result.Json["error_deg"]!, 0, 4);
        Assert.InRange(yawsDeg.Max() - yawsDeg.Min(), 10, 150);
        Assert.Equal(20, yawsDeg[^1], 1.0);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3.5)]
    public void A_seek_has_brought_yaw_back_by_its_timeout(double timeoutS)
    {
        var result = Run("axes: {yaw: {}}\nunit: {kind: canal}", $"{{seek: {{cone: 0.01, timeout: {timeoutS}}}}}");
        var yawsDeg = RunFiles.Rows(Folder, "position.csv").ConvertAll(row => row[5]);

        Assert.InRange((double)result.Json["duration_s"]!, timeoutS / 2, timeoutS + 0.2);
        Assert.InRange(yawsDeg.Max(), 5, 40);
        Assert.Equal(0, yawsDeg[^1], 1.0);
    }

    [Fact]
    public void A_yaw_run_is_checked_stored_and_exported_with_its_yaw()
    {
        const string Steps = "{move: {yaw: 10}}, {sine: {yaw: 5, hz: 0.5, cycles: 4}}";
        _ = Run($"axes: {{{NoGimbal}, yaw: {{}}}}\nunit: {{kind: canal}}", Steps).Json;
        var check = Cli.Run("check", _scratch.PathOf("p.yaml"), "--rig", _scratch.PathOf("r.yaml"), "--json").Json;
        var run = RunReader.Load(Folder);
        Cli.Run("export", Folder, "--nwb", _scratch.PathOf("run.nwb")).AssertDone();
        using var nwb = H5File.OpenRead(_scratch.PathOf("run.nwb"));

        Assert.Equal(15, (double)Assert.Single(check["axes"]!.AsObject(), axis => axis.Key == "yaw").Value!["max"]!);
        Assert.False((bool)check["ends_level"]!);
        Assert.Equal([Axis.Yaw], run.Manifest.Axes);
        Assert.Equal(5, run.Recording.Steps[^1].Sine!.Amplitude.YawDeg);
        Assert.Equal([10, 10], nwb.Dataset("/intervals/epochs/to_yaw").Read<double[]>());
        Assert.True(nwb.LinkExists("/acquisition/head_yaw"));
    }

    [Fact]
    public void A_day_on_a_turntable_wobbles_in_yaw_and_keeps_that_motion_before_a_run()
    {
        using var day = new OpenDay(_scratch.PathOf("day"), "virtual-yaw");
        day.End("fibre", "wobble on", "listen 3", $"run {_scratch.Write("p.yaml", "steps: [{hold: {seconds: 1}}]")}");
        var run = day.Fibres.Single().Runs.Single();
        var poses = PreludeFiles.ReadPoses(run, RunReader.Load(run).Manifest, []);

        Assert.Equal(
            "time_s,pitch_deg,roll_deg,sled_m,yaw_deg", File.ReadLines(Path.Combine(run, "before.csv")).First());
        Assert.Equal(4, poses.Max(row => row.Pose.YawDeg), 1.0);
    }

    public void Dispose() => _scratch.Dispose();

    private CliResult Run(string rig, string steps) => Cli.Run(
        "run", _scratch.Write("p.yaml", $"steps: [{steps}]"), "--rig", _scratch.Write("r.yaml", rig),
        "--seed", "1", "--out", Folder, "--json");
}
