using Rig.Data.Common;
using Rig.Data.Files;
using Rig.Data.RunFolders;

namespace Rig.Data.Experiments;

/// <summary>
/// An experiment's folder, held for writing. Only one program holds it at a time; any number may read it.
/// It is followed if it is renamed, and goes on in a new folder if it is deleted. Any thread may use it.
/// </summary>
internal sealed class ExperimentFolder : IDisposable
{
    private readonly Lock _gate = new();
    private readonly WatchedFolder _watched;
    private FileStream _lock;
    private volatile string _folder;
    private bool _isLost;

    /// <summary>A number is never used twice, even if its fibre has been deleted.</summary>
    private int _lastFibreNumber;

    private ExperimentFolder(string folder, FileStream held, ExperimentManifest manifest)
    {
        _folder = folder;
        _lock = held;
        Manifest = manifest;
        _lastFibreNumber = ExperimentFiles.FibreFolders(folder).LastOrDefault().Number;
        _watched = new WatchedFolder(folder, ExperimentFiles.Manifest);
    }

    /// <summary>Where the experiment was last found. This does not wait for the disk.</summary>
    public string Folder => _folder;

    /// <summary>Told when the folder is found to have been moved or deleted.</summary>
    public Action<string>? Warn { get; set; }

    public ExperimentManifest Manifest { get; }

    public static ExperimentFolder OpenExisting(string folder) => Open(folder, ExperimentManifest.Read(folder));

    /// <summary>Opens the experiment, or makes it.</summary>
    /// <param name="ifNew">What a new experiment's manifest says. An old one keeps its own.</param>
    public static ExperimentFolder Open(string folder, ExperimentManifest ifNew)
    {
        CheckUsable(folder);
        FileStream? held = null;
        try
        {
            Directory.CreateDirectory(folder);
            held = Hold(folder);
            if (!ExperimentFiles.IsExperiment(folder))
            {
                ifNew.Write(folder);
            }

            var opened = new ExperimentFolder(folder, held, ExperimentManifest.Read(folder));
            held = null;
            return opened;
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            throw new BadInputException($"{folder}: cannot write an experiment here. {error.Message}");
        }
        finally
        {
            held?.Dispose();
        }
    }

    /// <summary>Where a fibre's next run goes. Nothing is created.</summary>
    public static string NextRunFolder(string fibreFolder, string protocolName, int lastNumber = 0)
    {
        var number = Math.Max(lastNumber, ExperimentFiles.RunFolders(fibreFolder).LastOrDefault().Number) + 1;
        return Path.Combine(fibreFolder, $"{number:00}-{FileNames.Safe(protocolName)}".TrimEnd('-'));
    }

    /// <summary>Where the experiment is now, rescued if it was deleted. A failure is warned of, not thrown.</summary>
    public string Find()
    {
        lock (_gate)
        {
            if (!_watched.Look())
            {
                Rescue();
            }
            else if (_watched.Folder != _folder)
            {
                Warn?.Invoke($"The experiment's folder was moved to {_watched.Folder}, and all goes on there.");
            }

            return _folder = _watched.Folder;
        }
    }

    /// <summary>Adds to the day's own notes. The entry is on the disk when this returns.</summary>
    public void Append(NoteEntry entry, DateTimeOffset time)
    {
        lock (_gate)
        {
            Find();
            _watched.Append(entry, time);
        }
    }

    /// <summary>Makes the next fibre's folder, which appears whole or not at all.</summary>
    /// <param name="unit">A name of its own, as an import has.</param>
    /// <param name="subject">Null for the experiment's, and so for the side and the species.</param>
    public StoredFibre AddFibre(
        DateTimeOffset time, string? unit = null, string? subject = null, string? side = null, string? species = null)
    {
        using var held = _gate.EnterScope();
        var number = Math.Max(_lastFibreNumber, ExperimentFiles.FibreFolders(Find()).LastOrDefault().Number) + 1;
        var name = ExperimentFiles.FibreName(number);
        var manifest = new FibreManifest(number, unit ?? name, time, Manifest.Simulated)
        {
            Subject = subject ?? Manifest.Subject,
            Side = side ?? Manifest.Side,
            Species = species ?? Manifest.Species,
        };
        var draft = Directory.CreateDirectory(Path.Combine(Folder, $".{name}.tmp"));
        manifest.Write(draft.FullName);
        var folder = Path.Combine(Folder, name);
        draft.MoveTo(folder);
        _lastFibreNumber = number;
        return new StoredFibre(folder, manifest, Notebook.Empty, []);
    }

