using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Acquiring;
using Rig.Engine.Live;
using Rig.Engine.Looping;
using Rig.Engine.Operating;
using Rig.Engine.Recording;
using Rig.Engine.Safety;
using Rig.Models.Discriminating;

namespace Rig.Engine.Running;

/// <summary>
/// Subscribes to the loop for the length of a run, and hands each tick to the recorder, the live analysis and the feed.
/// </summary>
internal sealed class RunCapture
{
    private const double StagePeriodS = 0.05;
    private const double GapNoticePeriodS = 5;

    /// <summary>
    /// How long the end of a run waits for late spikes. Only spikes found in a voltage trace get the full time, and
    /// not while the animal is tilted. After a fault the wait is shortest, since a silent board has had its time.
    /// </summary>
    private const long PatienceUs = 6_000_000, HurriedUs = 1_500_000, FaultedUs = 200_000;

    private readonly RigLoop _loop;
    private readonly RunRecorder _recorder;
    private readonly IRunSeries? _series;
    private readonly HealthWatch _health;
    private readonly StreamMerger _merger;
    private readonly IDevice[] _devices;
    private readonly long _originUs;
    private readonly Action _stages;
    private double _nextGapNoticeS;
    private int _gaps;
    private SpikeWindow? _window;

    /// <param name="series">Null for a run that stands alone, and starts at its first tick.</param>
    public RunCapture(RigLoop loop, RunRecorder recorder, LiveAnalysis analysis, RunView view, IRunSeries? series)
    {
        (_loop, _recorder, _series, Analysis, View) = (loop, recorder, series, analysis, view);
        _health = new HealthWatch(analysis, view, loop.Warn);
        _devices = [.. loop.Bench.Devices];
        _stages = (Action)Record + Analyse + Report;
        loop.AwaitLinks();
        loop.AwaitSpikeClock();
        var backlog = series?.TakeBacklog() ?? new Backlog(loop.NowUs, loop.Supervisor.Positions, [], []);
        _originUs = backlog.OriginUs;
        view.StartS = loop.FrameTimeS(_originUs);
        _merger = new StreamMerger(_originUs);
        _merger.Merge(backlog.Positions, backlog.SpikeTimesUs, backlog.Gaps);
        _merger.AddTrace(backlog.Voltage, backlog.Slices);
        loop.Logged += Log;
        loop.Sampled += _stages;
        if (series is null)
        {
            loop.Bench.Preparation?.OriginUs = _originUs;
        }
        else
        {
            loop.Guard(() => recorder.Record(_merger.Batch));
            loop.Guard(() => RecordSync(backlog.SyncUs));
            loop.Guard(Analyse);
        }

        var advice = _devices.OfType<ISampleSource>().OfType<ISetupCheck>().SelectMany(one => one.SetupProblems());
        loop.Guard(() => advice.ToList().ForEach(problem => loop.Warn("setup", problem.Message)));
    }

    public LiveAnalysis Analysis { get; }

    public RunView View { get; }

    public EventLog Events => _recorder.Events;

    public double NowS => Microseconds.ToSeconds(Math.Min(_loop.NowUs, _merger.EndUs) - _originUs);

    /// <summary>How much of the plan's time has been played.</summary>
    public double DoneS { get; set; }

    public void Show(RunStage stage) => View.Stage = stage with
    {
        TimeS = NowS,
        Progress = Math.Min(DoneS / Math.Max(View.Heading.DurationS, 1e-9), 1),
        Gaps = _gaps,
        SinceSyncS = _recorder.Disk.SinceSync.TotalSeconds,
    };

    /// <summary>Call it once the table is at rest. All that was acquired is then with the recorder.</summary>
    public RunEnding End(StopRequest? stop)
    {
        var endUs = _loop.NowUs;
        _series?.KeepForNextRun(endUs);
        if (_loop.Bench.SpikesWholeUntilUs is not null)
        {
            _merger.EndUs = endUs = Backlog.OnWholeMs(endUs);
            var isHurried = _loop.Control.Closing is not null || !_loop.Supervisor.PoseToWarnOf.IsLevel();
            _loop.AwaitSpikes(endUs, _loop.Bench.Voltage is not null
                ? (isHurried ? HurriedUs : PatienceUs)
                : (_loop.Supervisor.Fault is null ? HurriedUs : FaultedUs));
        }

        _loop.Guard(() => _recorder.Record(_merger.Merge([], [], UnheardEnd(endUs), last: true)));
        _loop.Guard(LogDeviceNotes);
        _loop.Guard(LogUserNotes);
        _loop.Publish();
        var fault = _loop.Supervisor.Fault;
        if (fault is not null)
        {
            _loop.Guard(() => RecordFault(fault));
        }

        _loop.Sampled -= _stages;
        _loop.Logged -= Log;
        return fault is not null
            ? RunEnding.Faulted(NowS, fault.Cause, fault.Message)
            : new RunEnding(stop is null ? RunStatus.Completed : RunStatus.Aborted, NowS, stop?.Cause, stop?.Reason);
    }

