using System.Text.Json.Nodes;
using PureHDF;
using Rig.Data.Experiments;
using Rig.Data.Figures;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Engine.Acquiring;
using Rig.Engine.Recording;
using Rig.Models.Geometry;
using Rig.Models.Intervals;
using Rig.Models.Recordings;
using Rig.Tests.Compatibility;

namespace Rig.Tests.Data.Experiments;

/// <summary>Each run lasts 2 s at 100 spikes/s, and follows a rest of 4 s with intervals of 19 and 21 ms.</summary>
public sealed class PreludeTests : IDisposable
{
    private static readonly DateTimeOffset Noon = new(2026, 3, 4, 12, 0, 0, TimeSpan.Zero);

    private static readonly Prelude Rested = new(
        [.. Enumerable.Range(0, 300).Select(i => new TimedPose(-5.99 + 0.02 * i, Pose.Level))],
        [.. Enumerable.Range(0, 199).Select(i => -3.99 + 0.02 * i - 0.001 * (i % 2))],
        RestS: 4);

    private readonly ScratchFolder _scratch = new();
    private readonly string _fibre;

    public PreludeTests()
    {
        using var day = ExperimentFolder.Open(_scratch.PathOf("day"), new ExperimentManifest(Noon, Simulated: true));
        _fibre = day.AddFibre(Noon).Folder;
    }

    [Fact]
    public void The_rest_before_a_first_run_gives_the_fibre_its_resting_intervals()
    {
        Record(startS: 10);

        var result = FibreResult.Of(StoredFibre.Read(_fibre));

        var resting = StepIntervals.Resting(Pool().Recording)!;
        Assert.Equal((-4, 0, 198), (resting.Step.StartS, resting.Step.EndS, resting.IntervalsMs.Length));
        Assert.Equal(20, resting.IntervalsMs.Average(), 1e-6);
        Assert.Empty(resting.Warnings);
        Assert.Empty(Pool().Warnings);
        Assert.NotNull(result.Unit.Resting);
        Assert.Contains("\"rest\"", Cli.Run("intervals", _fibre, "--json").Json.ToJsonString());
        Assert.Equal(0, Cli.Run("report", _fibre).ExitCode);
        Assert.Contains("1 rest", File.ReadAllText(Path.Combine(_fibre, ExperimentFiles.Report)));
    }

    [Fact]
    public void The_rate_is_unknown_and_not_zero_in_the_motion_before_the_first_rest()
    {
        Record(startS: 10);

        var recording = Pool().Recording;

        Assert.Equal(double.NaN, RateCourse.MeasuredSps(recording, -5, -4.5));
        Assert.Equal(double.NaN, RateCourse.MeasuredSps(recording, -4.3, -3.8));
        Assert.Equal(50, RateCourse.MeasuredSps(recording, -3, -2), 0.5);
    }

    [Fact]
    public void A_run_that_is_never_closed_has_its_prelude_and_the_hashes()
    {
        using var recorder = Begin(startS: 10);

        Assert.Equal(199, Pool().Recording.Spikes.Count);
        File.AppendAllText(Path.Combine(recorder.Folder, "before.csv"), "-0.001,0,0,0\n");
        Assert.Contains(Pool().Warnings, warning => warning.StartsWith("before.csv has changed"));
    }

