using System.Globalization;
using System.Text.RegularExpressions;
using Rig.Data.Importing;
using Rig.Data.Importing.Readers;
using Rig.Models.Recordings;
using static Rig.Tests.Data.Importing.Example;

namespace Rig.Tests.Data.Importing;

/// <summary>
/// Other forms of each kind of mishap in <see cref="MishapTests"/>, and sound files that resemble them.
/// </summary>
public sealed class MishapKindTests : ImportTestBase
{
    private const string Header = "time_s,pitch_deg,roll_deg";

    [Theory]
    [InlineData(1, -3, "s early.")]
    [InlineData(1, 1, "s late.", Explicit = true)]
    [InlineData(0.8, 0, "about 20% compressed", Explicit = true)]
    [InlineData(1.03, 4, "% stretched")]
    public void Another_clock_is_found_even_when_the_spikes_were_cut_to_the_trace(double scale, double shiftS,
        string said)
    {
        var unit = Assert.Single(WithTrace(
            Lines("time_s", SpikesS.Select(timeS => scale * timeS + shiftS).Where(timeS => timeS is > 6 and < 78))));
        Assert.Contains(said, unit.Recording.NoFitReason);
        foreach (var trueS in (double[])[10, 70])
        {
            var mendedS = Suggested(unit, "scale", 1) * (scale * trueS + shiftS) + Suggested(unit, "shift", 0);
            Assert.True(Math.Abs(mendedS - trueS) < 0.5, unit.Recording.NoFitReason);
        }
    }

    [Fact]
    public void With_a_time_shift_of_zero_a_wrong_clock_is_warned_of_but_still_fitted()
    {
        var unit = Assert.Single(
            WithTrace(Lines("time_s", SpikesS.Select(timeS => timeS + 2)), new() { TimeShiftS = 0 }));
        Assert.Null(unit.Recording.NoFitReason);
        Assert.Contains("clocks", Assert.Single(unit.Warnings));
    }

    [Fact]
    public void One_units_warnings_and_wrong_clock_do_not_affect_another_unit()
    {
        IEnumerable<string> rows = [.. SpikesS.Select(timeS => $"a,{timeS}"),
            .. OtherSpikesS.Append(OtherSpikesS[^1]).Select(timeS => $"b,{timeS + 5}")];
        var units = WithTrace(Lines("unit,time_s", rows));
        Assert.Equal((0, null), (units[0].Warnings.Count, units[0].Recording.NoFitReason));
        Assert.Contains("duplicate", units[1].Warnings[0]);
        Assert.Equal(-5, Suggested(units[1], "shift", 0), 0.3);
    }

    [Fact]
    public void A_cluster_on_two_tetrodes_is_two_cells_but_one_that_wanders_between_channels_is_one()
    {
        IEnumerable<string> two =
            [.. SpikesS.Select(timeS => $"{timeS};0;TT1"), .. OtherSpikesS.Select(timeS => $"{timeS};0;TT2")];
        Assert.Equal([SpikesS.Length, OtherSpikesS.Length],
            Spikes(Lines("t (s);Cluster;Tetrode", two)).Data.Select(unit => unit.Data.Count));

        var random = new Random(1);
        var one = Spikes(
            Lines("time_s,cluster_id,channel", SpikesS.Select(timeS => $"{timeS},5,{12 + random.Next(2)}")));
        Assert.Equal(("5", SpikesS.Length), (Assert.Single(one.Data).Name, one.Data[0].Data.Count));
    }

    [Fact]
    public void Cells_pooled_behind_a_sorters_dead_time_are_still_called_pooled()
    {
        List<double> pooledS = [];
        foreach (var timeS in SpikesS.Concat(OtherSpikesS).Order())
        {
            pooledS.AddRange(pooledS is [.., var lastS] && timeS - lastS < 0.0008 ? [] : [timeS]);
        }

        Assert.Contains("pooled", Assert.Single(WithTrace(Lines("time_s", pooledS))).Recording.NoFitReason);
    }

    [Fact]
    public void Each_column_of_times_is_a_cell_even_when_padded_with_zeros()
    {
        var rows = SpikesS.Select((timeS, i) =>
            $"{i},{1000 * timeS:F2},{1000 * OtherSpikesS.ElementAtOrDefault(i):F2}");
        var text = Lines("n,sig001a,sig002a\n,ms,ms", rows);
        var spikes = Spikes(text);
        Assert.Equal([("sig001a", SpikesS.Length), ("sig002a", OtherSpikesS.Length)],
            spikes.Data.Select(unit => (unit.Name, unit.Data.Count)));
        Assert.Empty(spikes.Notes.Warnings);
        Assert.Equal(OtherSpikesS[9],
            Assert.Single(Spikes(text, new() { SpikeChannels = ["SIG002A"] }).Data).Data.TimeS(9), 1e-9);
    }

    [Fact]
    public void A_column_that_stays_on_for_long_spans_is_not_taken_for_binned_spikes()
    {
        var spikes = Spikes(Rows("ms,gate,a,b", 3000, i =>
            $"{i},{(i % 500 < 100 ? 1 : 0)},{(i % 17 == 0 ? 1 : 0)},{(i % 29 == 3 ? 1 : 0)}"));
        Assert.Equal([("a", 177), ("b", 104)], spikes.Data.Select(unit => (unit.Name, unit.Data.Count)));
        Assert.Equal(0.032, spikes.Data[1].Data.TimeS(1), 1e-9);
    }

