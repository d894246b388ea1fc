using MathNet.Numerics.Distributions;
using Rig.Data.Importing;
using Rig.Data.Importing.Readers;
using Rig.Data.Importing.Text;
using Rig.Models.Geometry;
using static Rig.Tests.Data.Importing.Example;

namespace Rig.Tests.Data.Importing;

/// <summary>A table is columns, each with its own samples, and a flag that names one does what it says.</summary>
public sealed class ColumnTests : ImportTestBase
{
    private const string Heading = "time_s,pitch_deg,roll_deg";

    [Theory]
    [InlineData("roll_deg", "-roll_deg", -10)]
    [InlineData("roll_deg", "−roll_deg", -10)]
    [InlineData("-roll (deg)", "-roll (deg)", 10)]
    [InlineData("-roll (deg)", "--roll (deg)", -10)]
    public void A_minus_reverses_an_axis_unless_the_heading_has_it(string heading, string flag, double rollDeg) =>
        Assert.Equal(new Pose(20, rollDeg), Poses($"time_s,pitch_deg,{heading}\n0,20,10\n1,20,10\n",
            new() { RollFrom = flag })[0]);

    [Fact]
    public void A_reversed_axis_in_volts_is_reversed_about_its_level() => Assert.Equal(
        new Pose(18, -36),
        Poses("time_s,a,b\n0,3,3.5\n1,3,3.5\n",
            new() { PitchFrom = "a", RollFrom = "-b", DegreesPerUnit = 36, LevelAt = 2.5 })[0]);

    [Fact]
    public void A_spike_channel_with_a_minus_is_refused() =>
        AssertRefused("names no column", () => Spikes("time_s\n0.1\n0.2\n", new() { SpikeChannels = ["-nothing"] }));

    [Theory]
    [InlineData("time_s", "csv", "--sample-rate=1", "--sample-rate was not used")]
    [InlineData("time_s", null, "--sample-rate=1", "--sample-rate was not used")]
    [InlineData("time_samples", null, "--sample-rate=1", null)]
    [InlineData("time_s", "nwb", "--time-from=t", "--time-from was not used")]
    [InlineData("time_s", null, "--time-from=t", "--time-from was not used")]
    [InlineData("time_s", "csv", "--time-from=-time_s", "the minus in --time-from was not used")]
    [InlineData("time_s", "csv", "--time-from=time_s", null)]
    public void A_time_flag_that_changes_nothing_is_warned_of_and_the_import_goes_on(
        string heading, string? trace, string flag, string? warning)
    {
        var spikes = Scratch.Write("spikes.csv", Lines(heading, SpikesS[..50]));
        string[] position = trace is null ? []
            : ["--position", trace == "csv" ? PositionPath : Repository.Fixture("cases/nwb-rate/a.nwb")];

        var result = Cli.Run(["import", "--spikes", spikes, .. position, flag, "--out", Scratch.PathOf("run")]);

        Assert.Equal((0, warning is not null), (result.ExitCode, result.Error.Contains(warning ?? "was not used")));
    }

    [Fact]
    public void Sensors_that_take_turns_in_the_rows_each_give_their_axis_and_a_long_silence_is_still_a_hole()
    {
        string Row(int i) =>
            i % 2 == 0 ? $"{i / 50.0},{i / 10.0}," : $"{i / 50.0},,{(i is > 300 and < 400 ? "" : -i / 5.0)}";

        var (series, notes) = PositionImport.ReadSeries(Scratch.Write("p.csv", Rows(Heading, 500, Row)), new());

        var samples = series.Samples().ToList()[1..^1];
        Assert.All(samples, one => Assert.Equal(5 * one.TimeS, one.Pose.PitchDeg, 1e-9));
        Assert.All(samples, one => Assert.Equal(-10 * one.TimeS, one.Pose.RollDeg, 0.41));
        Assert.InRange(samples.Count, 395, 402);
        AssertWarned("with an empty or NaN value", notes);
    }

    [Fact]
    public void An_empty_column_is_absent_unless_it_was_asked_for()
    {
        const string Text = "time_s,pitch_deg,roll_deg,yaw_deg\n0,20,30,\n1,20,30,\n";

        Assert.Empty(Position(Text).Notes.Warnings);
        AssertRefused("no number in \"yaw_deg\"", () => Position(Text, new() { YawFrom = "yaw_deg" }));
        AssertRefused("no number in \"pitch_deg\", \"roll_deg\"", () => Position($"{Heading}\n0,,\n1,,\n"));
    }

    [Theory]
    [InlineData("0\t7\t20\t30\n1\t8\t20\t30\n")]
    [InlineData("# from the logger\n0,0 7 20,0 30\n1,0 8 20,0 30\n")]
    public void Trace_columns_with_no_header_are_chosen_by_their_numbers(string text)
    {
        ImportSettings numbered = new() { TimeFrom = "1", PitchFrom = "3", RollFrom = "-4", PositionTimeUnit = "s" };

        Assert.Equal([new Pose(20, -30), new Pose(20, -30)], Poses(text, numbered));
        AssertRefused("number them, from 1 to 4", () => Position(text));
    }

    [Fact]
    public void A_spike_column_with_no_header_is_chosen_by_its_number() => Assert.Equal(
        [0.11, 0.13, 0.16],
        Times(Spikes("5\t0.11\n5\t0.13\n5\t0.16\n", InSeconds with { SpikeChannels = ["2"] }).Data[0].Data));

