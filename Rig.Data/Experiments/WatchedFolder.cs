using System.Diagnostics;
using System.Text;
using Rig.Data.Files;

namespace Rig.Data.Experiments;

/// <summary>
/// The folder of an open experiment or of its present fibre. It is followed if it is renamed, and its manifest and
/// notes are kept in memory, so that they can be written again if it is deleted. For one thread at a time.
/// </summary>
internal sealed class WatchedFolder : IDisposable
{
    private readonly string _manifestName;
    private readonly Dictionary<string, string> _texts = [];

    /// <summary>The manifest is held open, because Linux says where an open file has gone.</summary>
    private FileStream _manifest;
    private string? _seenAt;

    public WatchedFolder(string folder, string manifestName)
    {
        _manifestName = manifestName;
        Folder = folder;
        Remember();
        _manifest = OpenManifest();
        _seenAt = Path.GetDirectoryName(OpenFiles.CurrentPath(_manifest));
    }

    /// <summary>Where the folder was last found, spelt as it was given unless it has moved.</summary>
    public string Folder { get; private set; }

    /// <summary>Finds the folder. False if its manifest or its notes are gone, and it needs restoring.</summary>
    public bool Look()
    {
        // A rename between the two steps of a look would pass for a loss.
        if (Find() || Find())
        {
            return true;
        }

        AwaitEndOfDeletion();
        return Find();
    }

    /// <summary>The entry is on the disk when this returns.</summary>
    public void Append(NoteEntry entry, DateTimeOffset time)
    {
        var line = Notebook.Append(Folder, entry, time);
        _texts[ExperimentFiles.Notes] = _texts.GetValueOrDefault(ExperimentFiles.Notes) + line;
    }

    /// <summary>Writes whichever of the manifest and the notes a folder lacks, and watches that folder.</summary>
    public void RestoreIn(string folder)
    {
        Directory.CreateDirectory(folder);
        foreach (var (name, text) in _texts.Where(file => !File.Exists(Path.Combine(folder, file.Key))))
        {
            AtomicFile.Write(Path.Combine(folder, name), text);
        }

        Folder = folder;
        var manifest = OpenManifest();
        _manifest.Dispose();
        _manifest = manifest;
        _seenAt = Path.GetDirectoryName(OpenFiles.CurrentPath(manifest));
    }

    public void Dispose() => _manifest.Dispose();

    private static int CountEntries(string folder)
    {
        try
        {
            var options = new EnumerationOptions { RecurseSubdirectories = true };
            return Directory.EnumerateFileSystemEntries(folder, "*", options).Count();
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            return 0;
        }
    }

    private bool Find()
    {
        var path = OpenFiles.CurrentPath(_manifest);
        if (Path.GetDirectoryName(path) is { } seenAt && seenAt != _seenAt && Directory.Exists(seenAt))
        {
            Folder = _seenAt = seenAt;
        }

        return _texts.Keys.All(name => File.Exists(Path.Combine(Folder, name)));
    }

    /// <summary>A large folder takes a while to delete, and what was restored into it meanwhile would go too.</summary>
    private void AwaitEndOfDeletion()
    {
        var (quiet, patience) = (TimeSpan.FromMilliseconds(300), TimeSpan.FromSeconds(5));
        var day = _manifestName == ExperimentFiles.Manifest ? Folder : Path.GetFullPath(Path.Combine(Folder, ".."));
        var (waited, before, now) = (Stopwatch.StartNew(), 0, CountEntries(day));
        while (now > 0 && now != before && waited.Elapsed < patience)
        {
            Thread.Sleep(quiet);
            (before, now) = (now, CountEntries(day));
        }
    }

    private void Remember()
    {
        foreach (var name in (string[])[_manifestName, ExperimentFiles.Notes])
        {
            if (File.Exists(Path.Combine(Folder, name)))
            {
                _texts[name] = File.ReadAllText(Path.Combine(Folder, name), Encoding.UTF8);
            }
        }
    }

    private FileStream OpenManifest() => new(
        Path.Combine(Folder, _manifestName), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
}
