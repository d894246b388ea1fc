using System.Text;
using Rig.Data.Importing;
using Rig.Data.Importing.Readers;

namespace Rig.Tests.Data.Importing;

public sealed class TableFormTests : ImportTestBase
{
    private static readonly double[] Expected = [0.5, 0.625, 0.75];

    [Theory]
    [InlineData("time_s\n0.5\n0.625\n0.75")]
    [InlineData("time_s\r0.5\r0.625\r\n0.75\r")]
    [InlineData("\uFEFF TIME_S \n 0.5\u00A0\n\n   \n+.625\n0.75\n\u001A")]
    [InlineData("Time (s)\n0,5\n0,625\n0,75\n")]
    [InlineData("Time, s\n0,5\n0,625\n0,75\n")]
    [InlineData("Spike time [ms]\n500\n625\n750\n")]
    [InlineData("spikeTimeUs\n500 000\n625\u202F000\n750'000\n")]
    [InlineData("time in seconds,\n0.5,\n0.625,\n0.75,\n,\n")]
    [InlineData("\"time_s\",\"note\"\n\"0.5\",\"a, \"\"b\"\"\"\n\"0.625\",5\" nail\n\"0.75\",\n")]
    [InlineData("sep=;\nnote;time_s\na,b;0,5\n;0,625\nc;0,75\n")]
    [InlineData(
        "Spike times\nTime,14:32\nRig,2\n\n# it's \"raw\ntime_s\tamp\n# time\n0.5\t1\n% x\n0.625\t2\n0.75\t3\n")]
    [InlineData("amp   Time (ms)\n 1    500\n 2\t625\n 3    750  \n")]
    [InlineData("n,time\n-,(ms)\n7,500\n8,625\n9,750\n")]
    [InlineData("unit,time_s\n,-\na,0.5 s\na,0.625s\na,0.75\n")]
    [InlineData("time_s\n0.5\n625 ms\n0.75\n", "line 3: \"625 ms\"")]
    [InlineData("spike,time_ms\n1,500\n2,625\n3,750\n")]
    [InlineData(",time_s\n0,0.5\n1,0.625\n2,0.75\n")]
    [InlineData("\"time_s\"\n\"1\" 0.5\n\"2\" 0.625\n\"3\" 0.75\n")]
    [InlineData("amp\ttime.s.\n1\t9\t0.5\n2\t9\t0.625\n3\t9\t0.75\n")]
    [InlineData("# time_s\n5.000000000000000000e-01\n   6.2500000e-01\n7,5E\u221201\n", "decimal comma")]
    [InlineData("# time_s\n5.000000000000000000e-01\n   6.2500000e-01\n7.5E\u221201\n")]
    [InlineData("```csv\ntime_s\n０.５\n0.625\n0.75\n```\n")]
    [InlineData("time_s\n0.5\n0.625\n0.75\n\0\0\0\0\0\0\0\0")]
    [InlineData("n,time_s\na,0.5\nb,0.625\nc,0.75\nTotal,1.875\n")]
    [InlineData("times\n0.5\n0.625\n0.75\n", "--time-unit")]
    [InlineData("time_s\nms\n0.5\n", "line 2: this row says milliseconds")]
    [InlineData("time_s,time_s\n0.5,0.6\n", "columns 1 and 2")]
    [InlineData("time_s\n0.5\nabout 0.6\n0.75\n", "line 3: \"about 0.6\" is not a finite number")]
    [InlineData("time_s\n0.5\n#DIV/0!\n0.75\n", "line 3: \"#DIV/0!\"")]
    [InlineData("time_s\n0.5\ninf\n0.75\n", "line 3: \"inf\"")]
    [InlineData("time_s\n0.5\n1e999\n0.75\n", "line 3")]
    [InlineData("time_s\n0.5\ntime_s\n0.75\n", "line 3: the header appears again")]
    [InlineData("unit,time_s\na,0,5\na,0,625\n", "line 2: \"a,0,5\" has 3 cells")]
    [InlineData("unit,time_s\n\"a,0.5\nb,0.6\n", "line 2: a quotation mark")]
    [InlineData("unit,time_s\na,0.5\n,0.6\n", "line 3: the row has no unit")]
    [InlineData("isi_ms\n12\n14\n", "intervals")]
    [InlineData("0.5,0.625,0.75\n", "found no header")]
    [InlineData("time_s\n", "no row")]
    [InlineData("", "empty")]
    public void Each_form_of_table_gives_the_clean_times_or_names_its_fault(string text, string? fault = null)
    {
        if (fault is null)
        {
            Assert.Equal(Expected, Times(Assert.Single(Spikes(text).Data).Data));
        }
        else
        {
            AssertRefused(fault, () => Spikes(text));
        }
    }

