using Rig.Data.Importing;
using Rig.Data.Importing.Readers;

namespace Rig.Tests.Data.Importing;

public sealed class PositionImportTests : ImportTestBase
{
    private const string Header = "time_s,pitch_deg,roll_deg";

    [Fact]
    public void The_example_recording_imports_with_its_counts_units_and_overlap()
    {
        var (spikes, position) = (Repository.Fixture("example-spikes.csv"), Repository.Fixture("example-position.csv"));
        var recording = RecordingImport.Read(spikes, position, ImportSettings.None);
        Assert.Empty(recording.Units[0].Warnings);
        Assert.Contains("4050 positions at 50 Hz, times in seconds (from the header), angles in degrees",
            recording.Position!.Notes.Facts[0]);
        Assert.Contains("of 4256 spikes overlap the position trace", recording.SpikeNotes.Facts[1]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(1000)]
    public void A_wrapped_sweep_is_unwrapped_at_any_rate(int hz)
    {
        var position = Position(Rows(Header, 40 * hz, i =>
            $"{(double)i / hz:F6},{Math.IEEERemainder(20.0 * i / hz, 360):F4},{(719 + 1.0 * i / hz) % 360:F4}"));
        Assert.Empty(position.Notes.Warnings);
        Assert.Equal(600, position.Data.At(30).Pose.PitchDeg, 0.01);
        Assert.Equal(29, position.Data.At(30).Pose.RollDeg, 0.01);
    }

    [Theory]
    [InlineData("")]
    [InlineData("5.5,NaN,0")]
    public void The_pose_is_unknown_in_a_hole_of_the_trace(string missing)
    {
        var position = Position(Rows(Header, 500, i => i is > 250 and < 300 ? missing : $"{i / 50.0},{i / 5.0},0"));
        Assert.Equal((true, false, true),
            (position.Data.At(4.9).IsKnown, position.Data.At(5.5).IsKnown, position.Data.At(6.1).IsKnown));
        AssertWarned("1 hole, 1 s in all, the first at 5 s", position.Notes);
    }

    [Fact]
    public void Radians_millimetres_and_any_column_order_are_converted()
    {
        var pose = Position(Rows("Sled [mm];Roll (rad);Pitch (°);Time (ms)", 100, i => $"120;\u22120,5;30;{20 * i}"))
            .Data.At(1).Pose;
        Assert.Equal(30, pose.PitchDeg, 1e-4);
        Assert.Equal(-28.6479, pose.RollDeg, 1e-4);
        Assert.Equal(0.12, pose.SledM, 1e-6);
    }

    [Fact]
    public void Radians_under_a_degrees_header_are_refused_and_the_reverse()
    {
        var radians = Rows(Header, 361, i => $"{i / 10.0},{i * Math.PI / 180:F4},0");
        AssertRefused("may be radians", () => Position(radians));
        Assert.Equal(180, Position(radians, new() { AngleUnit = "rad" }).Data.At(18).Pose.PitchDeg, 0.01);
        AssertRefused("too many turns to be radians", () =>
            Position(Rows("time_s,pitch_rad,roll_rad", 361, i => $"{i / 10.0},{i},0")));
    }

    [Theory]
    [InlineData("time_s,pitch,roll", 0.35)]
    [InlineData(Header, 3)]
    public void Tilts_that_may_be_radians_get_only_a_warning(string header, double extent) => AssertWarned(
        "may be radians", Position(Rows(header, 500, i => $"{i / 50.0},{extent * Math.Sin(i / 20.0):F4},0")).Notes);

    [Fact]
    public void A_wrong_time_unit_is_refused()
    {
        AssertRefused("may be in milliseconds", () => Position(Rows(Header, 500, i => $"{20 * i},{i / 5.0},0")));
        AssertRefused("may be in seconds", () =>
            Position(Rows("time_ms,pitch,roll", 500, i => $"{i / 50.0},{i / 5.0},0")));
    }

    [Fact]
    public void The_flag_for_spike_times_does_not_overrule_the_position_header()
    {
        Assert.Equal(2, Position(Rows(Header, 101, i => $"{i / 50.0},30,0"), InMilliseconds).Data.EndS, 0.021);
        Assert.Equal(2, Position(Rows("time,pitch,roll", 101, i => $"{20 * i},30,0"), InMilliseconds).Data.EndS, 0.021);
    }

    [Theory]
    [InlineData("time_s,ch1,ch2\n0,0,0\n1,0,0\n",
        "line 1: there is no column pitch_deg among time_s, ch1, ch2. Say which")]
    [InlineData("time_s,pitch_deg,rollFiltered\n0,0,0\n1,0,0\n", "\"rollFiltered\" may be roll")]
    [InlineData("0,0,0\n1,0,0\n", "time_s,pitch_deg,roll_deg")]
    [InlineData($"{Header}\n0,0,0\n", "two samples")]
    [InlineData($"{Header}\n0,0,0\n1,0,0\n2,0,0\n1e9,0,0\n", "48 hours")]
    [InlineData($"{Header},sled_m\n0,0,0,0\n1,0,0,199\n", "line 3: the sled is 199 m out")]
    [InlineData("time_s pitch_deg x roll_deg y\n0 0 1 0 1\n1 0 0 1\n", "line 3")]
    public void An_unusable_trace_names_its_fault(string text, string fault) =>
        AssertRefused(fault, () => Position(text));

    [Fact]
    public void Reversed_rows_are_sorted_but_joined_recordings_are_refused()
    {
        Assert.Equal(50, Position(Rows(Header, 500, i => $"{(499 - i) / 50.0},{(499 - i) / 5.0},0")).Data.At(5)
            .Pose.PitchDeg, 0.01);
        AssertRefused("line 252: the times jump back", () =>
            Position(Rows(Header, 500, i => $"{i % 250 / 50.0 + i / 250 * 0.01},{i / 5.0},0")));
    }

    [Theory]
    [InlineData(100, 0.02, "do not overlap")]
    [InlineData(0, 0.00002, "a factor of 1000")]
    public void Spikes_on_another_clock_are_refused(double startS, double stepS, string fault)
    {
        var spikes = Rows("time_s", 500, i => $"{startS + stepS * i:F6}");
        AssertRefused(fault, () => Recording(spikes, Rows(Header, 500, i => $"{i / 50.0},30,0"), InSeconds));
    }

    [Fact]
    public void A_partial_overlap_is_counted()
    {
        var spikes = Rows("time_s", 100, i => $"{5.05 + i / 10.0:F2}");
        var recording = Recording(spikes, Rows(Header, 501, i => $"{i / 50.0},30,0"));
        AssertWarned("50 spikes have no pose", recording.SpikeNotes);
    }
}
