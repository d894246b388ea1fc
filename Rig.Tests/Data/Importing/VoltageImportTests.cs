using System.Globalization;
using Rig.Data.Experiments;
using Rig.Data.Importing.Readers;
using Rig.Data.RunFolders;
using Rig.Tests.Models.Synthetic;

namespace Rig.Tests.Data.Importing;

public sealed class VoltageImportTests : ImportTestBase
{
    private const int HeaderBytes = 44;

    private static readonly SyntheticTrace Trace = SyntheticTrace.Draw(1, 2) with { SampleHz = 20_000 };

    private int _imports;

    [Fact]
    public void One_trace_gives_the_same_spikes_in_every_format_that_other_programs_write()
    {
        Python.Run("Importing/write_voltage.py", WriteBytes("counts", Wav()[HeaderBytes..]), "20000", Scratch.Root);
        string[][] forms =
        [
            ["8.wav"], ["16.wav"], ["24.wav"], ["32.wav"], ["float.wav"], ["double.wav"], ["series.nwb"], ["rate.mat"],
            ["stereo.wav", "--voltage-channel", "right"], ["times.mat"], ["table.csv"],
            ["column.txt", "--sample-rate", "20000"],
        ];
        foreach (var form in forms)
        {
            var foundS = Times(Import([Scratch.PathOf(form[0]), .. form[1..]]).Recording.Spikes);
            Assert.Equal((form[0], (1.0, 0.0)), (form[0], SyntheticTrace.Score(Trace.Cells[0].TimesS, foundS, 1e-4)));
        }

        // Open Ephys dropped the samples from 1 to 1.1 s.
        var session = Scratch.PathOf("session");
        var spikes = Import(session, "--voltage-channel", "CH2").Recording.Spikes;
        var keptS = Array.FindAll(Trace.Cells[0].TimesS, timeS => timeS is < 1 or > 1.1);
        Assert.Equal((1.0, 0.0), SyntheticTrace.Score(keptS, Times(spikes), 1e-4));
        Assert.False(spikes.EndsInterval(spikes.IndexAtOrAfter(1.05)));
        Assert.Contains("It has CH1, CH2, CH3", Refusal(session));
        var line = FileListing.Of(session, new()).Items[^1];
        Assert.Equal(("Board-100.Rhythm/TTL2", 4, 0.125, 0.875), (line.Name, line.Count, line.FirstS, line.LastS));
    }

    [Fact]
    public void A_trace_of_a_tilted_fibre_gives_its_vector_and_its_waveforms()
    {
        var source = Scratch.PathOf("source");
        Cli.Run("run", "characterise", "--seed", "2", "--out", source);
        var truth = Cli.Run("estimate", source, "--json").Json["units"]![0]!;
        var timesS = Times(RunReader.Load(source).Recording.Spikes);
        var trace = new SyntheticTrace(3, 24_000, timesS[^1] + 0.01, [new(timesS, _ => -10, 0)]);
        trace.WithSwingingHeight().SaveWav(Scratch.PathOf("tilted.wav"));

        var run = Import(Scratch.PathOf("tilted.wav"), "--position", Path.Combine(source, "position.csv"));

        Assert.Equal(run.Recording.Spikes.Count, run.Recording.Waveforms.Sum(slice => slice.Spikes));
        var unit = Cli.Run("estimate", run.Folder, "--json").Json["units"]![0]!;
        var cosine = Enumerable.Range(0, 3).Sum(i => (double)unit["vector"]![i]! * (double)truth["vector"]![i]!);
        Assert.InRange(cosine, Math.Cos(double.DegreesToRadians(1)), 1.001);
    }

    [Fact]
    public void A_runs_trace_is_discriminated_again_with_its_steps_and_the_run_is_not_changed()
    {
        var source = Scratch.PathOf("source");
        var rig = Scratch.Write("rig.yaml", "discriminator: {driver: virtual, voltage: true}");
        Assert.Equal(0, Cli.Run("run", "characterise", "--rig", rig, "--seed", "1", "--out", source).ExitCode);
        string[] Contents() => [.. Directory.GetFiles(source).Order().Select(File.ReadAllText)];
        var (before, live) = (Contents(), RunReader.Load(source).Recording);

        var again = Import(source);
        var height = live.Waveforms[^2].Height;
        var upperHalf = Import(Path.Combine(source, "voltage.wav"), "--window", $"{height}", $"{3 * height}");

        Assert.InRange(SyntheticTrace.Score(Times(live.Spikes), Times(again.Recording.Spikes), 2e-5).Found, 0.998, 1);
        Assert.Equal(live.Steps.Select(step => step.EndS), again.Recording.Steps.Select(step => step.EndS));
        Assert.True(again.Manifest.Simulated);
        Assert.Empty(again.Warnings);
        Assert.InRange(upperHalf.Recording.Spikes.Count, 1, 0.9 * live.Spikes.Count);
        Assert.Equal(before, Contents());
        Assert.Contains("has no voltage.wav", Refusal(again.Folder));
    }

