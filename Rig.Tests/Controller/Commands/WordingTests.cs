using Rig.Controller.Commands;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Data.Results;
using Rig.Models.Geometry;

namespace Rig.Tests.Controller.Commands;

public sealed class WordingTests
{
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
    }
}
