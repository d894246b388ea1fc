namespace Rig.Data.Files;

/// <summary>Where a run or an experiment whose folder has been deleted can be saved.</summary>
internal static class RescueFolders
{
    /// <summary>
    /// New folders, best first: beside the old one, among the user's own data, and among temporary files.
    /// </summary>
    public static IEnumerable<string> For(string lostFolder)
    {
        var lost = Path.TrimEndingDirectorySeparator(lostFolder);
        var name = $"{Path.GetFileName(lost)}-rescued";
        var beside = Path.GetDirectoryName(lost) ?? "";
        if (Directory.Exists(beside == "" ? "." : beside))
        {
            yield return Unused(Path.Combine(beside, name));
        }

        yield return Unused(UserFolder.PathOf(name));
        yield return Unused(Path.Combine(Path.GetTempPath(), name));
    }

    private static string Unused(string stem) =>
        Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? stem : $"{stem}-{n}").First(path => !Path.Exists(path));
}