    [Theory]
    [InlineData("0.5\n0.625\n0.75\n")]
    [InlineData("0,5\r\n0,625\r\n0,75\r\n")]
    [InlineData("\"x\"\n0.5\n0.625\n0.75\n")]
    public void A_column_with_no_header_needs_a_time_unit(string text)
    {
        AssertRefused("--time-unit", () => Spikes(text));
        Assert.Equal(Expected, Times(Spikes(text, InSeconds).Data[0].Data));
    }

    [Fact]
    public void An_index_and_whole_times_are_not_taken_for_decimal_commas() =>
        AssertRefused("two columns", () => Spikes("0,9\n1,50\n2,64\n", InMilliseconds));

    [Theory]
    [InlineData("time_ms\n998.5\n\"1,234\"\n\"1,300.5\"\n")]
    [InlineData("time_ms;\n998,5;\n1.234;\n1.300,5;\n")]
    [InlineData("time_ms\n998,5\n1\u00A0234\n1\u00A0300,5\n")]
    public void Thousands_separators_are_read_where_the_column_shows_them(string text) =>
        Assert.Equal([0.9985, 1.234, 1.3005], Times(Spikes(text).Data[0].Data));

    [Fact]
    public void A_number_that_reads_both_ways_needs_the_decimal_mark()
    {
        const string text = "time_ms\n1,234\n1,250\n";
        AssertRefused("line 2: 1,234 may be 1.234 or 1234", () => Spikes(text));
        Assert.Equal([1.234, 1.25], Times(Spikes(text, new() { DecimalMark = "." }).Data[0].Data));
        Assert.Equal([1.234, 1.25], Times(Spikes(text.Replace("ms", "s"), new() { DecimalMark = "," }).Data[0].Data));
        AssertRefused("line 3: 1,234 may be", () => Spikes("time_s\n0.5\n1,234\n1.5\n"));
    }

    [Theory]
    [InlineData("a,0.6")]
    [InlineData("a,")]
    [InlineData("a")]
    [InlineData("a,6e-")]
    public void A_cut_last_line_is_dropped_with_a_warning(string cut)
    {
        var spikes = Spikes(Rows("unit,time_s", 6, i => $"a,0.{i}25") + cut);
        Assert.Equal(6, spikes.Data[0].Data.Count);
        AssertWarned("line 8: dropped", spikes.Notes);
    }

    [Theory]
    [InlineData("9")]
    [InlineData("9.5,")]
    [InlineData("9.5,le")]
    public void A_last_line_cut_before_the_end_of_its_name_is_dropped(string cut) =>
        Assert.Equal(6, Assert.Single(Spikes(Rows("time_s,unit", 6, i => $"{i / 4.0},left") + cut).Data).Data.Count);

    [Fact]
    public void A_header_on_the_last_line_that_is_searched_is_read() => Assert.Equal(
        Expected, Times(Spikes(Rows("# notes", 498, _ => "#") + "time_s\n0.5\n0.625\n0.75").Data[0].Data));

    [Fact]
    public void A_quoted_line_break_joins_its_lines_and_says_so()
    {
        var spikes = Spikes("time_s,note\n0.5,\"two\nlines\"\n0.625,\n0.75,\n");
        Assert.Equal(Expected, Times(spikes.Data[0].Data));
        AssertWarned("line 2: a quoted cell runs on to line 3", spikes.Notes);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Encodings_give_the_same_names_and_times(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        var path = WriteBytes("s.txt",
            [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("unit\tTime (µs)\r\nZoë\t500000\r\n")]);
        var unit = Assert.Single(SpikeImport.Read(path, ImportSettings.None).Data);
        Assert.Equal(("Zoë", 0.5), (unit.Name, unit.Data.TimeS(0)));
    }

    [Fact]
    public void An_assumed_code_page_is_reported_and_can_be_corrected()
    {
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        var path = WriteBytes("s.csv", cyrillic.GetBytes("unit,time_s\nнерв,0.5\n"));
        AssertRefused("--encoding", () => SpikeImport.Read(path, ImportSettings.None));
        AssertWarned("--encoding", SpikeImport.Read(
            WriteBytes("w.csv", Encoding.Latin1.GetBytes("unit,time_s\nZoë,0.5\n")), ImportSettings.None).Notes);
        Assert.Equal("нерв", SpikeImport.Read(path, new() { Encoding = "cp1251" }).Data[0].Name);
    }
}
