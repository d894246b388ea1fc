using Rig.Data.Common;
using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Acquiring;
using Rig.Engine.Benches;
using Rig.Engine.Live;
using Rig.Engine.Operating;
using Rig.Engine.Protocols;
using Rig.Engine.Recording;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Recordings;

namespace Rig.Engine.Running;

/// <summary>Plays a plan, tick by tick, and hands what is acquired to the recorder and the live analysis.</summary>
internal sealed class RunLoop
{
    private const double LongestRunS = MotionTrack.MaxSpanS - 60;

    private readonly RigFile _rig;
    private readonly Supervisor _supervisor;
    private readonly RunRecorder _recorder;
    private readonly LiveAnalysis _analysis;
    private readonly RunControl _control;
    private readonly Pacer _pacer;
    private readonly RunReporter _reporter;
    private readonly HealthWatch _health;
    private readonly StreamMerger _merger;
    private readonly long _originUs;
    private readonly HashSet<(Type Kind, string Message)> _logged = [];
    private StepSpan? _step;
    private bool _paused;

    public RunLoop(
        RigFile rig,
        Supervisor supervisor,
        RunRecorder recorder,
        LiveAnalysis analysis,
        LiveFeed feed,
        RunControl control,
        double? pace,
        IRunSeries? series = null)
    {
        _rig = rig;
        _supervisor = supervisor;
        _recorder = recorder;
        _analysis = analysis;
        _control = control;
        _pacer = new Pacer(pace, control);
        _reporter = new RunReporter(feed, recorder, supervisor, rig);
        _health = new HealthWatch(analysis, feed, _reporter.Warn);

        // The run's clock starts on a known pose, with every link in touch.
        do
        {
            Guard(supervisor.Tick);
        }
        while (supervisor.IsHolding && !MustStop);

        var backlog = series?.TakeBacklog() ?? new Backlog(Bench.Clock.NowUs, supervisor.Positions, [], []);
        _originUs = backlog.OriginUs;
        _merger = new StreamMerger(_originUs);
        _merger.Merge(backlog.Positions, backlog.SpikeTimesUs, backlog.Gaps);
        if (series is null)
        {
            Bench.Preparation?.OriginUs = _originUs;
            return;
        }

        Guard(() => _recorder.Record(_merger.Batch));
        Guard(Analyse);
    }

    private Bench Bench => _supervisor.Bench;

    private double NowS => Microseconds.ToSeconds(Bench.Clock.NowUs - _originUs);

    private bool MustStop => _supervisor.Fault is not null || _control.Stop is not null;

    /// <summary>
    /// However it ends, the table has been told to stop and all that was acquired is with the recorder.
    /// </summary>
    public RunEnding Run(Plan plan)
    {
        StopRequest? request = null;
        Guard(() => request = RunSteps(plan) ? null : _control.Stop);
        Guard(() => EndStep(interrupted: true));
        if (MustStop)
        {
            _reporter.State = "stopping";
        }

        // If the stop itself throws, that is a fault, and the table must still be watched to rest.
        _ = Guard(() => _supervisor.StopAndSettle(Turn)) || Guard(() => _supervisor.StopAndSettle(Turn));
        Guard(() => _recorder.Record(_merger.Merge([], [], UnheardEnd(), last: true)));
        Guard(() => _reporter.LogOthers(NowS, _originUs));
        if (_supervisor.Fault is { } fault)
        {
            Guard(() => RecordFault(fault));
            return RunEnding.Faulted(NowS, fault.Cause, fault.Message);
        }

        return new RunEnding(
            request is null ? RunStatus.Completed : RunStatus.Aborted, NowS, request?.Cause, request?.Reason);
    }

    /// <summary>
    /// Whatever one stage throws becomes a fault, which stops the table, and is logged once. The stages after it still
    /// run, so that the table is watched to rest and the data is kept. False if it threw.
    /// </summary>
    private bool Guard(Action stage)
    {
        try
        {
            stage();
            return true;
        }
        catch (Exception error)
        {
            if (_supervisor.Fault is null)
            {
                var fault = new DeviceFault(
                    error is BadInputException ? "limit_check" : "internal_error", error.Message);
                Guard(() => _supervisor.Trip(fault));
            }

            if (_logged.Add((error.GetType(), error.Message)))
            {
                _recorder.Events.Log.Error(error, "The run could not go on");
            }

            return false;
        }
    }

