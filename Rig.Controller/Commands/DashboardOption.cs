using System.CommandLine;
using System.Globalization;
using Rig.Controller.Dashboard;
using Rig.Data.Common;

namespace Rig.Controller.Commands;

/// <param name="Port">Null if none was named.</param>
internal sealed record DashboardRequest(int? Port);

/// <summary><c>--dashboard [PORT]</c>.</summary>
internal sealed class DashboardOption
{
    private const string Name = "--dashboard";
    private const string NoPort = "auto";
    private const string Portless = $"{Name}={NoPort}";

    private readonly Option<string?> _option = new(Name)
    {
        Description = $"Show it live in a browser, by default on port {DashboardServer.UsualPort}, "
            + "and in real time unless --pace is given.",
        HelpName = "PORT",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public DashboardOption(Command command) => command.Add(_option);

    /// <summary>
    /// The parser would take the word after a bare flag for its port, even if that word is the protocol.
    /// </summary>
    public static string[] Disambiguate(string[] args) =>
        [.. args.Select((arg, i) => arg == Name && IsArgument(args.ElementAtOrDefault(i + 1)) ? Portless : arg)];

    /// <summary>Null if it was not asked for, and then none of the web server is loaded.</summary>
    public DashboardRequest? Read(ParseResult parsed) =>
        parsed.GetResult(_option) is null ? null : new DashboardRequest(Port(parsed.GetValue(_option)));

    private static bool IsArgument(string? word) =>
        word is not (null or NoPort or ['-', ..]) && !word.All(char.IsAsciiDigit);

    private static int? Port(string? text) =>
        text is null or NoPort ? null
        : ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var port) ? port
        : throw new BadInputException(
            $"{Name} takes a port from 1 to 65535, or 0 for any that is free, but it is '{Spelling.Excerpt(text)}'.");
}
