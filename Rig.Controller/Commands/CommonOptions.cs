using System.CommandLine;
using System.Globalization;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Data.Exporting;
using Rig.Engine.Rigs;
using Rig.Engine.Running;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Models.Populations;

namespace Rig.Controller.Commands;

/// <summary>Flags that mean the same in every command.</summary>
internal static class CommonOptions
{
    private const string AnyStored = "The folder of a run, a fibre or an experiment.";

    public static Option<bool> Json() => new("--json") { Description = "Print the result as one JSON object." };

    public static Option<string?> Rig(bool required = false) =>
        new("--rig") { Description = "A rig file, or a built-in rig's name.", HelpName = "RIG", Required = required };

    public static Argument<string> Protocol() =>
        new("PROTOCOL") { Description = "A protocol file, or a built-in protocol's name." };

    public static Option<int?> Seed(string description = "Fixes the virtual unit and noise. By default, random.") =>
        new("--seed") { Description = description, HelpName = "N" };

    public static Option<bool> Yes() => new("--yes") { Description = "Move a real table without asking first." };

    public static Option<string?> Condition() =>
        Flag.Optional("--condition", "NAME", "Such as drug. A fibre's runs are pooled only within a condition.");

    public static Option<string?> Side() =>
        Flag.Optional("--side", "left|right", "The nerve that is recorded.").AcceptOnlyFromAmong("left", "right");

    public static Option<string?> Species() => Flag.Optional(
        "--species", "species", "The animal's Latin name, such as \"Macaca mulatta\". It sets the canals' tilt.");

    /// <summary>A species whose anatomy is not known is accepted, since it still goes into an archive.</summary>
    public static string? ReadSpecies(string? typed, Shell shell)
    {
        var species = ArchiveRules.Species(typed);
        if (species is not null && SpeciesTilts.CanalTiltDeg(species) is null)
        {
            var (least, most) = SpeciesTilts.AnyTiltDeg;
            shell.Tell($"The canals' tilt is known for {string.Join(", ", SpeciesTilts.KnownNames)}. "
                + $"For {species}, organs are named by a tilt anywhere from {least}° to {most}°.");
        }

        return species;
    }

    public static Option<string?> At() =>
        Flag.Optional(
            "--at",
            "PITCH,ROLL",
            "Where the table is now, in dial degrees with whole turns counted. Give the angles that the rig has, with "
            + "yaw last.");

    public static Pose? ReadAt(string? text, RigFile rig) =>
        text is null ? null : StartPose.Parse(text, rig.Limits.Axes);

    public static Option<string?> Pace(string description) => Flag.Optional("--pace", "X", description);

    public static double? ReadPace(string? text) =>
        text is null ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var pace)
            && pace is >= RunRequest.SlowestPace and <= RunRequest.FastestPace ? pace
        : throw new BadInputException(
            "--pace must be a number of at least 0.001 and at most 1e9, such as 1 for real time, "
            + $"but it is '{Spelling.Excerpt(text)}'.");

    public static void RequireConfirmation(RigFile rig, bool confirmed, Shell shell) =>
        RequireConfirmation(confirmed || !rig.MovesRealTable, shell);

    public static void RequireConfirmation(bool confirmed, Shell shell)
    {
        if (!confirmed && !shell.Interactive)
        {
            throw new BadInputException(
                "Real motion must be confirmed, and there is no terminal to ask on. "
                + "Run it from a terminal, or add --yes.");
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

    public static Argument<string> Run(string description = AnyStored) => new("RUN") { Description = description };

    public static Argument<string?> OptionalRun() =>
        new("RUN") { Description = AnyStored, Arity = ArgumentArity.ZeroOrOne };

    public static Argument<string[]> Runs(string description) =>
        new("RUN") { Description = description, Arity = ArgumentArity.ZeroOrMore };
}
