namespace Rig.Controller.Importing;

/// <summary>The one place that turns a user's file into text.</summary>
internal static class TextFile
{
    /// <summary>The whole file, with line feeds for its line ends.</summary>
    public static string Read(string path, long maxBytes)
    {
        try
        {
            return new FileInfo(path).Length > maxBytes
                ? throw new BadInputException($"{path}: the file is larger than the limit of {maxBytes} bytes.")
                : File.ReadAllText(path).ReplaceLineEndings("\n");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{path}: cannot read the file. {error.Message}");
        }
    }
}
