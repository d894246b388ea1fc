using Rig.Engine.Live;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Engine;

/// <summary>A run at one moment.</summary>
public sealed class RunProgress
{
    internal RunProgress(LiveFeed feed)
    {
        if (feed.Run is not { Stage: var stage } run)
        {
            return;
        }

        TimeS = stage.TimeS;
        Fraction = stage.Progress;
        Step = stage.Step;
        IsPaused = stage.State == "paused";
        Pose = run.Recording is null ? null : feed.Frame.Pose;
        Alarm = feed.Frame.Alarm;
        Recording = run.Recording;
        Estimate = run.Estimate;
        UnitAlerts = run.UnitAlerts;
        Warnings = [.. feed.Notices.Where(notice => notice.IsWarning).Select(notice => notice.Text)];
    }

    /// <summary>Since the recording began; 0 while the devices are being opened.</summary>
    public double TimeS { get; }

    /// <summary>Of the whole protocol, from 0 to 1.</summary>
    public double Fraction { get; }

    /// <summary>The step that is under way, in words.</summary>
    public string Step { get; } = "starting";

    /// <summary>The table has been told to pause. It may still be slowing down.</summary>
    public bool IsPaused { get; }

    /// <summary>What the encoder reads; null before the recording begins.</summary>
    public Pose? Pose { get; }

    /// <summary>What the operator must see at once, such as an animal paused off level; otherwise null.</summary>
    public string? Alarm { get; }

    /// <summary>Everything so far; null before the first samples.</summary>
    public UnitRecording? Recording { get; }

    /// <summary>The latest live fit; null before the first.</summary>
    public VectorEstimate? Estimate { get; }

    /// <summary>What is wrong with the unit now; empty while it is healthy.</summary>
    public IReadOnlyList<string> UnitAlerts { get; } = [];

    /// <summary>All so far, in order.</summary>
    public IReadOnlyList<string> Warnings { get; } = [];
}
