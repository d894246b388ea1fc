using System.Text;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Files;
using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Acquiring;

namespace Rig.Engine.Recording;

/// <summary>What a new run folder starts with.</summary>
/// <param name="FindFibreFolder">In an experiment, says where the run's fibre is now, so the run goes with it.</param>
internal sealed record RunInputs(
    RunManifest Manifest, string ProtocolText, string RigText, IReadOnlyList<string> TruthSignals,
    Prelude? Prelude = null, Func<string>? FindFibreFolder = null)
{
    public IReadOnlyList<PlayedFile> Played { get; init; } = [];

    /// <summary>The sampling rate of the voltage trace; null if there is none.</summary>
    public int? VoltageHz { get; init; }
}

/// <summary>Writes a run folder.</summary>
internal sealed class RunRecorder : IDisposable
{
    /// <summary>Space set aside at the start, so that a run that fills the disk can still be closed.</summary>
    private const string ReserveName = ".reserve";
    private const int ReserveBytes = 16 << 10;

    private readonly List<(string Name, string Text)> _inputs;
    private readonly IReadOnlyList<PlayedFile> _played;
    private readonly RunManifest _manifest;
    private readonly Func<string>? _findFibreFolder;
    private readonly FolderWatch _watch;
    private readonly List<AppendOnlyFile> _files = [];
    private readonly AppendOnlyFile _positions;
    private readonly AppendOnlyFile _spikes;
    private readonly AppendOnlyFile _sync;
    private readonly AppendOnlyFile? _truth;
    private readonly VoltageRecorder? _voltage;
    private readonly RunRows _rows;
    private bool _hasEnded;

    private RunRecorder(string folder, RunInputs inputs, Func<string, Stream> createFile)
    {
        Folder = folder;
        (_findFibreFolder, _played) = (inputs.FindFibreFolder, inputs.Played);
        (_manifest, _inputs) = PreludeFiles.Format(
            inputs.Prelude, inputs.Manifest with { Fibre = FibreManifest.Around(folder)?.Identity });
        _inputs.AddRange((FileNames.Protocol, inputs.ProtocolText), (FileNames.Rig, inputs.RigText));
        _rows = new RunRows(_manifest.Axes);
        Directory.CreateDirectory(folder);
        try
        {
            _positions = Open(FileNames.Position, _rows.PositionHeader);
            _spikes = Open(FileNames.Spikes, _rows.SpikeHeader);
            _sync = Open(FileNames.Sync, "time_s");
            _truth = inputs.TruthSignals.Count > 0
                ? Open(FileNames.Truth, RunRows.TruthHeader(inputs.TruthSignals))
                : null;
            _voltage = inputs.VoltageHz is not { } sampleHz ? null : new VoltageRecorder(
                sampleHz,
                Open(FileNames.Voltage, binaryHeader: bytes => VoltageFiles.WavHeader(sampleHz, bytes)),
                Open(FileNames.VoltageClock, VoltageFiles.ClockHeader),
                Open(FileNames.Waveforms, WaveformFile.Header));
            Events = new EventLog(Open(FileNames.Events), Open(FileNames.Log));
            WriteMissingInputs();
            AtomicFile.Write(PathOf(ReserveName), new string(' ', ReserveBytes));
            ManifestJson.Save(Folder, _manifest);
        }
        catch (Exception error) when (DiskErrors.Is(error) && _files.Count > 0)
        {
            // The first file was new, so the folder is this run's own, and it holds no data yet.
            _files.ForEach(file => file.Dispose());
            Directory.Delete(folder, recursive: true);
            throw;
        }

        _watch = new FolderWatch(folder, _files);
        Disk = new DiskWriter(_files, _watch, Events.Log);

        AppendOnlyFile Open(string name, string? header = null, Func<long, byte[]>? binaryHeader = null)
        {
            var file = new AppendOnlyFile(name, createFile(PathOf(name))) { Header = binaryHeader };
            _files.Add(file);
            file.Append(header is null ? binaryHeader?.Invoke(0) : Encoding.UTF8.GetBytes($"{header}\n"));
            file.Drain();
            return file;
        }
    }

    /// <summary>
    /// After <see cref="Close"/>, where the run is then: the folder may have been renamed, or saved elsewhere.
    /// </summary>
    public string Folder { get; private set; }

    public EventLog Events { get; }

    public DiskWriter Disk { get; }

    public static RunRecorder Create(string folder, RunInputs inputs, Func<string, Stream>? createFile = null)
    {
        const int NoSpaceOnUnix = 28;
        const int NoSpaceOnWindows = unchecked((int)0x80070070);
        folder = InFibre(folder, inputs.FindFibreFolder);
        RunFolder.CheckIsNew(folder);
        try
        {
            return new RunRecorder(folder, inputs, createFile ?? RunFolder.CreateFile);
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            var message = $"Cannot write the run folder {folder}: {error.Message.TrimEnd('.')}. "
                + "Nothing has moved. Give another --out.";
            throw error.HResult is NoSpaceOnUnix or NoSpaceOnWindows || error is ArgumentOutOfRangeException
                ? new IOException(message)
                : new BadInputException(message);
        }
    }

