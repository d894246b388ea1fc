using System.Globalization;
using System.Text;
using Rig.Data.Common;
using Rig.Data.Files;
using Rig.Data.Importing;
using Rig.Data.Importing.Phy;
using Rig.Data.Importing.Readers;
using Rig.Data.Importing.Text;

namespace Rig.Tests.Data.Importing;

public sealed class ImportPropertyTests : ImportTestBase
{
    private const long MaxBytesAllocated = 300_000_000;

    private static readonly string[] Splinters =
        [",", ";", "\t", " ", "\"", "\n", "\r", "#", ".", "-", "e", "e308", "9999", "NaN", "\0", "\u00A0", "\u2212",
            "\u0301", "sep=;\n", "time_s", "(", "1,234", "Total", "=", "'"];

    [Fact]
    public void A_number_in_any_spelling_reads_as_the_framework_reads_its_plain_form()
    {
        var random = new Random(1);
        for (var i = 0; i < 20_000; i++)
        {
            var (value, decimals) =
                ((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-3, 12)), random.Next(4, 14));
            var format = new NumberFormatInfo
            {
                NumberDecimalSeparator = Pick(random, ".", ","),
                NegativeSign = Pick(random, "-", "\u2212")
            };
            format.NumberGroupSeparator =
                Pick(random, " ", "\u00A0", "'", format.NumberDecimalSeparator == "." ? "," : ".");
            var style = Pick(random, "F", "N", "E");
            var text = value.ToString($"{style}{decimals}", format);
            NumberText.Parse(text, out var read);
            var plain = value.ToString($"{style.Replace('N', 'F')}{decimals}", CultureInfo.InvariantCulture);
            Assert.True(double.Parse(plain, CultureInfo.InvariantCulture) == read, text);
        }
    }

    [Fact]
    public void Any_mix_of_ordinary_forms_gives_the_clean_spikes()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 300; trial++)
        {
            var delimiter = Pick(random, ",", ";", "\t", "  ", ", ", "|");
            var (quote, mark, end) = (Pick(random, "", "\""), Pick(random, ".", ","), Pick(random, "\n", "\r\n", "\r"));
            quote = mark == "," && delimiter[0] == ',' ? "\"" : quote;
            int[] order = [0, 1, 2];
            random.Shuffle(order);
            var tail = Pick(random, "", delimiter);
            var times = Enumerable.Range(1, random.Next(1, 40))
                .Select(i => Math.Round(0.03 * i + 0.01 * random.NextDouble(), 4)).ToArray();
            var text = Pick(random, "", $"Spike times{end}{end}", $"# saved today{end}")
                + Row(Pick(random, "time_s", "Time (s)", "TIME[S]"), "Unit", "amp")
                + string.Concat(times.Select(time =>
                    Row($"{time:F4}".Replace(".", mark), "4.10", "7") + Pick(random, "", "", end)));
            var encoding = Pick(random, Encoding.UTF8, Encoding.Unicode, Encoding.Latin1);

            var unit = Assert.Single(SpikeImport.Read(WriteBytes("s.csv",
                [.. encoding.GetPreamble(), .. encoding.GetBytes(text)]), ImportSettings.None).Data);
            Assert.True(unit.Name == "4.10" && times.SequenceEqual(Times(unit.Data)), text);

            string Row(params string[] cells) =>
                string.Join(delimiter, order.Select(i => quote + cells[i] + quote)) + tail + end;
        }
    }

    [Theory]
    [InlineData(100)]
    [InlineData(500, Explicit = true)]
    public void Damaged_text_gives_sound_data_or_a_clear_error(int trials)
    {
        var clean = Encoding.UTF8.GetBytes(Rows("unit,time_s,pitch_deg,roll_deg,rate_sps,x,y,z", 12, i =>
            $"a,{0.1 * i:F2},{10 * i},0,30.5,0.6,0,0.8"));
        Damage(clean, "t.csv", trials, path =>
        {
            Survive(() => TextFile.Read(path, 1 << 20));
            Survive(() => Assert.All(RateImport.Read(path, ImportSettings.None).Data.SelectMany(unit => unit.Data),
                rate => Assert.True(double.IsFinite(rate.RateSps + rate.Pose.PitchDeg))));
            Survive(() => Assert.All(VectorImport.Read(path, ImportSettings.None).Data.SelectMany(group => group.Data),
                vector => Assert.Equal(1, vector.Length, 1e-9)));
            Survive(() => PositionImport.Read(path, ImportSettings.None));
            AssertSpikesRise(path);
        });
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1000, Explicit = true)]
    public void A_damaged_numpy_file_gives_values_or_a_clear_error(int trials) =>
        Damage(Npy.Of("<u8", "(3, 1)", 1L, 2L, 3L), "a.npy", trials, path =>
            Assert.InRange(NpyFile.Read(path).Length, 0, 100));

    [Theory]
    [InlineData(100)]
    [InlineData(1000, Explicit = true)]
    public void Damaged_parameters_give_a_usable_rate_or_a_clear_error(int trials) =>
        Damage("offset = 0\nsample_rate = 30000.0 # Hz\n"u8.ToArray(), "params.py", trials, path =>
            Assert.InRange(PhyFolder.SampleRateHz(path) ?? 100, 100, 1e9));

    [Theory]
    [InlineData(50)]
    [InlineData(500, Explicit = true)]
    public void A_damaged_nwb_file_gives_sound_spikes_or_a_clear_error(int trials)
    {
        Python.Run("Importing/write_sorted_spikes.py", Scratch.Root);
        Damage(File.ReadAllBytes(Scratch.PathOf("units.nwb")), "damaged.nwb", trials, AssertSpikesRise);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(300, Explicit = true)]
    public void A_damaged_export_gives_sound_data_or_a_clear_error(int trials)
    {
        var protocol = Scratch.Write("short.yaml", "name: short\nsteps: [{hold: {seconds: 0.3}}]\n");
        Assert.Equal(0, Cli.Run("run", protocol, "--out", Scratch.PathOf("run"), "--seed", "1").ExitCode);
        Assert.Equal(0, Cli.Run("export", Scratch.PathOf("run"), "--nwb", Scratch.PathOf("run.nwb")).ExitCode);
        Damage(File.ReadAllBytes(Scratch.PathOf("run.nwb")), "damaged.nwb", trials, path =>
        {
            Survive(() => PositionImport.Read(path, ImportSettings.None));
            AssertSpikesRise(path);
        });
    }

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];

    private static void AssertSpikesRise(string path) =>
        Assert.All(SpikeImport.Read(path, ImportSettings.None).Data.SelectMany(unit => unit.Data.IntervalsMs()),
            intervalMs => Assert.True(intervalMs > 0 && double.IsFinite(intervalMs)));

    /// <summary>False if the input was refused, which must be done in one line.</summary>
    private static bool Survive(Action read)
    {
        try
        {
            read();
            return true;
        }
        catch (BadInputException error)
        {
            Assert.DoesNotContain('\n', error.Message);
            return false;
        }
    }

    private void Damage(byte[] clean, string name, int trials, Action<string> read)
    {
        var (random, accepted) = (new Random(3), 0);
        for (var trial = 0; trial < trials; trial++)
        {
            var bytes = clean;
            var mostEdits = Math.Min(5 + clean.Length / 500, 20);
            for (var edits = random.Next(1, mostEdits); edits > 0 && bytes.Length > 0; edits--)
            {
                var at = random.Next(bytes.Length);
                bytes = random.Next(clean.Length > 1000 ? 200 : 10) switch
                {
                    0 => bytes[..at],
                    1 => [.. bytes[..at], .. bytes[random.Next(bytes.Length)..]],
                    < 7 => [.. bytes[..at], .. Encoding.UTF8.GetBytes(Pick(random, Splinters)), .. bytes[at..]],
                    _ => [.. bytes[..at], (byte)random.Next(256), .. bytes[(at + 1)..]],
                };
            }

            var path = WriteBytes(name, bytes);
            var before = GC.GetAllocatedBytesForCurrentThread();
            accepted += Survive(() => read(path)) ? 1 : 0;
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MaxBytesAllocated);
        }

        Assert.InRange(accepted, 1, trials - 1);
    }
}
