using System.CommandLine;

namespace Rig.Controller.Commands;

/// <summary>Flags that mean the same in every command.</summary>
internal static class CommonOptions
{
    public static Option<bool> Json() => new("--json") { Description = "Print the result as one JSON object." };

    public static Option<string?> Rig(bool required = false) =>
        new("--rig") { Description = "A rig file, or a built-in rig's name.", HelpName = "RIG", Required = required };

    public static Argument<string> Run() => new("RUN") { Description = "A run folder." };

    public static Argument<string?> OptionalRun() => new("RUN") { Description = "A run folder.", Arity = ArgumentArity.ZeroOrOne };
}