    [Theory]
    [InlineData("time_s,Pitch [V],Roll [V]", "--degrees-per-unit")]
    [InlineData("time_s,pitch_counts,roll_counts", "--degrees-per-unit")]
    [InlineData("time_s,pitch,roll\ns,furlongs,furlongs", "--degrees-per-unit")]
    [InlineData("time_s,PitchVel,RollVel", "velocity")]
    [InlineData("Time (frames),pitch,roll", "in frames")]
    public void A_stated_unit_that_cannot_be_used_is_refused(string header, string said) =>
        AssertRefused(said, () => Position(Rows(header, 100, i => $"{i / 50.0},{i},0")));

    [Fact]
    public void Volts_become_degrees_about_their_level_and_an_absent_axis_is_level()
    {
        var text = Rows("Milliseconds,Ch 1 (V),Ch 2 (V)", 100, i => $"{20 * i},9,3.5");
        var settings = new ImportSettings { RollFrom = "ch 2", DegreesPerUnit = -36 };
        AssertWarned("--level-at", Position(text, settings).Notes);
        var position = Position(text, settings with { LevelAt = 2.5 });
        Assert.Equal((0, -36), (position.Data.At(1).Pose.PitchDeg, position.Data.At(1).Pose.RollDeg));
        Assert.Contains("no pitch, which is taken as level", Assert.Single(position.Notes.Warnings));
    }

    [Theory]
    [InlineData(65535, 0, 3)]
    [InlineData(-32768, 700, 40)]
    [InlineData(0, 300, 1)]
    [InlineData(-99.9, 300, 20)]
    public void A_dropout_of_any_value_and_length_is_dropped_and_counted(double value, int first, int count)
    {
        var rows = Trace.Select((row, i) =>
            $"{row.TimeS},{(i >= first && i < first + count ? value : row.PitchDeg)},{row.RollDeg}");
        AssertWarned($"dropped {ImportNotes.Count(count, "sample")} in which pitch",
            Position(Lines(Header, rows)).Notes);
    }

    [Fact]
    public void Commanded_poses_that_step_and_step_back_are_no_dropout() =>
        Assert.Empty(Position(Rows(Header, 600, i => $"{i / 10.0},{i / 100 % 2 * 60},0")).Notes.Warnings);

    [Theory]
    [InlineData(-999)]
    [InlineData(1.7e9)]
    public void A_spike_time_far_outside_the_recording_is_dropped(double strayS)
    {
        var spikes = Spikes(Lines("time_s", (double[])[.. SpikesS[..100], strayS, .. SpikesS[100..]]));
        Assert.Equal(SpikesS, Times(spikes.Data[0].Data));
        Assert.Contains("impossible time", Assert.Single(spikes.Notes.Warnings));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(10, 0.0013)]
    [InlineData(1000, 0.0003)]
    public void Spikes_saved_or_triggered_twice_give_the_clean_train(int every, double afterS)
    {
        var spikes = Spikes(Lines("time_s",
            SpikesS.SelectMany((timeS, i) => i % every == 0 ? [timeS, timeS + afterS] : (double[])[timeS])));
        Assert.Equal(SpikesS, Times(spikes.Data[0].Data));
        Assert.Contains("counted twice", Assert.Single(spikes.Notes.Warnings));
    }

    [Fact]
    public void Stamps_rounded_to_a_frame_or_through_single_precision_milliseconds_are_named()
    {
        AssertWarned("tick of 5 ms",
            Spikes(Lines("time_s", SpikesS.Select(timeS => $"{Math.Round(timeS * 200) / 200:F3}"))).Notes);
        AssertWarned("tick of 1 ms, as times near",
            Spikes(Lines("time_ms", SpikesS.Select(timeS => (float)(1000 * (timeS + 9000))))).Notes);
    }

    [Fact]
    public void The_two_edges_of_brief_pulses_are_not_taken_for_rounded_stamps()
    {
        var edgesS = Enumerable.Range(1, 60).SelectMany(second => (double[])[second, second + 0.035]);
        Assert.DoesNotContain(
            Spikes(Lines("time_s", edgesS)).Notes.Warnings, warning => warning.Contains("coarse tick"));
    }

    [Fact]
    public void A_trace_too_long_to_hold_in_memory_is_read_whole()
    {
        const int Samples = 300_000;
        var track = Position(Rows(Header, Samples, i => $"{i / 1000.0},{i / 100.0},{(i == Samples - 9 ? -999 : 0)}"))
            .Data;
        Assert.Equal(2990, track.At(299).Pose.PitchDeg, 0.01);
        Assert.All(Enumerable.Range(track.Count - 5, 5), i => Assert.Equal(0, track[i].Pose.RollDeg));
        Assert.Equal(Samples / 1000.0, track.EndS, 2 * MotionTrack.StepS);
    }

    private static double Suggested(ImportedUnit unit, string flag, double otherwise) =>
        Regex.Match(unit.Recording.NoFitReason!, $@"--time-{flag} (\S+) .*they follow") is { Success: true } found
            ? double.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture)
            : otherwise;

    private IReadOnlyList<ImportedUnit> WithTrace(string spikes, ImportSettings? settings = null) =>
        RecordingImport.Read(Scratch.Write("spikes.csv", spikes), PositionPath, settings ?? ImportSettings.None).Units;
}
