using Rig.Data.Importing;
using Rig.Data.Importing.Readers;

namespace Rig.Tests.Data.Importing;

public sealed class SpikeImportTests : ImportTestBase
{
    [Fact]
    public void Real_records_give_the_reference_counts_and_means_with_no_warning()
    {
        var imports = ((string[])["macaque-afferents", "purkinje", "electroreceptor"])
            .Select(name => SpikeImport.Read(Needs.SharedData($"spikes-{name}.csv"), ImportSettings.None)).ToList();
        var units = imports.SelectMany(import => import.Data)
            .ToDictionary(unit => unit.Name, unit => unit.Data.IntervalsMs());
        Assert.Empty(imports.SelectMany(import => import.Notes.Warnings));
        Assert.Equal(20, units.Count);
        foreach (var row in File.ReadLines(Needs.SharedData("spikes-expected.csv")).Skip(1)
            .Select(line => line.Split(',')))
        {
            Assert.Equal((row[1], row[2]), ($"{units[row[0]].Length}", $"{units[row[0]].Average():F4}"));
        }
    }

    [Fact]
    public void Interleaved_units_keep_their_names_as_text()
    {
        var units = Spikes("unit,time_ms\n4.10,10\n4.1,11\n=1+1,12\n#7,13\n<script>,14\n 4.10 ,30\n# a remark\n").Data;
        Assert.Equal(["4.10", "4.1", "=1+1", "#7", "<script>"], units.Select(unit => unit.Name));
        Assert.Equal([0.01, 0.03], Times(units[0].Data));
    }

    [Theory]
    [InlineData("Left", "left")]
    [InlineData("caf\u00E9", "cafe\u0301")]
    public void Names_that_look_alike_are_kept_apart_with_a_warning(string one, string other) =>
        AssertWarned("line 3", Spikes($"unit,time_s\n{one},1\n{other},2\n").Notes);

    [Theory]
    [InlineData("time_s,isi_ms,pitch_deg,roll_deg\n1.00,,0,0\n1.25,250,0,0\n9.00,,0,0\n9.50,500,0,0\n")]
    [InlineData("time_s\n1.00\n1.25\nNaN\n9.00\n9.50\nNaN\n")]
    public void No_interval_is_taken_across_a_gap(string text) =>
        Assert.Equal([250, 500], Spikes(text).Data[0].Data.IntervalsMs());

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    public void Slow_and_fast_units_import_cleanly(double rateSps)
    {
        var (random, timeS) = (new Random(1), 0.0);
        Assert.Empty(Spikes(Rows("time_s", 500, i => $"{i / rateSps:F6}")).Notes.Warnings);
        Assert.Empty(Spikes(Rows("time_s", 500, _ => $"{timeS -= Math.Log(random.NextDouble()) / rateSps:F9}"))
            .Notes.Warnings);
    }

    [Fact]
    public void Milliseconds_under_a_seconds_header_are_refused_until_the_flag_settles_it()
    {
        var text = Rows("time_s", 100, i => $"{20 * i}");
        AssertRefused("may be in milliseconds", () => Spikes(text));
        Assert.Equal(1.98, Spikes(text, InMilliseconds).Data[0].Data.TimeS(99));
        AssertWarned("may be in milliseconds", Spikes(text, InSeconds).Notes);
    }

    [Fact]
    public void Seconds_read_as_milliseconds_are_refused()
    {
        AssertRefused("may be in seconds", () => Spikes(Rows("time_ms", 100, i => $"{0.02 * i:F2}")));
        AssertRefused("may be in seconds", () => Spikes(Rows("time_s", 100, i => $"{0.02 * i:F2}"), InMilliseconds));
    }

    [Theory]
    [InlineData("time_min", 0.1, "may be in seconds, milliseconds, microseconds or samples.")]
    [InlineData("time_us", 3e7, "may be in samples.")]
    [InlineData("time_ns", 20_000, "may be in microseconds, milliseconds or seconds.")]
    public void An_implausible_unit_is_blamed_on_those_that_would_mend_it(string header, double step, string said) =>
        AssertRefused(said, () => Spikes(Rows(header, 100, i => $"{step * i}")));

    [Fact]
    public void A_line_keeps_its_number_after_a_stray_above_it_is_dropped()
    {
        var text = Rows("time_s", 100, i => $"{i switch { 5 => -999, 50 => 49 / 50.0, _ => i / 50.0 }}");
        AssertWarned("line 52: dropped 1 duplicate", Spikes(text).Notes);
    }

    [Fact]
    public void Times_in_samples_need_their_rate()
    {
        AssertRefused("--sample-rate", () => Spikes("time_samples\n300\n600\n"));
        Assert.Equal([0.01, 0.02],
            Times(Spikes("time_samples\n300\n600\n", new() { SampleRateHz = 30000 }).Data[0].Data));
    }

    [Theory]
    [InlineData(30)]
    [InlineData(3000)]
    public void Intervals_in_place_of_times_are_refused(int count)
    {
        var random = new Random(2);
        AssertRefused("may be intervals", () =>
            Spikes(Rows("time_s", count, _ => $"{10 + 8 * random.NextDouble():F5}")));
    }

    [Fact]
    public void A_clock_that_restarts_is_refused() =>
        AssertRefused("line 302: the times of unit \"spikes\" jump back", () =>
            Spikes(Rows("time_s", 600, i => $"{(i < 300 ? 0.02 * i : 0.0213 * (i - 300)):F4}")));

    [Fact]
    public void Shuffled_reversed_and_repeated_rows_give_the_clean_train_with_a_warning()
    {
        var clean = Enumerable.Range(1, 400).Select(i => i / 50.0).ToArray();
        double[] shuffled = [.. clean];
        new Random(3).Shuffle(shuffled);
        foreach (var (times, warning) in (ValueTuple<double[], string>[])[(shuffled, "sorted"),
            ([.. clean.Reverse()], "sorted"), ([.. clean[..9], .. clean[8..]], "line 11: dropped 1 duplicate")])
        {
            var spikes = Spikes(Rows("time_s", times.Length, i => $"{times[i]}"));
            Assert.Equal(clean, Times(spikes.Data[0].Data));
            AssertWarned(warning, spikes.Notes);
        }
    }

    [Fact]
    public void A_sampled_trace_is_not_silently_taken_for_spikes()
    {
        var notes = Spikes(Rows("time_ms,volts", 500, i => $"{i},{Math.Sin(i):F3}")).Notes;
        AssertWarned("evenly spaced", notes);
        Assert.Contains("columns not used: volts.", notes.Facts[0]);
    }

    [Fact]
    public void Times_rounded_to_whole_seconds_are_refused() =>
        AssertRefused("more decimals", () => Spikes(Rows("time_s", 500, i => $"{i / 50}")));

    [Fact]
    public void Reading_spikes_allocates_little_more_than_their_times_need()
    {
        var path = Scratch.Write("long.csv", Rows("unit,time_s", 100_000, i => $"u{i % 3},{i / 100.0:F2}"));
        var before = GC.GetAllocatedBytesForCurrentThread();
        SpikeImport.Read(path, ImportSettings.None);
        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / 100_000, 8, 80);
    }
}
