namespace Rig.Data.Common;

/// <summary>The user's input cannot be used. The message gives the cause and the way out, and the command exits 2.</summary>
internal sealed class BadInputException(string message) : Exception(message)
{
    public static BadInputException At(string file, long line, string cause) => new($"{file}, line {line}: {cause}");
}