    [Fact]
    public void Every_key_and_header_that_an_experiment_adds_to_a_run_is_still_there()
    {
        var folder = Record(startS: 10);

        var keys = ContractTests.Keys("run.json", JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "run.json"))));
        var headers = Directory.GetFiles(folder, "*.csv")
            .Select(path => $"{Path.GetFileName(path)} {File.ReadLines(path).First()}");

        var added = keys.Concat(headers).Except(File.ReadAllLines(Repository.Fixture("contract/keys.txt")));
        Assert.Equal(
            File.ReadAllLines(Repository.Fixture("contract/fibre-run.txt")), added.Order(StringComparer.Ordinal));
    }

    [Fact]
    public void A_deleted_run_is_rescued_with_its_prelude()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows does not let open files be deleted.");
        using var recorder = Begin(startS: 10);
        Directory.Delete(recorder.Folder, recursive: true);

        recorder.Close(new RunEnding(RunStatus.Completed, 0));

        Assert.Equal(199, Pool().Recording.Spikes.Count);
        Assert.DoesNotContain(Pool().Warnings, warning => warning.Contains(".csv"));
    }

    [Theory]
    [InlineData("before.csv", "deleted", "is missing", true)]
    [InlineData("before.csv", "line dropped", "has changed", true)]
    [InlineData("before.csv", "cut", "is cut short", true)]
    [InlineData("before.csv", "line damaged", "has 1 damaged line", true)]
    [InlineData("before.csv", "header damaged", "cannot be read", true)]
    [InlineData("rest.csv", "deleted", "is missing", false)]
    [InlineData("rest.csv", "line dropped", "has changed", false)]
    [InlineData("rest.csv", "cut", "is cut short", false)]
    [InlineData("rest.csv", "line damaged", "has 1 damaged line", false)]
    [InlineData("rest.csv", "header damaged", "cannot be read", false)]
    [InlineData("rest.csv", "saved on Windows", "has changed", true)]
    public void A_damaged_prelude_file_is_warned_of_and_makes_no_false_interval(
        string name, string harm, string warning, bool keepsRest)
    {
        var path = Path.Combine(Record(startS: 10), name);
        var text = File.ReadAllText(path);
        var line = text.Split('\n')[50] + "\n";
        File.Delete(path);
        if (harm != "deleted")
        {
            File.WriteAllText(path, harm switch
            {
                "line dropped" => text.Replace(line, ""),
                "cut" => text[..^3],
                "line damaged" => text.Replace(line, "\0\0\n"),
                "header damaged" => text[3..],
                _ => "\uFEFF" + text.ReplaceLineEndings("\r\n"),
            });
        }

        Assert.Contains($"{name} {warning}", Cli.Run("estimate", _fibre, "--json").Json.ToJsonString());
        Assert.Equal(keepsRest ? 399 : 200, Pool().Recording.Spikes.Count);
    }

    [Theory]
    [InlineData(13)]
    [InlineData(30)]
    [InlineData(5000)]
    public void A_live_fit_starts_from_what_the_stored_fibre_will_hold(double secondStartS)
    {
        Record(startS: 10);
        var live = RunJoiner.Before(Noon.AddSeconds(secondStartS), Pool(), Rested, HeadMount.Aligned);
        Record(secondStartS);

        var pooled = Pool();

        var (startS, spikes) = (pooled.Parts![1].StartS, live.Spikes.Snapshot());
        Assert.Equal(pooled.Recording.Spikes.Count - 200, spikes.Count);
        Assert.All(Enumerable.Range(1, spikes.Count - 1), i =>
        {
            Assert.True(spikes.TimeS(i) > spikes.TimeS(i - 1));
            Assert.Equal(pooled.Recording.Spikes.TimeS(i) - startS, spikes.TimeS(i), 1e-6);
            Assert.Equal(pooled.Recording.Spikes.EndsInterval(i), spikes.EndsInterval(i));
        });
        Assert.Equal([1, 2], live.Steps.Select(step => step.Number));
        Assert.Equal(Math.Max(-4, 12 - secondStartS), live.Steps[1].StartS, 0.03);
    }

    [Fact]
    public void A_live_fit_of_a_first_run_starts_from_its_rest()
    {
        var live = RunJoiner.Before(Noon, earlier: null, Rested, HeadMount.Aligned);

        var recording = new UnitRecording(live.Spikes.Snapshot(), live.Motion.Snapshot(), live.Steps);

        Assert.Equal(198, StepIntervals.Resting(recording)!.IntervalsMs.Length);
        Assert.True(recording.Motion.At(-2).IsKnown);
    }

    [Fact]
    public void An_export_starts_with_the_first_rest_and_observes_only_rests_and_runs()
    {
        Record(startS: 10);
        Record(startS: 5000);
        var path = _scratch.PathOf("fibre.nwb");

        Assert.Equal(0, Cli.Run("export", _fibre, "--nwb", path).ExitCode);

        using var file = H5File.OpenRead(path);
        var spikeTimesS = file.Dataset("units/spike_times").Read<double[]>();
        Assert.StartsWith("2026-03-04T12:00:06.000000", file.Dataset("session_start_time").Read<string>());
        Assert.Equal([0, 4, 4, 6, 4990, 4994, 4994, 4996], Rounded("units/obs_intervals"));
        Assert.Equal([0, 4990], Rounded("intervals/epochs/start_time"));
        Assert.Equal(798, spikeTimesS.Length);
        Assert.Equal(4990.01, spikeTimesS[399], 1e-6);
        Assert.Equal(0, Rounded("acquisition/head_position/timestamps").First());

        IEnumerable<double> Rounded(string name) =>
            file.Dataset(name).Read<double[]>().Select(timeS => Math.Round(timeS, 1));
    }

    public void Dispose() => _scratch.Dispose();

    private LoadedRun Pool() => StoredFibre.Read(_fibre).Load();

    private RunRecorder Begin(double startS)
    {
        var manifest = new RunManifest { StartTime = Noon.AddSeconds(startS), Simulated = true };
        var folder = Path.Combine(_fibre, $"{startS}-still");
        return RunRecorder.Create(folder, new RunInputs(manifest, "", "", [], Rested));
    }

    private string Record(double startS)
    {
        using var recorder = Begin(startS);
        var batch = new AcquiredBatch();
        batch.Positions.AddRange(Enumerable.Range(0, 501).Select(i => new PositionRow(4000 * i, Pose.Level, 0, 0)));
        batch.Spikes.AddRange(
            Enumerable.Range(0, 200).Select(i => new SpikeRow(5000 + 10_000 * i, i == 0 ? null : 10_000, Pose.Level)));
        recorder.Record(batch);
        recorder.Close(new RunEnding(RunStatus.Completed, 2));
        return recorder.Folder;
    }
}