    /// <exception cref="BadInputException">The day has no such fibre.</exception>
    public StoredFibre ReadFibre(int number) =>
        ExperimentFiles.FibreFolders(Find()).Find(fibre => fibre.Number == number).Folder is { } folder
            ? StoredFibre.Read(folder)
            : throw new BadInputException($"The day has no fibre {number}.");

    public void Dispose()
    {
        _watched.Dispose();
        _lock.Dispose();
    }

    /// <summary>Refuses a folder in which an experiment would overwrite, or be mixed with, something else.</summary>
    public static void CheckUsable(string folder)
    {
        if (FolderPath.IsUnusable(folder))
        {
            throw new BadInputException(
                $"'{folder}' is not a folder. Name a new folder, or an experiment to carry on.");
        }

        string[] taken =
        [
            FileNames.Manifest,
            ExperimentFiles.FibreManifest,
            ExperimentFiles.Table,
            ExperimentFiles.Report,
            ExperimentFiles.FibreName(1),
        ];
        if (!ExperimentFiles.IsExperiment(folder)
            && Array.Find(taken, name => Path.Exists(Path.Combine(folder, name))) is { } found)
        {
            throw new BadInputException(
                $"{folder}: this holds {found} but no {ExperimentFiles.Manifest}, and data is never overwritten. "
                + "Name a new folder.");
        }
    }

    /// <summary>
    /// Mends a folder that has lost some files. If the folder itself is gone, the day goes on in a rescue folder.
    /// </summary>
    private void Rescue()
    {
        var lost = _watched.Folder;
        var problem = "";
        foreach (var folder in RescueFolders.For(lost).Prepend(lost))
        {
            try
            {
                var isLocked = File.Exists(Path.Combine(folder, ExperimentFiles.Lock));
                var kept = Directory.Exists(folder)
                    ? ExperimentFiles.FibreFolders(folder).Count(fibre => ExperimentFiles.IsFibre(fibre.Folder))
                    : 0;
                if (folder == lost && !isLocked && kept == 0)
                {
                    continue;
                }

                _watched.RestoreIn(folder);
                if (!isLocked)
                {
                    _lock.Dispose();
                    _lock = Hold(folder);
                }

                Warn?.Invoke(folder == lost
                    ? $"Files in the experiment's folder {lost} were deleted. {ExperimentFiles.Manifest} and the day's "
                        + $"notes are in place again. The folder holds {kept} of its {_lastFibreNumber} fibre(s)."
                    : $"The experiment's folder {lost} was deleted, or moved where Rig cannot follow, and the finished "
                        + $"runs and earlier fibres went with it. The day goes on in {folder}, with the day's notes.");
                _isLost = false;
                return;
            }
            catch (Exception error) when (DiskErrors.Is(error) || error is BadInputException)
            {
                problem = error.Message;
            }
        }

        if (!_isLost)
        {
            Warn?.Invoke($"The experiment's folder {lost} was deleted, and no other can be made. {problem}");
        }

        _isLost = true;
    }

    /// <summary>The system lets go of the lock when its process ends, however that happens.</summary>
    private static FileStream Hold(string folder)
    {
        const int WouldBlockOnLinux = 11;
        const int WouldBlockOnMac = 35;
        const int SharingViolationOnWindows = unchecked((int)0x80070020);
        try
        {
            return new FileStream(
                Path.Combine(folder, ExperimentFiles.Lock), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error)
            when (error.HResult is WouldBlockOnLinux or WouldBlockOnMac or SharingViolationOnWindows)
        {
            throw new BadInputException(
                $"{folder}: the experiment is in use by another Rig. End that one first, or name another folder.");
        }
    }
}
