using System.Globalization;
using System.Text;
using Rig.Models.Geometry;

namespace Rig.Drivers.Grbl;

/// <summary>
/// Keeps the controller supplied with segments, but only just: GRBL has no watchdog, so whatever it holds when the
/// host dies is played to the end.
/// </summary>
internal sealed class GrblFeeder(GrblPort port, GrblSettings settings, GrblSegmenter segmenter, GrblMotionModel model)
{
    /// <summary>The least motion that the planner has in sight while cruising.</summary>
    public const double AssuredQueueS = 0.6;

    private const double HorizonS = 0.7;
    private const double LowQueueS = 0.3;
    private const int ReceiveBufferBytes = 127;

    // GRBL can report Idle just after accepting a line and just before starting on it.
    private const long StartingUs = 5000;
    private const long AcceptingUs = 60_000;
    private const long PatienceUs = 500_000;

    private readonly Queue<Line> _unanswered = new();
    private readonly GrblSentPath _path = new(settings);

    /// <summary>Segments that the controller dropped unplayed in a hold. They go again before any new one.</summary>
    private Queue<GrblSegment> _again = new();

    /// <summary>How many of the segments sent were left at the last feed. A frozen host knows nothing later.</summary>
    private int _unplayed;
    private bool _keepsPlace;
    private Line? _next;
    private Vec3 _lastSent;
    private bool _afterWait;
    private long _activeUs;
    private long _waitEndedUs;

    public enum Progress
    {
        Busy,
        Drained,
        Stuck,
    }

    public bool HasUnsent => _next is not null || _again.Count > 0 || !segmenter.Queue.IsEmpty;

    /// <summary>Where the controller's queue ends.</summary>
    public Vec3 LastSent => _lastSent;

    public bool IsPlayedOut => !HasUnsent && _unanswered.Count == 0 && !model.IsMoving;

    public double RemainingS => segmenter.Queue.RemainingS
        + _again.Sum(segment => segment.DurationS) + (_next?.Segment.DurationS ?? 0) + QueuedS;

    /// <summary>What the controller holds, in its planner and its receive buffer together.</summary>
    private double QueuedS => model.RemainingS + _unanswered.Sum(line => line.Segment.DurationS);

    /// <summary>
    /// A move that a stall holds back cannot be recalled, but GRBL does not start on it if a hold follows within a
    /// millisecond, or a dozen bytes. So no line is put between them, unless the link is too slow to keep up that way.
    /// </summary>
    private bool AwaitsAnswer =>
        port is { IsSupervised: true, IsSlow: false } && _unanswered.Any(line => line.Segment.Speed > 0);

    /// <summary>Forgets what was sent, since the controller is known to stand here with nothing queued.</summary>
    public void RestAt(Vec3 position)
    {
        if (_keepsPlace)
        {
            GrblSegment[] cut = _next is { Segment.DurationS: > 0 } line ? [line.Segment] : [];
            _again = new Queue<GrblSegment>([.. _path.After(position, _unplayed), .. cut, .. _again]);
            _next = null;
            _keepsPlace = false;
        }

        _unanswered.Clear();
        _path.StartAt(_lastSent = position);
        if (_again.Count == 0)
        {
            segmenter.StartAt(position);
        }
    }

    /// <summary>False if the queued motion starts somewhere else, so that the table would jump to it.</summary>
    public bool TryBegin(GrblReport report)
    {
        _next = new Line("G21G90G94", new GrblSegment(_lastSent, 0, 0));
        var start = _again.Count > 0
            ? _lastSent
            : settings.Motors.ToMachine(segmenter.Queue.Peek(0).Pose) + segmenter.Origin;
        return !settings.Motors.IsGross(start - report.Position);
    }

    /// <summary>Time spent paused is not time spent stuck.</summary>
    public void Wake() => _activeUs = _waitEndedUs = port.NowUs;

    /// <summary>The controller's queue is about to be emptied, and what it has not played is still wanted.</summary>
    public void KeepPlace() => _keepsPlace = true;

    public void DropMotion()
    {
        _next = null;
        _keepsPlace = false;
        _again.Clear();
        segmenter.Queue.Clear();
    }