    [Theory]
    [InlineData("0:01:02.500", 62.5)]
    [InlineData("1:02,5", 62.5)]
    [InlineData("75:00", 4500.0)]
    [InlineData("-0:00:01.25", -1.25)]
    [InlineData("26:00:00", 93_600.0)]
    [InlineData("2001-09-09 01:46:40.5", 1_000_000_000.5)]
    [InlineData("2001-09-09T03:46:40+02:00", 1e9)]
    [InlineData("0:61:00", null)]
    [InlineData("09/09/2001 01:46:40", null)]
    [InlineData("2001-13-09 01:46:40", null)]
    public void A_clocks_time_is_read_as_seconds(string text, double? seconds) =>
        Assert.Equal(seconds, ClockText.Seconds(text));

    [Fact]
    public void A_column_of_clock_times_needs_no_unit_and_an_angle_is_never_a_time()
    {
        var text = Rows("Time,pitch,roll", 3, i => $"0:01:0{i}.5,20,30");

        Assert.Equal(60.5, Position(text).Data.StartS, 0.02);
        AssertRefused("is not a finite number", () => Position(text.Replace(",30", ",1:30")));
    }

    [Fact]
    public void Clock_times_that_cross_midnight_run_on_with_no_hole()
    {
        static string Clock(int ms) => $"{new TimeOnly(23, 59, 58).Add(TimeSpan.FromMilliseconds(ms)):HH:mm:ss.fff}";
        var spikes = Rows("unit,time", 80, i => $"{i / 40},{Clock(50 + i % 40 * 100)}");

        var recording = Recording(spikes, Rows("time,pitch_deg,roll_deg", 101, i => $"{Clock(40 * i)},20,30"));

        Assert.Equal((86_398, 86_402), (recording.Position!.Data.StartS, recording.Position.Data.EndS));
        Assert.All(recording.Units, unit => Assert.Empty(unit.Warnings));
        Assert.Equal(86_401.95, Times(recording.Units[1].Recording.Spikes)[^1], 1e-6);
    }

    [Fact]
    public void Elapsed_times_that_fill_a_day_are_not_taken_to_cross_midnight() =>
        Assert.Null(ClockText.AcrossMidnight(Enumerable.Range(0, 24).Select(hour => 3600.0 * hour)));

    [Fact]
    public void A_trackers_jitter_is_smoothed_and_a_true_dropout_in_it_is_still_dropped()
    {
        var random = new Random(1);
        string Row(int i) => $"{Trace[i].TimeS},{Trace[i].PitchDeg + (i == 1000 ? 90 : Normal.Sample(random, 0, 3))},"
            + $"{Trace[i].RollDeg + Normal.Sample(random, 0, 3)}";

        var position = Scratch.Write("p.csv", Rows(Heading, Trace.Length, Row));
        var spikes = Scratch.Write("s.csv", Lines("time_s", SpikesS));

        var unit = Cli.Run("estimate", "--spikes", spikes, "--position", position, "--json").Json["units"]![0]!;

        Assert.Matches("dropped 1 sample in which pitch jumps.*\n.*pitch jitters by about 3", Warnings(unit));
        Assert.InRange(ErrorDeg(unit), 0, Math.Min(2, (double)unit["cone95_deg"]!));
    }

    [Fact]
    public void An_axis_in_radians_that_still_fits_one_fibre_is_given_away_by_the_gain()
    {
        static Pose At(double timeS) => new(25 * Math.Sin(1.3 * timeS), 25 * Math.Sin(2.1 * timeS));
        var (random, spikesS) = (new Random(1), new List<double> { 0.01 });
        while (spikesS[^1] < 60)
        {
            var shear = Vector.Dot(Kinematics.Gravity(At(spikesS[^1]), HeadMount.Aligned));
            spikesS.Add(spikesS[^1] + Normal.Sample(random, 1, 0.05) / (50 + 40 * shear));
        }

        string Row(int i) => $"{i / 100.0},{At(i / 100.0).PitchDeg},{double.DegreesToRadians(At(i / 100.0).RollDeg)}";
        var position = Scratch.Write("p.csv", Rows(Heading, 6000, Row));
        var spikes = Scratch.Write("s.csv", Lines("time_s", spikesS));

        var unit = Cli.Run("estimate", "--spikes", spikes, "--position", position, "--json").Json["units"]![0]!;

        Assert.Contains("several times any afferent's", Warnings(unit));
    }

    [Fact]
    public void A_quick_sine_is_not_taken_for_jitter()
    {
        var text = Rows(Heading, 2000, i => $"{i / 25.0},{10 * double.SinPi(2 * 4.1 * i / 25)},0");

        Assert.Empty(Position(text).Notes.Warnings);
    }

    [Fact]
    public void A_column_that_numbers_the_spikes_is_not_taken_for_units() => AssertRefused(
        "600 spikes are labelled as 600 different units",
        () => Spikes(Rows("unit,time_s", 600, i => $"{i},{SpikesS[i]}")));

    private List<Pose> Poses(string text, ImportSettings settings) =>
        [.. PositionImport.ReadSeries(Scratch.Write("p.csv", text), settings).Data.Samples().Select(one => one.Pose)];
}
