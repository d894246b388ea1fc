using Rig.Data.Files;
using Rig.Data.RunFolders;

namespace Rig.Engine.Recording;

/// <summary>
/// Keeps track of a run's folder. Unix lets it be renamed or deleted under the open files, and writes to them then
/// go on succeeding.
/// </summary>
internal sealed class FolderWatch(string folder, IReadOnlyList<AppendOnlyFile> files)
{
    private readonly string? _firstSeenAt = Path.GetDirectoryName(files[0].CurrentPath);
    private volatile string? _movedTo;

    /// <summary>Where the folder was last found. It is spelt as the user gave it, unless it has moved.</summary>
    public string Folder => _movedTo ?? folder;

    /// <summary>A data file has lost its name, so what is written to it will vanish when it is closed.</summary>
    public bool IsLost { get; private set; }

    public void Look()
    {
        // A rename between the two steps of a look would pass for a loss.
        IsLost = IsLost || !(Find() || Find());
    }

    private bool Find()
    {
        var seenAt = Path.GetDirectoryName(files[0].CurrentPath);
        var found = seenAt is null || seenAt == _firstSeenAt ? folder : seenAt;
        var isWhole = files.Where(file => file.Name != FileNames.Log).All(file =>
            file.CurrentPath is { } path
                ? path == Path.Join(seenAt, file.Name)
                : File.Exists(Path.Combine(found, file.Name)));
        _movedTo = isWhole ? found : _movedTo;
        return isWhole;
    }
}
