using System.Text.Json.Nodes;
using static Rig.Tests.Data.Importing.Example;

namespace Rig.Tests.Data.Importing;

/// <summary>The files in <c>../shared/cases</c> that are sound, and only have to be read as they were meant.</summary>
public sealed class ReadableCaseTests : ImportTestBase
{
    private const string Csv = "spikes.csv position.csv", Nwb = "a.nwb a.nwb", Mat = "a.mat a.mat";

    [Theory]
    [InlineData("one-axis-reversed", Csv, "--roll-from -roll_deg", "with its sign reversed")]
    [InlineData("one-axis-reversed", Csv, "--roll-from=-roll_deg", "with its sign reversed")]
    [InlineData("empty-axis", Csv, "", "is empty, so yaw is absent")]
    [InlineData("multi-rate", Csv, "", "at about 5 Hz")]
    [InlineData("no-header", "spikes.csv position.txt",
        "--time-from 1 --pitch-from 3 --roll-from 4 --position-time-unit s", "2038 positions")]
    [InlineData("excel-times", "spikes.csv position.xlsx", "", "at 25 Hz")]
    [InlineData("trials-only", Nwb, "", "within one of the 16 trials")]
    [InlineData("obs-ends-early", Nwb, "", "15 gaps")]
    [InlineData("matlab-titled", Mat, "", "spikes from rec.spikes")]
    [InlineData("nwb-channel-conversion", Nwb, "--pitch-from aux:1 --roll-from aux:2 --degrees-per-unit 100", "aux:2")]
    [InlineData("nwb-described-order", Nwb, "", "pitch from acquisition/head_angles:1")]
    [InlineData("nwb-units-elsewhere", Nwb, "", "spikes from processing/ecephys/units/0")]
    public void A_sound_file_gives_its_vector_with_no_warning(string name, string files, string flags, string said)
    {
        var result = Run("estimate", name, files, flags);

        var unit = Only(result);
        Assert.InRange(OffDeg(name, unit), 0, 2);
        Assert.Equal(("", "regular"), (Warnings(unit), (string?)unit["regularity"]));
        Assert.Contains(said, result.Error);
    }

    [Theory]
    [InlineData("nwb-noise-unit", Nwb, "dropped 1 cluster labelled noise: 1")]
    [InlineData("wave-clus", "times_a.mat position.csv", "dropped 1 cluster labelled unsorted: 0")]
    public void What_a_sorter_set_aside_is_left_out_and_named(string name, string files, string warning)
    {
        var unit = Only(Run("estimate", name, files, ""));

        Assert.InRange(OffDeg(name, unit), 0, 1);
        Assert.Contains(warning, Warnings(unit));
    }

    [Theory]
    [InlineData("trials-only")]
    [InlineData("obs-ends-early")]
    public void A_unit_that_was_kept_only_in_trials_has_its_true_rate_and_cv(string name)
    {
        var unit = Only(Run("estimate", name, Nwb, ""));

        Assert.InRange(ErrorDeg(unit), 0, 1);
        Assert.Equal(65, (double)unit["rest_sps"]!, 1.5);
        Assert.InRange((double)unit["cv"]!, 0.03, 0.06);
    }

    [Fact]
    public void Bins_that_share_a_cameras_stamps_keep_all_their_spikes()
    {
        var unit = Only(Run("estimate", "held-bin-times", Mat, "--spike-channel counts"));

        Assert.Equal(3677, (int)unit["spikes"]!);
        Assert.Contains("coarse tick of 10 ms", Warnings(unit));
        Assert.InRange(ErrorDeg(unit), 0, (double)unit["cone95_deg"]!);
    }

    [Fact]
    public void A_tick_that_grows_with_the_time_is_named_with_where_it_starts() => Assert.Matches(
        @"coarse tick of 10 ms from about 10\d s on",
        Warnings(Only(Cli.Run("intervals", "--spikes", PathOf("tick-changes", "spikes.csv"), "--json"))));

    [Fact]
    public void A_unit_that_was_not_observed_to_the_end_is_not_lost_in_its_stored_run_either()
    {
        Run("import", "obs-ends-early", Nwb, $"--out {Scratch.PathOf("run")}");

        var unit = Only(Cli.Run("estimate", Scratch.PathOf("run"), "--json"));
        Assert.Null(unit["lost_at_s"]);
        Assert.InRange(ErrorDeg(unit), 0, 2);
    }

    [Theory]
    [InlineData("nwb-lzf", "the compression filter 'lzf'")]
    [InlineData("nwb-newest-hdf5", "the dataset layout of HDF5 2.0")]
    public void A_valid_file_that_cannot_be_read_is_told_its_feature_and_not_called_damaged(string name, string feature)
    {
        var result = Run("estimate", name, Nwb, "");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(feature, result.Error);
        Assert.DoesNotContain("damaged", result.Error);
    }

    private static double OffDeg(string name, JsonNode unit) =>
        ErrorDeg(unit, name.Split('-')[0] is "nwb" or "matlab" ? new(0.642, 0.662, -0.386) : Vector);

    private static string PathOf(string name, string file) => Needs.SharedData($"../cases/{name}/{file}");

    private static JsonNode Only(CliResult result) => Assert.Single(result.Json["units"]!.AsArray())!;

    private static CliResult Run(string command, string name, string files, string flags) => Cli.Run(
    [
        command, "--spikes", PathOf(name, files.Split(' ')[0]), "--position", PathOf(name, files.Split(' ')[1]),
        "--json", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries),
    ]);
}
