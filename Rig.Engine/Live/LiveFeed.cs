using System.Collections.Immutable;
using Rig.Engine.Operating;
using Rig.Models.Geometry;

namespace Rig.Engine.Live;

internal enum NoticeKind
{
    /// <summary>A step of a run, or news of its fit. An experiment has too many of these to keep.</summary>
    Progress,
    News,
    Warning,
}

/// <param name="Number">Counts from 1, so that a display knows which it has shown.</param>
/// <param name="When">The time in the run or, in an experiment, the time of day.</param>
internal sealed record Notice(long Number, string When, NoticeKind Kind, string Text)
{
    public bool IsWarning => Kind == NoticeKind.Warning;
}

/// <summary>
/// Where every command leaves its latest state. Every value is immutable, and displays read them on their own threads
/// whenever they like, so a slow display skips frames and holds nothing up.
/// </summary>
internal sealed class LiveFeed : IOperator
{
    private const int NoticesKeptOfADay = 1000;

    private volatile RigFrame _frame = new(0, "starting", Pose.Level, []);
    private volatile RunView? _run;
    private volatile DayView? _day;
    private ImmutableList<Notice> _notices = [];

    public bool Simulated { get; set; }

    /// <summary>Something else moves the table, and Rig cannot stop it.</summary>
    public bool HasExternalTable { get; set; }

    public HeadMount Mount { get; set; } = HeadMount.Aligned;

    public SideFailures Failures { get; } = new();

    public RigFrame Frame { get => _frame; set => _frame = value; }

    /// <summary>The run under way, or else the present fibre's last. Null if there is none.</summary>
    public RunView? Run { get => _run; set => _run = value; }

    /// <summary>Null outside an experiment.</summary>
    public DayView? Day { get => _day; set => _day = value; }

    /// <summary>In order.</summary>
    public ImmutableList<Notice> Notices => Volatile.Read(ref _notices);

    /// <summary>While the feed is shown, the keyboard and the input are for orders.</summary>
    bool IOperator.IsPresent => false;

    public void Tell(string text) => Announce(NoticeKind.News, text);

    public void Warn(string warning) => Announce(NoticeKind.Warning, warning);

    string? IOperator.Ask(string question) => null;

    /// <param name="runS">The time in the run; null for now.</param>
    public void Announce(NoticeKind kind, string text, double? runS = null)
    {
        if (Day is not null && kind == NoticeKind.Progress)
        {
            return;
        }

        var when = Day is null ? $"{runS ?? Run?.Stage.TimeS ?? 0,7:0.0} s" : $"{DateTimeOffset.Now:HH:mm:ss}";
        ImmutableInterlocked.Update(ref _notices, notices =>
            (Day is null || notices.Count < NoticesKeptOfADay ? notices : notices.RemoveAt(0))
            .Add(new Notice(notices.IsEmpty ? 1 : notices[^1].Number + 1, when, kind, text)));
    }

    /// <summary>Those that have come since the one of this number.</summary>
    public ImmutableList<Notice> NoticesAfter(long number)
    {
        var all = Notices;
        var count = (int)Math.Clamp(all.IsEmpty ? 0 : all[^1].Number - number, 0, all.Count);
        return all.GetRange(all.Count - count, count);
    }
}
