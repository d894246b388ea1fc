using System.Text.Json.Nodes;
using Rig.Controller.Commands;
using Rig.Controller.Terminal;

namespace Rig.Tests.Support;

internal sealed record CliResult(int ExitCode, string Out, string Error)
{
    /// <summary>The output of a command that succeeded.</summary>
    public JsonNode Json
    {
        get
        {
            Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Error}");
            return JsonNode.Parse(Out)!;
        }
    }
}

/// <summary>Runs the <c>rig</c> command in this process, with no terminal.</summary>
internal static class Cli
{
    public static CliResult Run(params string[] args)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        var exitCode = CommandLine.Run(
            args, new Shell(TextReader.Null, output, TextWriter.Synchronized(error), Interactive: false));
        return new CliResult(exitCode, output.ToString(), error.ToString());
    }
}
