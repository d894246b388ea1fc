using Rig.Controller.Commands;
using Rig.Controller.Dashboard;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Data.Results;
using Rig.Drivers.Devices;
using Rig.Engine.Live;
using Rig.Models.Geometry;
using Rig.Models.Populations;

namespace Rig.Tests.Controller.Commands;

public sealed class WordingTests
{
    private static readonly string Day = Repository.Fixture("experiment-format-1");

    [Theory]
    [InlineData("rnu", "run")]
    [InlineData("estimat", "estimate")]
    [InlineData("lsit", "list")]
    public void A_misspelt_command_gets_the_nearest(string typed, string meant)
    {
        var result = Cli.Run(typed, "seek");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains($"Did you mean '{meant}'?", result.Error);
    }

    [Theory]
    [InlineData("frobnicate", "unknown command 'frobnicate'. Choose from: ")]
    [InlineData("run banana", "has that name. Choose from: ")]
    [InlineData("run --frobnicate", "run has no option '--frobnicate'. Choose from: ")]
    [InlineData("run seek --sede 1", "run has no option '--sede'. Did you mean '--seed'?")]
    [InlineData("decode day --form=3", "decode has no option '--form'. Did you mean '--from'?")]
    [InlineData("", "Usage: rig COMMAND")]
    public void A_wrong_word_gets_the_blame_and_a_guess_only_if_one_is_near(string line, string message)
    {
        var result = Cli.Run(line.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal((2, ""), (result.ExitCode, result.Out));
        Assert.Contains(message, result.Error);
    }

    [Theory]
    [InlineData("intervals DAY --models all")]
    [InlineData("population DAY")]
    [InlineData("estimate DAY")]
    [InlineData("response DAY")]
    [InlineData("check static-tilts")]
    [InlineData("check tilt-translation")]
    public void On_a_screen_all_fits_80_columns_and_no_word_is_lost(string line)
    {
        using var scratch = new ScratchFolder();
        var day = scratch.Copy(Day, "day");
        var args = line.Split(' ').Select(word => word == "DAY" ? day : word).ToArray();
        static string[] Words(string text) => text.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

        var (piped, shown) = (Cli.Run(args), Cli.RunOnScreen(80, args));

        var rows = (shown.Out + shown.Error).ReplaceLineEndings("\n").Split('\n');
        Assert.DoesNotContain(rows, row => row.Length > 80 && !row.Contains(day));
        Assert.Equal(Words(piped.Out + piped.Error).ToHashSet(), Words(shown.Out + shown.Error).ToHashSet());
    }

    [Fact]
    public void A_file_in_place_of_a_run_is_sent_to_the_importer()
    {
        using var scratch = new ScratchFolder();

        var result = Cli.Run("estimate", scratch.Write("a.csv", "time_s\n1\n"));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("--spikes F --position F", result.Error);
        Assert.Contains("rig import", result.Error);
    }

    [Fact]
    public void The_advice_for_an_export_that_lacks_its_species_can_be_followed()
    {
        using var scratch = new ScratchFolder();
        var file = scratch.PathOf("day.nwb");

        Assert.Contains("Delete it, and export again with --species", Cli.Run("export", Day, "--nwb", file).Error);
        File.Delete(file);
        var again = Cli.Run("export", Day, "--nwb", file, "--species", "Felis catus", "--age", "P2Y");

        Assert.Equal(0, again.ExitCode);
        Assert.DoesNotContain("export again", again.Error);
    }

    [Fact]
    public void Json_is_never_wrapped() =>
        Assert.Equal(Cli.Run("check", "seek", "--json").Out, Cli.RunOnScreen(30, "check", "seek", "--json").Out);

    [Theory]
    [InlineData("why   one two three four five six seven", "why   one two three four five six|      seven")]
    [InlineData("error: it failed, so try `rig park --yes`.", "error: it failed, so try|  `rig park --yes`.")]
    [InlineData("Try: rig run two-sweeps --rig rig.yaml", "Try: rig run two-sweeps --rig rig.yaml")]
    public void Prose_wraps_under_its_column_and_a_command_stays_whole(string line, string wrapped) =>
        Assert.Equal(wrapped.Split('|'), WrappingWriter.Wrap(line, width: 34));

    [Fact]
    public void A_wide_table_is_dealt_evenly_into_tables_that_repeat_its_first_column()
    {
        using var text = new StringWriter { NewLine = "\n" };

        TextTable.Write(
            new WrappingWriter(text, 20), ["unit", "aaa", "bbb", "ccc", "ddd"], [["u", "1", "2", "3", "4"]]);

        Assert.Equal("unit  aaa  bbb\nu       1    2\n\nunit  ccc  ddd\nu       3    4\n", text.ToString());
    }

    [Fact]
    public void The_help_has_every_command_under_a_task_and_a_command_keeps_its_own()
    {
        var silent = new Shell(TextReader.Null, TextWriter.Null, TextWriter.Null, Interactive: false);

        var help = Cli.Run("--help").Out;

        Assert.Matches(@"Exchange data\s+import ", help);
        Assert.All(CommandList.Create(silent).Subcommands, command => Assert.Contains($"\n  {command.Name} ", help));
        Assert.Contains("--seed", Cli.Run("run", "--help").Out);
    }

    [Theory]
    [InlineData("--help")]
    [InlineData("list")]
    public void A_listing_fits_80_columns(string command) =>
        Assert.InRange(Cli.Run(command).Out.Split(Environment.NewLine).Max(line => line.Length), 60, 80);

    [Fact]
    public void What_rounds_to_zero_has_no_sign()
    {
        Assert.Equal("pitch 0.0°, roll -0.1°", new Pose(-0.04, -0.06).Describe());
        Assert.Equal("(0.000, 0.000, -1.000)", EstimateText.Format(new Vec3(-0.0004, 0, -1)));
        Assert.Equal("0.0°", TextTable.Number(-0.04, "0.0°"));
        Assert.Equal(["0", "-1E-09"], new[] { -0.0, -1e-9 }.Select(value => TextTable.Number(value, "G3")));
        var nearlyDown = new PopulationUnit("u", new Vec3(1e-5, 0, -1));
        Assert.Equal("0.00°", PopulationText.Row(nearlyDown, new Population([]))[4]);

        var device = new DeviceState("encoder", new DeviceInfo("harp", null, "", false), new(0, -0.3), null);
        Assert.Equal("harp, clock 0 ppm", (string?)HealthLines.OfDevices([device])[0]!["text"]);
    }
}
