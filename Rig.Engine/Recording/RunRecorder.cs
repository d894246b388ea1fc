using Rig.Data.Common;
using Rig.Data.Files;
using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Acquiring;
using Rig.Models.Geometry;

namespace Rig.Engine.Recording;

/// <summary>What a new run folder starts with.</summary>
internal sealed record RunInputs(RunManifest Manifest, string ProtocolText, string RigText, IReadOnlyList<string> TruthSignals);

/// <summary>Writes a run folder.</summary>
internal sealed class RunRecorder : IDisposable
{
    /// <summary>Space set aside at the start, so that a run that fills the disk can still be closed.</summary>
    private const string ReserveName = ".reserve";
    private const int ReserveBytes = 16 << 10;

    private readonly RunManifest _manifest;
    private readonly List<AppendOnlyFile> _files = [];
    private readonly AppendOnlyFile _positions;
    private readonly AppendOnlyFile _spikes;
    private readonly AppendOnlyFile? _truth;
    private readonly byte[] _row = new byte[1024];

    private RunRecorder(string folder, RunInputs inputs, Func<string, Stream> createFile)
    {
        (Folder, _manifest) = (folder, inputs.Manifest);
        Directory.CreateDirectory(folder);
        try
        {
            var hasSled = _manifest.HasSled;
            _positions = Open(FileNames.Position, $"time_s,pitch_deg,roll_deg,pitch_count,roll_count{(hasSled ? ",sled_m,sled_count" : "")}");
            _spikes = Open(FileNames.Spikes, $"time_s,isi_ms,pitch_deg,roll_deg{(hasSled ? ",sled_m" : "")}");
            _truth = inputs.TruthSignals.Count > 0 ? Open(FileNames.Truth, $"time_s,{string.Join(',', inputs.TruthSignals)}") : null;
            Events = new EventLog(Open(FileNames.Events), Open(FileNames.Log));
            AtomicFile.Write(PathOf(FileNames.Protocol), inputs.ProtocolText);
            AtomicFile.Write(PathOf(FileNames.Rig), inputs.RigText);
            AtomicFile.Write(PathOf(ReserveName), new string(' ', ReserveBytes));
            WriteManifest(_manifest);
        }
        catch (Exception error) when (DiskErrors.Is(error) && _files.Count > 0)
        {
            // The first file was new, so the folder is this run's own, and it holds no data yet.
            _files.ForEach(file => file.Dispose());
            Directory.Delete(folder, recursive: true);
            throw;
        }

        Disk = new DiskWriter(_files);

        AppendOnlyFile Open(string name, string? header = null)
        {
            var file = new AppendOnlyFile(name, createFile(PathOf(name)));
            _files.Add(file);
            if (header is not null)
            {
                file.AppendLine(header);
                file.Drain();
            }

            return file;
        }
    }

    public string Folder { get; }

    public EventLog Events { get; }

    public DiskWriter Disk { get; }

    public static RunRecorder Create(string folder, RunInputs inputs, Func<string, Stream>? createFile = null)
    {
        const int NoSpaceOnUnix = 28;
        const int NoSpaceOnWindows = unchecked((int)0x80070070);
        RunFolder.CheckIsNew(folder);
        try
        {
            return new RunRecorder(folder, inputs, createFile ?? RunFolder.CreateFile);
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            var message = $"Cannot write the run folder {folder}: {error.Message.TrimEnd('.')}. Nothing has moved. Give another --out.";
            throw error.HResult is NoSpaceOnUnix or NoSpaceOnWindows || error is ArgumentOutOfRangeException ? new IOException(message) : new BadInputException(message);
        }
    }

    public void Record(AcquiredBatch batch)
    {
        foreach (var position in batch.Positions)
        {
            _positions.Append(Format(position));
        }

        foreach (var spike in batch.Spikes)
        {
            _spikes.Append(Format(spike));
        }

        foreach (var gap in batch.Gaps)
        {
            Events.Gap(gap);
        }
    }

    public void RecordTruth(long timeUs, ReadOnlySpan<double> signals)
    {
        if (_truth is not null)
        {
            var row = new CsvRow(_row);
            row.Add(timeUs, 6);
            foreach (var signal in signals)
            {
                row.AddRounded(signal, 5);
            }

            _truth.Append(row.End());
        }
    }

    public void WaitForRoom() => Disk.WaitForRoom(_positions);

    /// <summary>Returns the ending as recorded, which is a fault if the last of the data could not be written.</summary>
    public RunEnding Close(RunEnding ending)
    {
        var diskAnswers = Disk.Stop();
        if (ending.Status != RunStatus.Faulted && Disk.Fault is { } fault)
        {
            ending = RunEnding.Faulted(ending.TimeS, fault.Cause, fault.Message);
            Events.Fault(ending.TimeS, fault);
        }

        if (!diskAnswers)
        {
            return ending;
        }

        try
        {
            File.Delete(PathOf(ReserveName));
            Events.End(ending);
            Events.Drain();
            var closed = _manifest with { Status = ending.Status, Cause = ending.Cause, Reason = ending.Reason, DurationS = ending.TimeS, SyncP99S = Disk.Latency.PercentileS(99) };
            WriteManifest(closed with { Files = [.. _files.Where(file => file.Name != FileNames.Log).Select(Summary)] });
            return ending;
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            return ending.Status == RunStatus.Faulted
                ? ending
                : RunEnding.Faulted(ending.TimeS, "disk_error", $"Cannot close the run on the disk: {error.Message} The data is intact, and loads as an incomplete run.");
        }
    }

    public void Dispose()
    {
        Disk.Dispose();
        Events.Dispose();
        _files.ForEach(file => file.Dispose());
    }

    private static DataFileSummary Summary(AppendOnlyFile file) => new(file.Name, file.Name == FileNames.Events ? file.Lines : file.Lines - 1, file.Sha256);

    private static void AddAngles(ref CsvRow row, Pose? pose)
    {
        row.AddRounded(pose?.PitchDeg, 3);
        row.AddRounded(pose?.RollDeg, 3);
    }

    private ReadOnlySpan<byte> Format(PositionRow position)
    {
        var row = new CsvRow(_row);
        row.Add(position.TimeUs, 6);
        AddAngles(ref row, position.Pose);
        row.Add(position.PitchCount);
        row.Add(position.RollCount);
        if (_manifest.HasSled)
        {
            row.AddRounded(position.Pose.SledM, 5);
            row.Add(position.SledCount);
        }

        return row.End();
    }

    private ReadOnlySpan<byte> Format(SpikeRow spike)
    {
        var row = new CsvRow(_row);
        row.Add(spike.TimeUs, 6);
        row.Add(spike.IntervalUs, 3);
        AddAngles(ref row, spike.Pose);
        if (_manifest.HasSled)
        {
            row.AddRounded(spike.Pose?.SledM, 5);
        }

        return row.End();
    }

    private void WriteManifest(RunManifest manifest) => AtomicFile.Write(PathOf(FileNames.Manifest), Json.Format(ManifestJson.Write(manifest), indented: true) + "\n");

    private string PathOf(string name) => Path.Combine(Folder, name);
}