    /// <summary>Without this gap, a board that never came back would pass for a unit that fell silent.</summary>
    private List<StreamGap> UnheardEnd(long endUs)
    {
        var heardUs = _loop.Bench.SpikesWholeUntilUs ?? _loop.Supervisor.SpikesUnheardSinceUs;
        return heardUs < endUs
            ? [new StreamGap(SampleKind.Spikes, heardUs.Value, endUs, Lost: null, BadBytes: 0, "unheard")]
            : [];
    }

    private void RecordFault(DeviceFault fault)
    {
        Events.Fault(Math.Max(Microseconds.ToSeconds(_loop.Supervisor.FaultUs - _originUs), 0), fault);

        // A controller can be slower to report its own failure than the encoder is to see the table stop.
        if (_loop.Bench.Table.Fault is { } own && own != fault)
        {
            _loop.Warn(own.Cause, own.Message);
        }
    }

    private void Log(RigEvent entry)
    {
        if (entry.Stall is var (_, silentUs, heldUs))
        {
            Events.Stall(NowS, entry.Message, Microseconds.ToSeconds(silentUs), Microseconds.ToSeconds(heldUs));
        }
        else if (entry.Cause is { } cause)
        {
            Events.Warning(NowS, cause, entry.Message);
        }

        if (entry.Error is { } error)
        {
            Events.Log.Error(error, "The failure in full");
        }
    }

    private void Record()
    {
        var bench = _loop.Bench;
        _merger.Merge(_loop.Supervisor.Positions, bench.Samples.SpikeTimesUs, bench.Samples.Gaps);
        _merger.AddTrace(bench.Samples.Voltage, bench.Samples.Slices);
        _recorder.Record(_merger.Batch);
        RecordSync(bench.Samples.SyncUs);
        if (_loop.NowUs <= _merger.EndUs)
        {
            _recorder.RecordTruth(_loop.NowUs - _originUs, bench.Preparation is { } animal ? animal.Unit.Signals : []);
        }

        if (bench.IsVirtualTime)
        {
            _recorder.WaitForRoom();
        }
        else
        {
            _recorder.Disk.CheckProgress();
            _merger.Batch.Spikes.ForEach(
                spike => _recorder.Disk.Latency.Appended(NowS - Microseconds.ToSeconds(spike.TimeUs)));
        }

        if (_recorder.Disk.Fault is { } fault)
        {
            _loop.Supervisor.Trip(fault);
        }
    }

    private void RecordSync(List<long> pulsesUs)
    {
        foreach (var pulseUs in pulsesUs)
        {
            if (pulseUs >= _originUs && pulseUs <= _merger.EndUs)
            {
                _recorder.RecordSync(pulseUs - _originUs);
            }
        }
    }

    private void Analyse()
    {
        if (_loop.Bench.Voltage is not null)
        {
            Analysis.SettledS = Microseconds.ToSeconds(_loop.Bench.SpikesSettledUs - _originUs);
        }

        Analysis.Add(_merger.Batch, NowS);
        if (_loop.Supervisor.SpikesUnheardSinceUs is not null)
        {
            _health.NoteLateSpikes(NowS);
        }

        _health.Add(_merger.Batch, NowS);
    }

    private void Report()
    {
        LogDeviceNotes();
        LogUserNotes();
        if (_loop.Bench.Voltage?.Window is var window && window != _window)
        {
            Events.WindowChanged(NowS, _window = window);
        }

        _gaps += _merger.Batch.Gaps.Count;
        if (_merger.Batch.Gaps is [var gap, ..] && NowS >= _nextGapNoticeS)
        {
            _nextGapNoticeS = NowS + GapNoticePeriodS;
            _loop.Feed.Warn($"A gap in the {gap.Stream.ToString().ToLowerInvariant()} ({gap.Cause}); {_gaps} so far.");
        }

        if (NowS >= View.Stage.TimeS + StagePeriodS)
        {
            Show(View.Stage);
        }
    }

    private void LogUserNotes()
    {
        while (View.NewNotes.TryDequeue(out var text))
        {
            View.Notes = [.. View.Notes, new RecordedNote(NowS, text)];
            Events.Note(View.Notes[^1]);
        }
    }

    /// <summary>Logs what the drivers have noted, even before the run.</summary>
    private void LogDeviceNotes()
    {
        foreach (var device in _devices)
        {
            while (device.Log is { } log && log.TryTake(out var note))
            {
                var timeS = Microseconds.ToSeconds(note.TimeUs - _originUs);
                var (driver, port) = (device.Info.Driver, device.Info.Port);
                Events.Log.Information("{Time:F3} s: {Driver:l} on {Port:l}: {Note:l}", timeS, driver, port, note.Text);
            }
        }
    }
}
