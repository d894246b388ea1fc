using System.Diagnostics;
using System.Runtime.InteropServices;
using Rig.Data.Files;
using Rig.Data.RunFolders;

namespace Rig.Data.Importing.Writing;

/// <summary>Where an import is written until it is whole. A failure, or a signal that ends Rig, removes it.</summary>
internal sealed class DraftFolder : IDisposable
{
    private const string Ending = ".tmp";

    private static readonly PosixSignal[] Signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];

    private readonly PosixSignalRegistration[] _registrations;

    public DraftFolder(string target)
    {
        RemoveAbandoned(target);
        Folder = $"{target}.{Environment.ProcessId}{Ending}";
        _registrations = [.. Signals.Select(signal => PosixSignalRegistration.Create(signal, _ => Remove(Folder)))];
    }

    public string Folder { get; }

    /// <summary>The folder must be new. It appears whole or not at all.</summary>
    public static List<ImportedRun> Publish(string folder, Func<string, List<ImportedRun>> write)
    {
        RunFolder.CheckIsNew(folder);
        var target = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        try
        {
            using var writing = new DraftFolder(target);
            var draft = writing.Folder;
            var runs = write(draft);
            BusyFile.Move(draft, target);
            string Moved(string run) => run == draft ? folder : Path.Combine(folder, Path.GetRelativePath(draft, run));
            return runs.ConvertAll(run => run with { Folder = Moved(run.Folder) });
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            throw new IOException(
                $"{folder}: cannot write the import. {error.Message} The source is unchanged; give another --out.");
        }
    }

    public void Dispose()
    {
        Remove(Folder);
        Array.ForEach(_registrations, registration => registration.Dispose());
    }

    /// <summary>A process that was killed outright could not remove its own draft of this import.</summary>
    private static void RemoveAbandoned(string target)
    {
        var (parent, name) = (Path.GetDirectoryName(target), Path.GetFileName(target));
        foreach (var draft in Directory.Exists(parent) ? Directory.GetDirectories(parent, $"{name}.*{Ending}") : [])
        {
            if (int.TryParse(Path.GetFileName(draft)[(name.Length + 1)..^Ending.Length], out var id) && !IsRunning(id))
            {
                Remove(draft);
            }
        }
    }

    private static bool IsRunning(int processId)
    {
        try
        {
            using var process = Process.GetProcessById(processId);
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    private static void Remove(string folder)
    {
        // On a signal, the writer may still be adding files.
        const int Tries = 20;
        for (var tried = 0; tried < Tries && Directory.Exists(folder); tried++)
        {
            try
            {
                Directory.Delete(folder, recursive: true);
            }
            catch (Exception error) when (DiskErrors.Is(error))
            {
                // What cannot be removed now is removed by the next import of this name.
            }
        }
    }
}
