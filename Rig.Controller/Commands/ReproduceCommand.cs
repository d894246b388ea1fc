using System.CommandLine;
using Rig.Controller.Terminal;
using Rig.Engine.Reproducing;

namespace Rig.Controller.Commands;

internal static class ReproduceCommand
{
    private const int DefaultSeed = 1;

    public static Command Create(Shell shell)
    {
        var paper = new Argument<string?>("PAPER")
        {
            Description = "One of loe, paulin, dimiccoli, eliasmith and green-angelaki. By default, all five.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var folder = new Option<string>("--out") { Description = "A folder for reproduce.html and its figures.", HelpName = "DIR", Required = true };
        var seed = new Option<int?>("--seed") { Description = $"Fixes every unit and all noise. By default, {DefaultSeed}.", HelpName = "N" };
        var json = CommonOptions.Json();
        var command = new Command("reproduce",
            "Recompute the results of the five papers behind Rig's models.") { paper, folder, seed, json };
        command.SetAction(parsed =>
        {
            var result = Reproduction.Run(parsed.GetValue(paper), parsed.GetRequiredValue(folder), parsed.GetValue(seed)
                ?? DefaultSeed, shell.Tell);
            if (parsed.GetValue(json))
            {
                shell.WriteJson(result.ToJson());
            }
            else
            {
                result.Write(shell.Out);
            }

            return ExitCode.Done;
        });
        return command;
    }
}
