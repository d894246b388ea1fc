using System.Globalization;
using Rig.Data.Experiments;
using Rig.Data.RunFolders;
using Rig.Tests.Models.Synthetic;

namespace Rig.Tests.Data.Importing;

public sealed class SyncImportTests(SyncImportTests.Recorded recorded)
    : ImportTestBase, IClassFixture<SyncImportTests.Recorded>
{
    private static readonly OtherRecorder Probe = new(1) { OffsetS = 12.5 };

    private string Out => Scratch.PathOf("out");

    private string Rest => Scratch.Write("rest.yaml", "name: rest\nsteps: [{hold: {seconds: 8}}]\n");

    private double[] SentS => Column(recorded.Run, "sync.csv");

    [Fact]
    public void A_joined_unit_has_the_runs_own_spike_times_steps_and_vector()
    {
        var result = Import(List("pulses.csv", "time_s", Probe.Hear(SentS)), "--json");

        Assert.Equal(200, (double)result.Json["sync"]!["drift_ppm"]!, 2.0);
        Assert.InRange((double)result.Json["sync"]!["residual_ms"]!, 0.005, 0.015);
        AssertHasTheRunsSpikes(withinS: 2e-5);
        var (original, joined) = (RunReader.Load(recorded.Run), RunReader.Load(Out));
        Assert.Equal(original.Recording.Steps, joined.Recording.Steps);
        Assert.Equal((true, null, 0), (joined.Manifest.Simulated, joined.Manifest.Truth, joined.Warnings.Count));
        Assert.InRange(DegreesBetween(Estimate(recorded.Run), Estimate(Out)), 0, 0.2);
    }

    [Theory]
    [InlineData("bare list", 0.05)]
    [InlineData("milliseconds, with both edges", 0.05)]
    [InlineData("samples", 0.05)]
    [InlineData("sampled table", 0.2)]
    [InlineData("Spike2 events", 0.05)]
    [InlineData("Spike2 waveform", 0.1)]
    public void Pulses_are_read_in_any_form(string form, double withinMs)
    {
        var heardS = Probe.Hear(SentS);
        var bothS = (Probe with { HasBothEdges = true }).Hear(SentS);
        IEnumerable<(double TimeS, double Volts)> Sampled(double stepS) =>
            Enumerable.Range(0, (int)((heardS[^1] + 1) / stepS)).Select(i => (i * stepS,
                heardS.Any(startS => i * stepS - startS is >= 0 and < 0.05) ? 0.2 : 3.3));
        var smr = new SmrWriter(6).Events("Keys", [1, 2, 3]);
        string[] pulses = form switch
        {
            "bare list" => [List("pulses.txt", null, heardS)],
            "milliseconds, with both edges" => [List("pulses.csv", "edges", bothS.Select(timeS => 1000 * timeS))],
            "samples" =>
            [
                WriteBytes("ttl.npy", Npy.Of("<i8", $"({heardS.Length},)", [.. heardS.Select(s => (long)(3e4 * s))])),
                "--sample-rate", "30000",
            ],
            "sampled table" =>
            [
                Scratch.Write("coil.csv", "time_ms,eye,line\n" + string.Concat(Sampled(0.001)
                    .Select(row => FormattableString.Invariant($"{1000 * row.TimeS:0},1.5,{row.Volts}\n")))),
                "--sync-channel", "line",
            ],
            "Spike2 events" => [WriteBytes("day.smr", smr.Events("Sync", bothS).ToBytes())],
            _ =>
            [
                WriteBytes("day.smr", smr.Waveform("In 3", "V", 0.0002, Sampled(0.0002)).ToBytes()),
                "--sync-channel", "In 3",
            ],
        };

        var result = Import(pulses);

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Contains("residual 0.", result.Out);
        Assert.DoesNotContain("was not used", result.Error);
        AssertHasTheRunsSpikes(withinMs / 1000);
    }

    [Theory]
    [InlineData("another run of the same seed", "do not fit")]
    [InlineData("regular", "regular intervals")]
    [InlineData("few", "there are 4 here")]
    [InlineData("spikes", "s apart")]
    public void Pulses_that_do_not_match_are_refused_with_the_reason(string kind, string why)
    {
        var result = Import(List("pulses.csv", "time_s", kind switch
        {
            "regular" => Enumerable.Range(0, 200).Select(i => 0.5 * i),
            "few" => SentS[..4],
            "spikes" => Column(recorded.Run, "spikes.csv"),
            _ => Column(recorded.RunOf(Rest), "sync.csv"),
        }));

        Assert.Equal((2, false), (result.ExitCode, Path.Exists(Out)));
        Assert.Contains(why, result.Error);
    }

    [Fact]
    public void A_run_from_before_the_sync_line_is_refused()
    {
        var result = Cli.Run(
            "import", "--spikes", Spikes(), "--position", Repository.Fixture("run-format-1"), "--out", Out,
            "--sync", List("pulses.csv", "time_s", SentS));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("no pulses in any sync.csv", result.Error);
    }

    [Fact]
    public void Spikes_on_both_sides_of_a_jump_of_the_clock_are_placed_and_those_around_it_are_a_gap()
    {
        var trueS = Column(recorded.Run, "spikes.csv");
        var middleS = trueS[^1] / 2;
        double Dropping(double timeS) => Probe.Clock(timeS) - (timeS > middleS ? 0.004 : 0);
        var spikes = List("spikes.csv", "time_s", trueS.Select(Dropping).Order());
        var pulses = List("pulses.csv", "time_s", SentS.Select(Dropping));

        var result = Cli.Run("import", "--spikes", spikes, "--position", recorded.Run, "--sync", pulses, "--out", Out);

        Assert.Contains("no pulses match", result.Error);
        var gap = Assert.Single(RunReader.Load(Out).Gaps);
        Assert.InRange(middleS, gap.StartS, gap.EndS);
        var keptS = trueS.Where(timeS => timeS < gap.StartS || timeS > gap.EndS);
        Assert.Equal(keptS, Column(Out, "spikes.csv"), (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Fact]
    public void Spikes_that_count_from_another_zero_than_their_pulses_get_no_vector_until_they_are_shifted()
    {
        var pulses = List("pulses.csv", "time_s", Probe.Hear(SentS).Select(timeS => timeS + 2));

        Assert.Contains("--time-shift", Import(pulses).Error);
        Assert.Contains("not be on the pulses' clock", RunReader.Load(Out).Recording.NoFitReason);

        Directory.Delete(Out, recursive: true);
        Assert.DoesNotContain("warning", Import(pulses, "--time-shift", "2").Error);
        AssertHasTheRunsSpikes(withinS: 2e-5);
    }

    [Fact]
    public void Each_unit_of_a_probe_that_ran_through_a_day_gets_all_the_runs_in_which_it_fires()
    {
        var day = Scratch.PathOf("day");
        var script = $"fibre\nrun characterise\nrun {Rest}\nfibre\nrun {Rest}\nrun {Rest}\nend\n";
        Assert.Equal(0, Cli.RunWithInput(script, "experiment", day, "--seed", "3").ExitCode);
        var fibres = StoredFibre.WholeOfExperiment(day);
        var start = RunReader.ReadManifest(fibres[0].Runs[0]).StartTime;
        double[] OnDay(IEnumerable<string> runs, string file) => [.. runs.SelectMany(run => Column(run, file)
            .Select(timeS => timeS + (RunReader.ReadManifest(run).StartTime - start).TotalSeconds)).Order()];
        var heardRuns = fibres.SelectMany(fibre => fibre.Runs).SkipLast(1).ToList();
        var rows = fibres.SelectMany(fibre => OnDay(fibre.Runs.Intersect(heardRuns), "spikes.csv")
            .Select(timeS => FormattableString.Invariant($"{Probe.Clock(timeS)},of-{fibre.Name}\n")));
        var spikes = Scratch.Write("sorted.csv", $"time_s,unit\n{string.Concat(rows)}");
        var pulses = List("pulses.csv", "time_s", Probe.Hear(OnDay(heardRuns, "sync.csv")));

        var result = Cli.Run("import", "--spikes", spikes, "--position", day, "--sync", pulses, "--out", Out, "--json");

        Assert.Equal(3, result.Json["sync"]!["runs"]!.AsArray().Count);
        Assert.Contains("left out 1 run", result.Error);
        foreach (var (original, joined) in fibres.Zip(StoredFibre.WholeOfExperiment(Out)))
        {
            var runs = original.Runs.Intersect(heardRuns).ToList();
            Assert.Equal(runs.Select(Path.GetFileName), joined.Runs.Select(Path.GetFileName));
            Assert.Equal(OnDay(runs, "spikes.csv"), OnDay(joined.Runs, "spikes.csv"), (a, b) => Math.Abs(a - b) < 1e-4);
            Assert.Equal(original.Only(runs).Load().Warnings.Count, joined.Load().Warnings.Count);
        }

        Assert.InRange(DegreesBetween(Estimate(fibres[0].Folder), Estimate(Path.Combine(Out, fibres[0].Name))), 0, 2);
    }

    [Fact]
    public void A_joined_unit_has_the_rest_before_a_run_if_the_recorder_ran_through_it()
    {
        var day = Scratch.PathOf("day");
        Cli.RunWithInput($"fibre\nlisten 4\nrun {Rest}\nend\n", "experiment", day, "--seed", "3");
        var run = StoredFibre.WholeOfExperiment(day)[0].Runs[0];
        var restS = Column(run, "rest.csv");
        var spikes = List("spikes.csv", "time_s", restS.Concat(Column(run, "spikes.csv")).Select(Probe.Clock));
        string Join(string name, double[] earlierS)
        {
            var pulses = List("pulses.csv", "time_s", earlierS.Concat(Column(run, "sync.csv")).Select(Probe.Clock));
            Cli.Run("import", "--spikes", spikes, "--position", run, "--sync", pulses, "--out", Scratch.PathOf(name));
            return Scratch.PathOf(name);
        }

        Assert.Equal(restS, Column(Join("early", [-6, -5.3]), "rest.csv"), (a, b) => Math.Abs(a - b) < 2e-5);
        Assert.Equal(0, RunReader.ReadManifest(Join("late", [])).RestBeforeS);
    }

    [Fact]
    public void Virtual_runs_share_pulses_only_if_they_are_the_same_run()
    {
        Assert.Equal(SentS, Column(recorded.RunOf("characterise"), "sync.csv"));
        Assert.Empty(SentS.Intersect(Column(recorded.RunOf("characterise", seed: 2), "sync.csv")));
        Assert.All(SentS.Zip(SentS.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 0.2, 0.8));
    }

    private static double[] Column(string run, string file) => [.. File.ReadLines(Path.Combine(run, file)).Skip(1)
        .Select(line => double.Parse(line.Split(',')[0], CultureInfo.InvariantCulture))];

    private static double[] Estimate(string folder)
    {
        var json = Cli.Run("estimate", folder, "--json").Json;
        return [.. (json["units"]?[0] ?? json)["vector"]!.AsArray().Select(part => (double)part!)];
    }

    private static double DegreesBetween(double[] one, double[] other) =>
        double.RadiansToDegrees(Math.Acos(Math.Min(one.Zip(other, (a, b) => a * b).Sum(), 1)));

    private string List(string name, string? header, IEnumerable<double> times) => Scratch.Write(
        name, (header is null ? "" : $"{header}\n") + string.Concat(times.Select(time => $"{time:0.0#####}\n")));

    private string Spikes() => List("spikes.csv", "time_s", Column(recorded.Run, "spikes.csv").Select(Probe.Clock));

    private CliResult Import(params string[] pulsesAndFlags) => Cli.Run(
        ["import", "--spikes", Spikes(), "--position", recorded.Run, "--out", Out, "--sync", .. pulsesAndFlags]);

    private void AssertHasTheRunsSpikes(double withinS) => Assert.Equal(
        Column(recorded.Run, "spikes.csv"), Column(Out, "spikes.csv"), (a, b) => Math.Abs(a - b) < withinS);

    public sealed class Recorded : IDisposable
    {
        private readonly ScratchFolder _scratch = new();

        public Recorded() => Run = RunOf("characterise");

        public string Run { get; }

        public string RunOf(string protocol, int seed = 1)
        {
            var folder = _scratch.PathOf($"{Guid.NewGuid()}");
            Assert.Equal(0, Cli.Run("run", protocol, "--seed", $"{seed}", "--out", folder).ExitCode);
            return folder;
        }

        public void Dispose() => _scratch.Dispose();
    }
}