    [Fact(Explicit = true)]
    public void A_run_that_is_discriminated_again_inside_its_fibre_counts_once_and_can_take_the_originals_place()
    {
        var (day, fibre) = (Scratch.PathOf("day"), Scratch.PathOf("day/fibre-001"));
        var rig = Scratch.Write("rig.yaml", "unit: {f0: 60, k: 60}\ndiscriminator: {voltage: true, height: -4000}");
        Cli.RunWithInput("next\n", "experiment", day, "--rig", rig, "--seed", "1");
        var (original, again) = (Path.Combine(fibre, "01-characterise"), Path.Combine(fibre, "02-again"));
        CliResult Estimate() => Cli.Run("estimate", fibre, "--json");
        var spikes = (int)Estimate().Json["units"]![0]!["spikes"]!;

        Cli.Run("import", "--voltage", original, "--window", "-4000", "-9000", "--out", again);

        var both = Estimate();
        Assert.Equal(spikes, (int)both.Json["units"]![0]!["spikes"]!);
        Assert.Contains("02-again was left out, because it is the same recording as 01-characterise", both.Error);
        Directory.Move(original, Scratch.PathOf("kept"));
        Directory.Move(again, original);
        Assert.InRange((int)Estimate().Json["units"]![0]!["spikes"]!, 1, 0.9 * spikes);
        Assert.Contains("one run at a time", Refusal(day));
    }

    [Theory]
    [InlineData("day/fibre-001", true)]
    [InlineData("day/fibre-002", false)]
    [InlineData("other/fibre-001", false)]
    public void A_run_that_is_discriminated_again_counts_only_in_its_own_fibre(string source, bool isOwn)
    {
        var hold = $"fibre\nrun {Scratch.Write("hold.yaml", "name: hold\nsteps: [{hold: {seconds: 1}}]")}\n";
        foreach (var day in new[] { "day", source.Split('/')[0] }.Distinct())
        {
            Cli.RunWithInput(hold + hold, "experiment", Scratch.PathOf(day), "--rig", "electrode", "--seed", "2");
        }

        var again = Import(Scratch.PathOf($"{source}/01-hold")).Folder;
        var (place, kept) = (Scratch.PathOf("day/fibre-001/01-hold"), Scratch.PathOf("kept"));
        Directory.Move(place, kept);
        Assert.Equal(2, StoredFibre.Find(kept, again).Count);
        Directory.Move(again, place);

        var fibre = StoredFibre.Read(Scratch.PathOf("day/fibre-001"));
        Assert.Equal(isOwn ? 1 : 0, fibre.Runs.Count);
        Assert.Equal(isOwn ? [] : [true], fibre.Load().Warnings.Select(text => text.Contains("of another fibre")));
    }

    [Fact]
    public void A_window_that_misses_the_fibre_is_named_as_a_cause_and_its_advice_mends_the_run()
    {
        var run = $"run {Scratch.Write("hold.yaml", "name: hold\nsteps: [{hold: {seconds: 6}}]")}";
        var orders = $"fibre\nwindow 1500 6000\n{run}\nfibre\nwindow 400 1500\n{run}\n";

        var day = Cli.RunWithInput(
            orders, "experiment", Scratch.PathOf("day"), "--rig", "electrode", "--seed", "2", "--json");

        Assert.Equal(
            [false, true], day.Json["fibres"]!.AsArray().Select(row => $"{row!["warnings"]}".Contains("set by hand")));
        var again = Import(Scratch.PathOf("day/fibre-002/01-hold"));
        Assert.True(Rig.Data.Results.RunEstimate.Of(again).Estimate.Isolation!.Single);
    }

    [Fact]
    public void A_real_trace_gives_its_authors_379_spikes_with_their_window_and_nearly_all_with_none()
    {
        var wav = Needs.SharedData("voltage/one-unit.wav");
        double[] authorsS = [.. File.ReadLines(Needs.SharedData("voltage/one-unit-spikes.csv")).Skip(1)
            .Select(line => double.Parse(line, CultureInfo.InvariantCulture))];

        var byWindow = Times(Import(wav, "--window", "-2288", "-4910").Recording.Spikes);
        var byItself = Import(wav).Recording.Spikes;

        Assert.Equal(1, SyntheticTrace.Score(authorsS, byWindow).Found);
        Assert.InRange(byWindow.Length, 379, 381);
        Assert.InRange(SyntheticTrace.Score(authorsS, Times(byItself)).Found, 0.98, 1);

        // The window cuts through the unit's heights. The spikes beyond the authors' keep the unit's refractory period.
        Assert.InRange(byItself.Count, 379, 560);
        Assert.InRange(byItself.IntervalsMs().Count(intervalMs => intervalMs < 3), 0, 2);
    }

