using System.Globalization;
using Rig.Data.Files;

namespace Rig.Engine.Benches;

/// <summary>
/// How an experiment asks an emulated nerve for its next fibre. The wire protocols have no word for that.
/// </summary>
internal static class SeedFile
{
    /// <summary>The file appears whole. It is not synced, as it matters only to a process that is running.</summary>
    public static void Put(string path, int seed)
    {
        var draft = $"{path}.tmp";
        File.WriteAllText(draft, $"{seed}\n");
        File.Move(draft, path, overwrite: true);
    }

    /// <summary>Reads the seed and removes the file. Null if there is none, or if it cannot be had just now.</summary>
    public static int? Take(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        try
        {
            // Renamed first, so that a newer request is not removed unread.
            var taken = $"{path}.taken";
            File.Move(path, taken, overwrite: true);
            var text = File.ReadAllText(taken);
            File.Delete(taken);
            return int.TryParse(text, CultureInfo.InvariantCulture, out var seed) ? seed : null;
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            return null;
        }
    }
}
