using Rig.Data;
using Rig.Data.Common;
using Rig.Data.RunFolders;
using Rig.Engine.Running;
using Rig.Engine.Safety;
using Rig.Models.Geometry;

namespace Rig.Engine;

/// <summary>A run that is over. The table has been told to stop, and the devices are closed.</summary>
public sealed class RunResult
{
    internal RunResult(FinishedRun finished)
    {
        Folder = finished.Folder;
        Status = finished.Ending.Status;
        Cause = finished.Ending.Cause;
        Reason = finished.Ending.Reason;
        Pose = finished.Pose;
    }

    /// <summary>Where the run was recorded.</summary>
    public string Folder { get; }

    /// <summary>How it ended.</summary>
    public RunStatus Status { get; }

    /// <summary>
    /// Why it was aborted or faulted, as a stable word such as <c>following_error</c>; otherwise null.
    /// </summary>
    public string? Cause { get; }

    /// <summary>The same, for people.</summary>
    public string? Reason { get; }

    /// <summary>
    /// Where it left the table. After a fault this is level only if both the table and the encoder say so.
    /// </summary>
    public Pose Pose { get; }

    /// <summary>If not, do not leave the animal hanging. The next run begins with a slow return to level.</summary>
    public bool IsLevel => Pose.IsLevel();

    /// <summary>Reads the folder, to estimate from it or to draw its report.</summary>
    /// <exception cref="BadInputException">It cannot be read.</exception>
    public StoredRun Open() => StoredRun.Open(Folder);
}