    public void Record(AcquiredBatch batch)
    {
        foreach (var position in batch.Positions)
        {
            _positions.Append(_rows.Format(position));
        }

        foreach (var spike in batch.Spikes)
        {
            _spikes.Append(_rows.Format(spike));
        }

        foreach (var gap in batch.Gaps)
        {
            Events.Gap(gap);
        }

        _voltage?.Record(batch);
    }

    public void RecordSync(long timeUs) => _sync.Append(_rows.Format(timeUs, []));

    public void RecordTruth(long timeUs, ReadOnlySpan<double> signals) => _truth?.Append(_rows.Format(timeUs, signals));

    public void WaitForRoom()
    {
        foreach (var file in _files)
        {
            Disk.WaitForRoom(file);
        }
    }

    /// <summary>
    /// Returns the ending as recorded, which is a fault if the last of the data could not be written.
    /// </summary>
    public RunEnding Close(RunEnding ending)
    {
        _voltage?.End();
        var diskAnswers = Disk.Stop();
        ending = Disk.Fault is { } fault ? Faulted(ending, fault) : ending;
        for (var isLastTry = false; diskAnswers; isLastTry = true)
        {
            if (_watch.Folder != Folder)
            {
                Folder = _watch.Folder;
                Events.Warning(ending.TimeS, "folder_moved", $"The run's folder was moved to {Folder}.");
            }

            var isLost = _watch.IsLost;
            ending = isLost ? Rescue(ending) : ending;
            try
            {
                Finish(ending);
                break;
            }
            catch (Exception error) when (DiskErrors.Is(error))
            {
                // The folder may have been moved or deleted just now.
                _watch.Look();
                if (isLastTry || isLost || (!_watch.IsLost && _watch.Folder == Folder))
                {
                    var message =
                        $"Cannot close the run on the disk: {error.Message} The data loads as an incomplete run.";
                    return Faulted(ending, new DeviceFault("disk_error", message));
                }
            }
        }

        return ending;
    }

    public void Dispose()
    {
        Disk.Dispose();
        Events.Dispose();
        _files.ForEach(file => file.Dispose());
    }

    /// <summary>The fibre may have been moved, or restored elsewhere, since the run's folder was chosen.</summary>
    private static string InFibre(string folder, Func<string>? findFibreFolder) =>
        findFibreFolder is null ? folder : Path.Combine(findFibreFolder(), Path.GetFileName(folder));

    private static DataFileSummary Summary(AppendOnlyFile file)
    {
        var rows = file.Name switch
        {
            FileNames.Events => file.Lines,
            FileNames.Voltage => file.BodyBytes / sizeof(short),
            _ => file.Lines - 1,
        };
        return new(file.Name, rows, file.Sha256);
    }

    private RunEnding Faulted(RunEnding ending, DeviceFault fault)
    {
        if (ending.Status == RunStatus.Faulted)
        {
            return ending;
        }

        Events.Fault(ending.TimeS, fault);
        return RunEnding.Faulted(ending.TimeS, fault.Cause, fault.Message);
    }

    /// <summary>Copies the open files of a deleted folder to a new one, and says in the ending where that is.</summary>
    private RunEnding Rescue(RunEnding ending)
    {
        var lost = Disk.FolderLost;
        ending = Faulted(ending, lost);
        var reason = ending.Cause == lost.Cause ? lost.Message : $"{ending.Reason} {lost.Message}";
        var problem = "";
        foreach (var folder in RescueFolders.For(InFibre(Folder, _findFibreFolder)))
        {
            try
            {
                Directory.CreateDirectory(folder);
                _files.ForEach(file => file.MoveTo(RunFolder.CreateFile(Path.Combine(folder, file.Name))));
                _files.ForEach(file => file.Drain());
                _files.ForEach(file => file.Sync());
                Folder = folder;
                return ending with { Reason = $"{reason} All that had been recorded is saved in {folder}." };
            }
            catch (Exception error) when (DiskErrors.Is(error) || error is NotSupportedException)
            {
                Events.Log.Error(error, "Cannot save the run in {Folder}", folder);
                problem = error.Message;
            }
        }

        return ending with { Reason = $"{reason} The data could not be saved anywhere else, and is lost: {problem}" };
    }

    private void Finish(RunEnding ending)
    {
        BusyFile.TryDelete(PathOf(ReserveName));
        if (!_hasEnded)
        {
            _hasEnded = true;
            Events.End(ending);
        }

        Events.Drain();
        ManifestJson.Save(Folder, _manifest with
        {
            Status = ending.Status,
            Cause = ending.Cause,
            Reason = ending.Reason,
            DurationS = ending.TimeS,
            SyncP99S = Disk.Latency.PercentileS(99),
            Files = [.. _manifest.Files, .. _files.Where(file => file.Name != FileNames.Log).Select(Summary)],
        });
        WriteMissingInputs();
    }

    private void WriteMissingInputs()
    {
        foreach (var (name, text) in _inputs)
        {
            if (!File.Exists(PathOf(name)))
            {
                AtomicFile.Write(PathOf(name), text);
            }
        }

        foreach (var trace in _played.Where(trace => !File.Exists(PathOf(trace.PathInRun))))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(PathOf(trace.PathInRun))!);
            AtomicFile.Write(PathOf(trace.PathInRun), trace.Bytes);
        }
    }

    private string PathOf(string name) => Path.Combine(Folder, name);
}
