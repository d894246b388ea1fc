namespace Rig.Data.Experiments;

/// <summary>
/// The fibre that an open experiment is adding to, wherever its folder goes. One thread at a time may change it.
/// </summary>
internal sealed class PresentFibre(ExperimentFolder day, StoredFibre fibre, Action<string> warn) : IDisposable
{
    private readonly WatchedFolder _watched = new(fibre.Folder, ExperimentFiles.FibreManifest);
    private volatile StoredFibre _stored = fibre;
    private string _place = Place(day.Folder, fibre.Folder);

    /// <summary>A number is never used twice, even if its run has been deleted.</summary>
    private int _lastRunNumber = ExperimentFiles.RunFolders(fibre.Folder).LastOrDefault().Number;

    public StoredFibre Stored => _stored;

    /// <summary>Follows or restores the folder, and says so. True if <see cref="Stored"/> has changed.</summary>
    public bool Find()
    {
        var before = _stored;
        var isWhole = _watched.Look();
        if (isWhole && _watched.Folder == before.Folder)
        {
            return false;
        }

        var dayFolder = day.Find();
        var remains = Directory.Exists(_watched.Folder) && Place(dayFolder, _watched.Folder) == _place;
        if (!isWhole)
        {
            var name = ExperimentFiles.FibreName(before.Manifest.Number);
            _watched.RestoreIn(remains ? _watched.Folder : Path.Combine(dayFolder, name));
        }

        var folder = _watched.Folder;
        var runs = before.Runs.Select(WhereNow).Where(Directory.Exists).ToList();
        _stored = before with { Folder = folder, Runs = runs };
        if (!isWhole)
        {
            var lostRuns = before.Runs.Count - runs.Count;
            warn((remains ? $"Files of {before.Name} were deleted" : $"The folder of {before.Name} was deleted")
                + (lostRuns > 0 ? $", and {lostRuns} finished run(s) are gone" : "")
                + $". The fibre and its notes are saved in {folder}, and its runs go there.");
        }
        else if (Place(dayFolder, folder) != _place)
        {
            var isListed = ExperimentFiles.FibreFolders(dayFolder)
                .Exists(listed => Place(dayFolder, listed.Folder) == Place(dayFolder, folder));
            warn($"The folder of {before.Name} was moved to {folder}, and its runs and notes go there."
                + (isListed ? "" : " It will be missing from the experiment until you move it back."));
        }

        _place = Place(dayFolder, folder);
        return true;
    }

    public void Append(NoteEntry entry, DateTimeOffset time)
    {
        _watched.Append(entry, time);
        _stored = _stored with { Notebook = _stored.Notebook.With(entry) };
    }

    public string NextRunFolder(string protocolName) =>
        ExperimentFolder.NextRunFolder(_stored.Folder, protocolName, _lastRunNumber);

    public void AddRun(string runFolder)
    {
        _stored = _stored.WithRun(WhereNow(runFolder));
        _lastRunNumber = Math.Max(_lastRunNumber, ExperimentFiles.RunFolders(_stored.Folder).LastOrDefault().Number);
    }

    public void Dispose() => _watched.Dispose();

    /// <summary>The fibre's path within its day, which stays the same when the whole day moves.</summary>
    private static string Place(string dayFolder, string fibreFolder) => Path.GetRelativePath(dayFolder, fibreFolder);

    private string WhereNow(string run) =>
        Path.Combine(_watched.Folder, Path.GetFileName(run)) is var inside && Directory.Exists(inside) ? inside : run;
}
