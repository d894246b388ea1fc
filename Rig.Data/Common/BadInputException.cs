namespace Rig.Data.Common;

/// <summary>A file or a setting cannot be used. The message gives the place, the cause and the way out.</summary>
public sealed class BadInputException : Exception
{
    internal BadInputException(string message)
        : base(message)
    {
    }

    internal static BadInputException At(string file, long line, string cause) => new($"{file}, line {line}: {cause}");
}
