using Rig.Data.Common;
using Rig.Data.Files;
using Rig.Data.RunFolders;

namespace Rig.Data.Importing.Readers;

/// <summary>
/// A data file of a run does not itself say that it is simulated, or how the head was mounted. The manifest beside it
/// does.
/// </summary>
internal static class OwningRun
{
    private const int MaxManifestBytes = 1 << 24;

    /// <summary>Null unless the file has this name and lies in a run folder.</summary>
    public static RunManifest? Find(string name, ImportNotes notes)
    {
        var path = Path.Combine(Path.GetDirectoryName(notes.Path) ?? "", FileNames.Manifest);
        return Path.GetFileName(notes.Path) == name && File.Exists(path) ? Read(path, notes) : null;
    }

    private static RunManifest? Read(string path, ImportNotes notes)
    {
        try
        {
            var manifest = ManifestJson.Read(path, TextFile.Read(path, MaxManifestBytes));
            notes.Simulated = manifest.Simulated;
            notes.StartTime = manifest.StartTime;
            notes.Note($"part of a {(manifest.Simulated ? "SIMULATED " : "")}run. "
                + "Name its folder to use its steps as well.");
            return manifest;
        }
        catch (BadInputException)
        {
            notes.Warn($"cannot read the {FileNames.Manifest} beside it, so it is taken for another rig's file, "
                + "with the head aligned to the table.");
            return null;
        }
    }
}
