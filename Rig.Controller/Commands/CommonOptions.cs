using System.CommandLine;
using System.Globalization;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Engine.Rigs;
using Rig.Engine.Running;
using Rig.Engine.Safety;
using Rig.Models.Geometry;

namespace Rig.Controller.Commands;

/// <summary>Flags that mean the same in every command.</summary>
internal static class CommonOptions
{
    public static Option<bool> Json() => new("--json") { Description = "Print the result as one JSON object." };

    public static Option<string?> Rig(bool required = false) =>
        new("--rig") { Description = "A rig file, or a built-in rig's name.", HelpName = "RIG", Required = required };

    public static Argument<string> Protocol() =>
        new("PROTOCOL") { Description = "A protocol file, or a built-in protocol's name." };

    public static Option<int?> Seed() => new("--seed") { Description = "Fixes the virtual unit and all noise. By default, a random one.", HelpName = "N" };

    public static Option<bool> Yes() => new("--yes") { Description = "Move a real table without asking first." };

    public static Option<string?> At() => new("--at") { Description = "Where the table is now, in dial degrees with whole turns counted.", HelpName = "PITCH,ROLL" };

    public static Pose? ReadAt(string? text) => text is null ? null : StartPose.Parse(text);

    public static Option<string?> Pace(string description) =>
        new("--pace") { Description = description, HelpName = "X" };

    public static double? ReadPace(string? text) =>
        text is null ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var pace)
            && pace is >= RunRequest.SlowestPace and <= RunRequest.FastestPace ? pace
        : throw new BadInputException($"--pace must be a number of at least 0.001, such as 1 for real time, but it is '{Spelling.Excerpt(text)}'.");

    public static void RequireConfirmation(RigFile rig, bool confirmed, Shell shell)
    {
        if (rig.MovesRealTable && !confirmed && !shell.Interactive)
        {
            throw new BadInputException("Real motion must be confirmed, and there is no terminal to ask on. Run it from a terminal, or add --yes.");
        }
    }

    /// <param name="verb">What was asked, such as <c>park</c>.</param>
    public static void RefuseExternalTable(RigFile rig, string verb)
    {
        if (rig.HasExternalTable)
        {
            throw new BadInputException(
                $"The table of {rig.Source.Name} is external, so Rig cannot {verb} it. Use its own controller.");
        }
    }

    public static Argument<string> Run() => new("RUN") { Description = "A run folder." };

    public static Argument<string?> OptionalRun() =>
        new("RUN") { Description = "A run folder.", Arity = ArgumentArity.ZeroOrOne };
}
