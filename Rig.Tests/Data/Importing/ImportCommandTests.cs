using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Rig.Data.Importing;
using Rig.Data.Importing.Readers;
using Rig.Models.Recordings;
using Rig.Models.Responses;
using static Rig.Tests.Data.Importing.Example;

namespace Rig.Tests.Data.Importing;

public sealed class ImportCommandTests : ImportTestBase
{
    private const double GainSpsPerDegPerS = 0.5;
    private const double LeadDeg = 12;

    private string Folder => Scratch.PathOf("made/run");

    [Fact]
    public void An_import_is_an_ordinary_run_that_names_its_source_and_gives_the_same_vector()
    {
        var (spikes, position) = (Repository.Fixture("cases/seconds-heading/spikes.csv"),
            Repository.Fixture("cases/seconds-heading/position.csv"));
        var direct = Cli.Run("estimate", "--spikes", spikes, "--position", position, "--json").Json["units"]![0]!;
        Assert.Equal(3229, (int)Cli.Run("import", "--spikes", spikes, "--position", position, "--out", Folder, "--json")
            .Json["units"]![0]!["spikes"]!);

        var source = JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, "run.json")))!["source"]!;
        Assert.Equal(("spikes.csv", 3.8e9), ((string?)source["spikes"]!["name"], (double)source["time_origin_s"]!));
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(position))),
            (string?)source["position"]!["sha256"]);
        var stored = Cli.Run("estimate", Folder, "--json").Json["units"]![0];
        Assert.Equal(ErrorDeg(direct), ErrorDeg(stored), 0.01);
        Assert.Empty(Warnings(stored));
        Assert.Equal(3228, (int)Cli.Run("intervals", Folder, "--json").Json["units"]![0]!["intervals"]!);
        string[][] commands = [["response"], ["report"], ["population"], ["export", "--nwb", Scratch.PathOf("a.nwb")]];
        Assert.All(commands, command => Assert.Equal(0, Cli.Run([.. command, Folder]).ExitCode));
        Assert.Contains("never overwritten",
            Cli.Run("import", "--spikes", spikes, "--position", position, "--out", Folder).Error);
    }

    [Fact]
    public void Several_units_make_an_experiment_in_which_each_keeps_its_own_warnings()
    {
        var spikes = Scratch.Write("s.csv", Lines("unit,time_s", (string[])[.. SpikesS.Select(timeS => $"a,{timeS}"),
            .. OtherSpikesS.Select(timeS => $"b/2,{timeS + 5}")]));
        Assert.True((bool)Cli.Run("import", "--spikes", spikes, "--position", PositionPath, "--out", Folder, "--json")
            .Json["experiment"]!);
        Assert.Equal(3, File.ReadLines(Path.Combine(Folder, "fibres.csv")).Count());
        var units = Cli.Run("estimate", Folder, "--json").Json["units"]!;
        Assert.InRange(ErrorDeg(units[0]), 0, 0.3);
        Assert.Equal(("b/2", false), ((string?)units[1]!["unit"], (bool)units[1]!["identified"]!));
        Assert.Contains("--time-shift", Warnings(units[1]));
    }

    [Fact]
    public void A_tables_listing_suggests_the_flag_that_its_row_of_units_calls_for()
    {
        var listing = Cli.Run("import", Repository.Fixture("cases/unit-row-mv/position.csv")).Out;
        Assert.Matches("Pitch +column +mV", listing);
        Assert.Contains("position.csv --degrees-per-unit X --out DIR", listing);
    }

    [Fact]
    public void Spikes_alone_lead_to_intervals_and_an_estimate_blames_the_missing_trace()
    {
        var spikes = Scratch.Write("s.csv", Lines("time_s", SpikesS));
        Assert.Contains("Next: rig intervals", Cli.Run("import", "--spikes", spikes, "--out", Folder).Error);
        Assert.Contains("no --position", Warnings(Cli.Run("estimate", Folder, "--json").Json["units"]![0]));
        Assert.True((int)Cli.Run("intervals", Folder, "--json").Json["units"]![0]!["intervals"]! > 0);
    }

    [Fact]
    public void A_refused_import_leaves_nothing_and_a_flag_that_cannot_apply_is_refused()
    {
        Assert.Equal(2, Cli.Run("import", Scratch.Write("both.csv", "time_s\n1\n2\n"), "--out", Folder).ExitCode);
        Assert.Single(Directory.GetFileSystemEntries(Scratch.Root));
        Assert.Contains("--time-unit does not apply to a run folder",
            Cli.Run("estimate", Repository.Fixture("run-format-1"), "--time-unit", "s").Error);
        Assert.Contains("--time-shift does not apply to --rates",
            Cli.Run("estimate", "--rates", PositionPath, "--time-shift", "1").Error);
    }

    [Fact]
    public void Yaw_alone_gives_a_canals_gain_and_phase_from_the_files_and_from_their_run()
    {
        (double Hz, double Deg, double FromS, double ToS)[] sines = [(0.5, 15, 4, 24), (2, 4, 28, 38)];
        var position = Scratch.Write("p.csv",
            Rows("time_s,Table (V)", 8400, i => $"{i / 200.0},{Swing(i / 200.0, 0, isRate: false) / 10:F4}"));
        var (random, timesS, due) = (new Random(1), new List<double>(), 1.0);
        for (var timeS = 0.0; timeS < 42; timeS += 1e-4)
        {
            due -= 1e-4 * (90 + GainSpsPerDegPerS * Swing(timeS, 90 + LeadDeg, isRate: true));
            if (due <= 0)
            {
                timesS.Add(timeS);
                due += 0.9 + 0.2 * random.NextDouble();
            }
        }

        string[] flags = ["--spikes", Scratch.Write("s.csv", Lines("time_s", timesS)), "--position", position,
            "--yaw-from", "Table", "--degrees-per-unit", "10"];
        Assert.Contains("no pitch and no roll, which is taken as level",
            Cli.Run(["import", .. flags, "--out", Folder]).Error);
        foreach (var response in (JsonNode[])[Cli.Run(["response", .. flags, "--json"]).Json,
            Cli.Run("response", Folder, "--json").Json])
        {
            Assert.Equal("canal", (string?)response["kind"]);
            Assert.Equal(sines.Length, response["steps"]!.AsArray().Count);
            foreach (var (step, sine) in response["steps"]!.AsArray().Zip(sines))
            {
                Assert.Equal(sine.Hz, (double)step!["hz"]!, 0.002);
                Assert.InRange((int)step["cycles"]!, (sine.ToS - sine.FromS) * sine.Hz - 1,
                    (sine.ToS - sine.FromS) * sine.Hz);
                Assert.Equal(1, (double)step["reference"]!["direction"]![2]!, 1e-6);
                Assert.Equal(GainSpsPerDegPerS, (double)step["gain"]!, 0.015);
                Assert.Equal(LeadDeg, (double)step["phase_deg"]!, 1.5);
            }
        }

        Assert.Equal("canal", (string?)Cli.Run("estimate", Folder, "--json").Json["units"]![0]!["kind"]);

        double Swing(double timeS, double phaseDeg, bool isRate) =>
            sines.Where(sine => timeS >= sine.FromS && timeS < sine.ToS).Sum(sine =>
                sine.Deg * (isRate ? 2 * Math.PI * sine.Hz : 1) * double.SinPi(2 * sine.Hz * timeS + phaseDeg / 180));
    }

    [Fact]
    public void A_real_turntables_sine_is_found_where_it_is()
    {
        var motion = PositionImport.Read(Needs.SharedData("formats/turntable.smr"),
            new ImportSettings { YawFrom = "hhpos" }).Data;
        var sine = Assert.Single(TraceSteps.Of(new(SpikeTrain.FromTimes([]), motion, [])), step =>
            step.Sine is not null);
        Assert.Equal(1, sine.Sine!.Hz, 0.002);
        Assert.InRange(sine.StartS + 1, 11, 14);
        Assert.InRange(sine.EndS - 1, 73, 77);
    }

    [Theory]
    [InlineData(0.05, 3)]
    [InlineData(1.3, 20)]
    [InlineData(8, 40)]
    public void A_noisy_sine_is_found_once_on_two_axes_and_a_triangle_wave_never(double hz, int cycles)
    {
        Assert.Empty(Sines(turns => 2 / Math.PI * Math.Asin(double.SinPi(2 * turns * Math.Min(1, 1 / hz)))));
        var sine = Assert.Single(Sines(turns => double.SinPi(2 * turns))).Sine!;
        Assert.Equal(1, sine.Hz / hz, 0.003);
        Assert.InRange(sine.Cycles, cycles - 1, cycles);
        Assert.Equal(-0.5, sine.Amplitude.RollDeg / sine.Amplitude.PitchDeg, 0.02);

        IEnumerable<StepSpan> Sines(Func<double, double> shape)
        {
            var (random, builder) =
                (new Random(2), new MotionTrackBuilder(Rig.Models.Geometry.HeadMount.Aligned, maxGapS: 1));
            for (var timeS = 0.0; timeS < 4 + cycles / hz; timeS += 0.004)
            {
                var deg = 10 * shape(Math.Clamp((timeS - 2) * hz, 0, cycles));
                builder.Add(timeS, new(20 + deg + 0.7 * (random.NextDouble() - 0.5), -deg / 2));
            }

            return TraceSteps.Of(new(SpikeTrain.FromTimes([]), builder.Finish(), []))
                .Where(step => step.Sine is not null);
        }
    }
}