    [Fact]
    public void With_no_setting_the_largest_motor_unit_of_a_real_trace_is_the_one_that_its_authors_sorted()
    {
        // Spike2 stamps the start of each waveform, and the peak comes this long after.
        const double PeakS = 0.0053;
        var file = Needs.SharedData("formats/motor_units.smr");
        var sorted = SpikeImport.Read(file, new() { SpikeChannels = ["MU2"], TimeShiftS = PeakS }).Data[0].Data;

        var (found, wrong) = SyntheticTrace.Score(Times(sorted), Times(Import(file).Recording.Spikes));

        Assert.InRange(found, 0.96, 1);
        Assert.InRange(wrong, 0, 0.1);
    }

    [Theory]
    [InlineData("there is no unit in 2 s of channel 0")]
    [InlineData("no spike's peak lies between 5000 and 9000", "--window", "9000,5000")]
    [InlineData("two levels on one side of zero", "--window", "-100", "100")]
    [InlineData("--voltage-channel \"1\" does not name one sampled channel. It has 0", "--voltage-channel", "1")]
    [InlineData("--spike-channel does not apply to --voltage", "--spike-channel", "0")]
    public void A_trace_with_no_unit_or_a_wrong_flag_is_refused_with_the_reason(string reason, params string[] flags)
    {
        (Trace with { Cells = [] }).SaveWav(Scratch.PathOf("noise.wav"));

        Assert.Contains(reason, Refusal([Scratch.PathOf("noise.wav"), .. flags]));
    }

    [Fact]
    public void A_wav_whose_header_disagrees_with_its_length_is_read_to_its_true_end()
    {
        var whole = Wav();
        byte[] neverClosed = [.. VoltageFiles.WavHeader(Trace.SampleHz, 0), .. whole[HeaderBytes..]];
        byte[] tagged = [.. whole, .. "LIST"u8, 4, 0, 0, 0, .. "INFO"u8];
        var (spikes, cut) = (Trace.Cells[0].TimesS.Length, Import(WriteBytes("cut.wav", whole[..^20_001])));

        Assert.Equal(spikes, Import(WriteBytes("open.wav", neverClosed)).Recording.Spikes.Count);
        Assert.Equal(spikes, Import(WriteBytes("tagged.wav", tagged)).Recording.Spikes.Count);
        Assert.Equal(Trace.Cells[0].TimesS.Count(timeS => timeS < 1.5), cut.Recording.Spikes.Count);
        Assert.Contains("cut short: it holds 75", Assert.Single(cut.Warnings));
    }

    [Theory]
    [InlineData(100)]
    [InlineData(300, Explicit = true)]
    public void A_truncated_or_damaged_wav_file_is_read_or_refused(int trials)
    {
        var (whole, random) = (Wav()[..30_000], new Random(1));
        for (var trial = 0; trial < trials; trial++)
        {
            var bytes = trial < HeaderBytes + 6 ? whole[..trial] : [.. whole];
            for (var changes = trial < HeaderBytes + 6 ? 0 : random.Next(1, 4); changes > 0; changes--)
            {
                bytes[random.Next(HeaderBytes)] = (byte)(random.Next(2) == 0 ? random.Next(256) : random.Next(5));
            }

            // Read as floats, the counts hold every kind of number.
            bytes = trial % 10 == 9 && bytes.Length > HeaderBytes
                ? [.. bytes[..20], 3, .. bytes[21..32], 4, 0, 32, .. bytes[35..]]
                : bytes;
            var result = Run(WriteBytes("mutant.wav", bytes));
            Assert.True(result.ExitCode is 0 or 2, $"Trial {trial}: {result.Error}");
        }
    }

    private byte[] Wav()
    {
        Trace.SaveWav(Scratch.PathOf("trace.wav"));
        return File.ReadAllBytes(Scratch.PathOf("trace.wav"));
    }

    private CliResult Run(params string[] args) =>
        Cli.Run(["import", "--out", Scratch.PathOf($"run-{++_imports}"), "--json", "--voltage", .. args]);

    private LoadedRun Import(params string[] args) => RunReader.Load((string)Run(args).Json["folder"]!);

    private string Refusal(params string[] args)
    {
        var result = Run(args);
        Assert.Equal(2, result.ExitCode);
        Assert.False(Path.Exists(Scratch.PathOf($"run-{_imports}")));
        return result.Error;
    }
}
