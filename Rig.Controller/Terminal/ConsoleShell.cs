using System.Text;

namespace Rig.Controller.Terminal;

/// <summary>The process's own standard streams, always in UTF-8.</summary>
internal static class ConsoleShell
{
    public static Shell Create()
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        var onTerminal = !Console.IsErrorRedirected;
        return new Shell(Console.In, Console.Out, new Forgiving(Console.Error), Interactive: !Console.IsInputRedirected)
        {
            Redraws = onTerminal && Environment.GetEnvironmentVariable("TERM") != "dumb",
            ReadKey = () => ReadKey()?.Key,
            ReadTyped = ReadKey,
        };
    }

    private static ConsoleKeyInfo? ReadKey()
    {
        try
        {
            return Console.KeyAvailable ? Console.ReadKey(intercept: true) : null;
        }
        catch (Exception error) when (error is IOException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>A terminal that has hung up must not turn progress messages into failures.</summary>
    private sealed class Forgiving(TextWriter inner) : TextWriter
    {
        public override Encoding Encoding => inner.Encoding;

        public override void Write(char value) => Write(value.ToString());

        public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

        public override void WriteLine(string? value) => Write(value + NewLine);

        public override void Write(string? value)
        {
            try
            {
                inner.Write(value);
            }
            catch (IOException)
            {
                // There is nowhere left to report it.
            }
        }
    }
}
