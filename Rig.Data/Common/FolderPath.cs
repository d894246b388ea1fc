namespace Rig.Data.Common;

/// <summary>A folder's path as a user may type it: relative, or with a slash at the end.</summary>
internal static class FolderPath
{
    public static string Full(string folder) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));

    public static string Name(string folder) => Path.GetFileName(Full(folder));

    /// <summary>Whether no folder could be made at this path, because it is malformed or names a file.</summary>
    public static bool IsUnusable(string folder) =>
        string.IsNullOrWhiteSpace(folder) || folder.Contains('\0') || File.Exists(folder);
}