    public void Feed()
    {
        var queuedS = QueuedS;
        while (queuedS < HorizonS && !AwaitsAnswer && (_next ??= NextLine(queuedS)) is { } line && Fits(line))
        {
            Send(line);
            queuedS += line.Segment.DurationS;
        }

        _unplayed = model.Blocks + _unanswered.Count;
    }

    /// <summary>An <c>ok</c> means that the oldest line has entered the planner, or that its wait is over.</summary>
    public void Acknowledge(long arrivalUs)
    {
        _activeUs = Math.Max(_activeUs, arrivalUs);
        if (_unanswered.TryDequeue(out var line) && line.Segment.Speed > 0)
        {
            model.Add(line.Segment.Target, line.Segment.Speed, settings);
        }
        else
        {
            _waitEndedUs = arrivalUs;
        }
    }

    /// <summary>What a report says about the lines sent so far.</summary>
    public Progress Judge(GrblReport report)
    {
        ForgiveLostAnswers(report);
        _activeUs = report.State == GrblState.Idle ? _activeUs : Math.Max(_activeUs, report.ArrivalUs);
        var idleUs = report.AskedUs - _activeUs;
        var miss = report.Position - _lastSent;
        var arrived = miss.Length < 0.002 || settings.Busiest(miss).Steps < 1.5;
        if (idleUs < (arrived && _unanswered.Count == 0 ? StartingUs : PatienceUs))
        {
            return Progress.Busy;
        }

        // Standing at the last target, it has played every line, even if noise ate an `ok`.
        _unanswered.Clear();
        return arrived ? Progress.Drained : Progress.Stuck;
    }

    public bool Covers(Vec3 position) => _path.Covers(position);

    /// <summary>
    /// A running planner with room takes a move at once, so an <c>ok</c> that is overdue was lost on the way.
    /// </summary>
    private void ForgiveLostAnswers(GrblReport report)
    {
        var hasRoom = report.State == GrblState.Run && model.Blocks + _unanswered.Count < GrblMotionModel.PlannerBlocks;
        while (hasRoom && _unanswered.TryPeek(out var line) && line.Segment.Speed > 0
            && Math.Max(line.SentUs, _waitEndedUs) + AcceptingUs < report.AskedUs)
        {
            Acknowledge(report.ArrivalUs);
        }
    }

    private bool Fits(Line line) => _unanswered.Sum(sent => sent.Bytes) + line.Bytes <= ReceiveBufferBytes;

    private void Send(Line line)
    {
        port.SendLine(line.Text);
        _unanswered.Enqueue(line with { SentUs = port.NowUs });
        _path.Add(line.Segment);
        _next = null;
        _lastSent = line.Segment.Target;
        _afterWait = line.Segment.Speed == 0;
        _activeUs = port.NowUs;
    }

    private Line? NextLine(double queuedS)
    {
        var next = _again.Count > 0
            ? _again.Dequeue()
            : segmenter.Next(fromRest: _afterWait || queuedS == 0, runningLow: queuedS < LowQueueS);
        if (next is not { } segment)
        {
            return null;
        }

        if (segment.Speed == 0)
        {
            return new Line(string.Create(CultureInfo.InvariantCulture, $"G4P{segment.DurationS:0.###}"), segment);
        }

        // G1 on every line: a board that has just been reset would take a bare target for a rapid move.
        // G53 makes the target a machine position, which no work, G92 or tool offset can shift.
        var text = new StringBuilder("G53G1");
        for (var motor = 0; motor < Motors.Count; motor++)
        {
            if (Math.Abs((segment.Target - _lastSent).OnMotor(motor)) * settings.StepsPerUnit.OnMotor(motor) >= 0.5)
            {
                text.Append(
                    CultureInfo.InvariantCulture, $"{Motors.Letters[motor]}{segment.Target.OnMotor(motor):0.####}");
            }
        }

        return new Line(
            text.Append(CultureInfo.InvariantCulture, $"F{Math.Max(1, segment.Speed * 60):0.##}").ToString(), segment);
    }

    private sealed record Line(string Text, GrblSegment Segment, long SentUs = 0)
    {
        public int Bytes => Text.Length + 1;
    }
}
