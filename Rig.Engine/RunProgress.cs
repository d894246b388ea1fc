using Rig.Engine.Live;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Engine;

/// <summary>A run at one moment.</summary>
public sealed class RunProgress
{
    internal RunProgress(LiveFeed? feed)
    {
        if (feed is null)
        {
            return;
        }

        var frame = feed.Frame;
        TimeS = frame.TimeS;
        Fraction = frame.Progress;
        Step = frame.Step;
        IsPaused = frame.State == "paused";
        Pose = feed.Recording is null ? null : frame.Pose;
        Alarm = frame.Alarm;
        Recording = feed.Recording;
        Estimate = feed.Estimate;
        UnitAlerts = feed.UnitAlerts;
        Warnings = [.. feed.Notices.Where(notice => notice.Kind == NoticeKind.Warning).Select(notice => notice.Text)];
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
