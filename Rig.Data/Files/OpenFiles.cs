namespace Rig.Data.Files;

internal static class OpenFiles
{
    /// <summary>
    /// Where an open file is now, with " (deleted)" after it if it has no name left. Null unless Linux says.
    /// </summary>
    public static string? CurrentPath(Stream stream) => OperatingSystem.IsLinux() && stream is FileStream file
        ? new FileInfo($"/proc/self/fd/{file.SafeFileHandle.DangerousGetHandle()}").LinkTarget
        : null;
}