    /// <summary>Without this gap, a board that never came back would pass for a unit that fell silent.</summary>
    private List<StreamGap> UnheardEnd() => _supervisor.SpikesUnheardSinceUs is { } sinceUs
        ? [new StreamGap(SampleKind.Spikes, sinceUs, Bench.Clock.NowUs, Lost: null, BadBytes: 0, "unheard")]
        : [];

    private void RecordFault(DeviceFault fault)
    {
        _recorder.Events.Fault(Math.Max(Microseconds.ToSeconds(_supervisor.FaultUs - _originUs), 0), fault);

        // A controller can be slower to report its own failure than the encoder is to see the table stop.
        if (Bench.Table.Fault is { } own && own != fault)
        {
            _reporter.Warn(NowS, own.Cause, own.Message);
        }
    }

    /// <summary>False if the run was cut short.</summary>
    private bool RunSteps(Plan plan)
    {
        var steps = new Queue<PlannedStep>(plan.Steps);
        while (steps.TryDequeue(out var step))
        {
            if (MustStop || !RunStep(step, steps.FirstOrDefault()))
            {
                return false;
            }

            if (step.Step is SeekStep)
            {
                steps = new Queue<PlannedStep>(
                    Planner.Remainder(plan.Protocol, _rig, step.Number, _supervisor.Planned).Steps);
            }
        }

        return true;
    }

    private bool RunStep(PlannedStep planned, PlannedStep? next)
    {
        _step = planned.Begin(NowS);
        if (_rig.HasExternalTable)
        {
            _step = _step with { From = _supervisor.Measured, To = _supervisor.Measured };
        }

        _analysis.StepStarted(_step);
        _reporter.StepStarted(_step, planned);
        var context = new StepContext(
            _rig, _supervisor, _analysis, (cause, message) => _reporter.Warn(NowS, cause, message));
        var runner = StepRunners.For(planned, context with { NextStep = next?.Step });
        for (var startUs = _supervisor.ActiveUs; !MustStop; Turn())
        {
            FollowPauseRequest();
            _reporter.StepElapsedS = Microseconds.ToSeconds(_supervisor.ActiveUs - startUs);
            if (_supervisor.IsWaiting)
            {
                _step = _step.Interrupted ? _step : _step with { Interrupted = true };
                runner.Interrupt();
            }
            else if (runner.Advance(_reporter.StepElapsedS))
            {
                EndStep(interrupted: false);
                return true;
            }
        }

        return false;
    }

    private void EndStep(bool interrupted)
    {
        if (_step is not null)
        {
            var to = _step.Kind == StepKind.Seek || _rig.HasExternalTable ? _supervisor.Planned : _step.To;
            var ended = _step with { EndS = NowS, To = to, Interrupted = _step.Interrupted || interrupted };
            _step = null;
            _recorder.Events.StepEnded(ended);
            _analysis.StepEnded(ended);
        }
    }

    private void FollowPauseRequest()
    {
        if (_control.Paused == _paused)
        {
            return;
        }

        _paused = !_paused;
        if (_paused)
        {
            _supervisor.Pause();
        }
        else
        {
            _supervisor.Resume();
        }

        _reporter.PauseChanged(NowS, _paused);
    }

    /// <summary>One tick: watch, record, analyse, show.</summary>
    private void Turn()
    {
        Guard(_supervisor.Tick);
        Guard(Record);
        Guard(Analyse);
        Guard(Report);
        Guard(Pace);
    }

    private void Record()
    {
        _merger.Merge(_supervisor.Positions, Bench.Samples.SpikeTimesUs, Bench.Samples.Gaps);
        _recorder.Record(_merger.Batch);
        _recorder.RecordTruth(
            Bench.Clock.NowUs - _originUs, Bench.Preparation is { } preparation ? preparation.Unit.Signals : []);
        if (Bench.IsVirtualTime)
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
            _supervisor.Trip(fault);
        }
    }

    private void Analyse()
    {
        _analysis.Add(_merger.Batch, NowS);
        if (_supervisor.SpikesUnheardSinceUs is not null)
        {
            _health.NoteLateSpikes(NowS);
        }

        _health.Add(_merger.Batch, NowS);
    }

    private void Report()
    {
        _reporter.FollowHold(NowS);
        _reporter.LogOthers(NowS, _originUs);
        _reporter.Tick(NowS, _merger.Batch);
    }

    private void Pace()
    {
        _pacer.WaitUntil(NowS);
        if (_paused && Bench.IsVirtualTime)
        {
            _pacer.SlowDownIfFlatOut();
        }

        if (NowS > LongestRunS)
        {
            _control.RequestStop("too_long", "Pauses have taken the run to the longest that a recording can be.");
        }
    }
}
