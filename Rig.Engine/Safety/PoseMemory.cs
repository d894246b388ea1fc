using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.Files;
using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Drivers.Sections;
using Rig.Engine.Benches;
using Rig.Engine.Rigs;
using Rig.Models.Geometry;

namespace Rig.Engine.Safety;

/// <param name="Moving">The table was under way, so it may have coasted on from here.</param>
internal sealed record SavedPose(Pose Pose, bool Moving);

/// <summary>
/// Keeps the unwrapped pose on disk, because a wrapping encoder cannot count turns and cables wind. It saves the
/// commanded pose, which is a witness independent of the encoder, and writes on its own thread. The loop's thread sets
/// the latest pose, and the writing thread sets the written pose and the fault.
/// </summary>
internal sealed class PoseMemory : IDisposable
{
    private readonly string _path;
    private readonly Ticker _ticker;
    private volatile SavedPose _latest;
    private volatile DeviceFault? _fault;
    private volatile SavedPose? _written;

    private PoseMemory(string path, Pose start)
    {
        _path = path;
        _latest = new SavedPose(start, Moving: false);
        Flush();
        _ticker = new Ticker("pose memory", TimeSpan.FromMilliseconds(200), Flush);
    }

    public DeviceFault? Fault => _fault;

    /// <summary>The latest pose if it has not been saved, and otherwise null.</summary>
    public SavedPose? Unsaved => _latest == _written ? null : _latest;

    /// <summary>Saves the start pose before anything moves, or else has a fault.</summary>
    public static PoseMemory Start(Bench bench, string path, Pose start) =>
        bench.While(() => new PoseMemory(path, start), () => bench.Tick())!;

    /// <summary>
    /// The pose belongs to the table, not to a rig file, so by default it is kept by port in the user's own folder.
    /// </summary>
    public static string PathFor(RigFile rig, TableSection table) => table.PoseFile is { } file
        ? Path.GetFullPath(file, Path.GetDirectoryName(Path.GetFullPath(rig.Source.Name))!)
        : UserFolder.PathOf($"pose-{FileNames.Safe(table.Place)}.json");

    /// <summary>Null if none was saved, or it cannot be read.</summary>
    public static SavedPose? Load(string path) => Load(path, out _);

    /// <param name="whyUnread">Null if it was read, or if none was ever saved.</param>
    public static SavedPose? Load(string path, out string? whyUnread)
    {
        whyUnread = null;
        try
        {
            var saved = JsonNode.Parse(File.ReadAllText(path));
            return saved is JsonObject && Json.ReadPose(saved) is { } pose
                ? new SavedPose(pose, (bool?)saved["moving"] ?? false)
                : null;
        }
        catch (Exception error) when (DiskErrors.Is(error) || ManifestJson.IsDamage(error))
        {
            var isRefused = DiskErrors.Is(error) && error is not (FileNotFoundException or DirectoryNotFoundException);
            var why = FileInTheWay(path) ?? (isRefused ? error.Message : null);
            whyUnread = why is null ? null : $"Cannot read the table's pose from {path}: {why}";
            return null;
        }
    }

    public static void Save(string path, SavedPose saved)
    {
        var json = Json.Pose(saved.Pose);
        json["moving"] = saved.Moving;
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        AtomicFile.Write(path, json.ToJsonString() + "\n");
    }

    public void Remember(Pose pose, bool moving)
    {
        var setsOff = moving && !_latest.Moving;
        _latest = new SavedPose(pose, moving);
        if (setsOff)
        {
            _ticker.Wake();
        }
    }

    public void Dispose()
    {
        // A save that is still waiting for a busy file must not meet a second.
        if (_ticker.Stop(TimeSpan.FromSeconds(10)))
        {
            Flush();
        }
    }

    private static string? FileInTheWay(string path) => Path.GetDirectoryName(path) is not { } folder ? null
        : File.Exists(folder) ? $"{folder} is a file, and not a folder."
        : FileInTheWay(folder);

    private void Flush()
    {
        try
        {
            if (_latest is var latest && latest != _written)
            {
                Save(_path, latest);
                _written = latest;
            }
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            var obstacle = FileInTheWay(_path);
            var wayOut = obstacle is not null ? "Move that file"
                : error is BusyFileException ? "Keep that program out of its folder"
                : error is UnauthorizedAccessException ? "Check the folder's permissions"
                : "Check that the disk can be written and has room";
            _fault ??= new DeviceFault(
                "pose_not_saved",
                $"Cannot save the table's pose to {_path}: {obstacle ?? error.Message} "
                    + $"{wayOut}, or set table.pose_file in the rig file.");
        }
    }
}
