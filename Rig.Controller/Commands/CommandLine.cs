using System.CommandLine;
using System.CommandLine.Help;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Drivers.Devices;

namespace Rig.Controller.Commands;

/// <summary>
/// Parses the arguments, runs the command, and turns what went wrong into a message and an exit code.
/// </summary>
internal static class CommandLine
{
    public static int Run(string[] args, Shell shell)
    {
        var parsed = CommandList.Create(shell)
            .Parse(DashboardOption.Disambiguate(args), new ParserConfiguration { ResponseFileTokenReplacer = null });
        var hasNoCommand = parsed.CommandResult.Parent is null;
        if (hasNoCommand && parsed.Action is HelpAction)
        {
            CommandList.WriteOverview(shell);
            return ExitCode.Done;
        }

        if (parsed.Errors.Count > 0 && hasNoCommand && args is [var typed, ..] && !typed.StartsWith('-'))
        {
            var names = parsed.CommandResult.Command.Subcommands.Select(command => command.Name).ToList();
            var message = $"unknown command '{Spelling.Excerpt(typed)}'. {Spelling.Suggest(typed, names)}";
            return Fail(shell, $"{message} See `rig --help`.", ExitCode.BadInput);
        }

        if (parsed.Errors.Count > 0)
        {
            var command = hasNoCommand ? "rig" : $"rig {parsed.CommandResult.Command.Name}";
            return Fail(
                shell,
                $"{string.Join(" ", parsed.Errors.Select(error => error.Message))} See `{command} --help`.",
                ExitCode.BadInput);
        }

        try
        {
            return parsed.Invoke(new InvocationConfiguration { Output = shell.Out, Error = shell.Error, EnableDefaultExceptionHandler = false });
        }
        catch (BadInputException error)
        {
            return Fail(shell, error.Message, ExitCode.BadInput);
        }
        catch (Exception error) when (error is DeviceException or IOException or UnauthorizedAccessException)
        {
            return Fail(shell, error.Message, ExitCode.Faulted);
        }
    }

    private static int Fail(Shell shell, string message, int exitCode)
    {
        shell.Error.WriteLine($"error: {message}");
        return exitCode;
    }
}
