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
    private StepSpan? _step;
    private bool _paused;
    private bool _analysisFailed;

    public RunLoop(RigFile rig, Supervisor supervisor, RunRecorder recorder, LiveAnalysis analysis, LiveFeed feed, RunControl control, double? pace)
    {
        (_rig, _supervisor, _recorder, _analysis, _control) = (rig, supervisor, recorder, analysis, control);
        _pacer = new Pacer(pace, control);
        _reporter = new RunReporter(feed, recorder, supervisor, rig);
        _health = new HealthWatch(analysis, feed, _reporter.Warn);
        _originUs = Bench.Clock.NowUs;
        _merger = new StreamMerger(_originUs);
        _merger.Merge(supervisor.Positions, [], []);
        Bench.Preparation?.OriginUs = _originUs;
    }

    private Bench Bench => _supervisor.Bench;

    private double NowS => Microseconds.ToSeconds(Bench.Clock.NowUs - _originUs);

    private bool MustStop => _supervisor.Fault is not null || _control.Stop is not null;

    /// <summary>However it ends, the table has been told to stop and all that was acquired is with the recorder.</summary>
    public RunEnding Run(Plan plan)
    {
        StopRequest? request = null;
        try
        {
            request = RunSteps(plan) ? null : _control.Stop;
        }
        catch (Exception error)
        {
            _supervisor.Trip(new DeviceFault(error is BadInputException ? "limit_check" : "internal_error", error.Message));
            _recorder.Events.Log.Error(error, "The run could not go on");
        }

        EndStep(interrupted: true);
        _reporter.State = "stopping";
        _supervisor.StopAndSettle(Acquire);
        _recorder.Record(_merger.Merge([], [], [], last: true));
        if (_supervisor.Fault is { } fault)
        {
            _recorder.Events.Fault(Math.Max(Microseconds.ToSeconds(_supervisor.FaultUs - _originUs), 0), fault);

            // A controller can be slower to report its own failure than the encoder is to see the table stop.
            if (Bench.Table.Fault is { } own && own != fault)
            {
                _reporter.Warn(NowS, own.Cause, own.Message);
            }

            return RunEnding.Faulted(NowS, fault.Cause, fault.Message);
        }

        return new RunEnding(request is null ? RunStatus.Completed : RunStatus.Aborted, NowS, request?.Cause, request?.Reason);
    }

    /// <summary>False if the run was cut short.</summary>
    private bool RunSteps(Plan plan)
    {
        var steps = new Queue<PlannedStep>(plan.Steps);
        while (steps.TryDequeue(out var step))
        {
            if (MustStop || !RunStep(step))
            {
                return false;
            }

            if (step.Step is SeekStep)
            {
                steps = new Queue<PlannedStep>(Planner.Remainder(plan.Protocol, _rig, step.Number, _supervisor.Planned).Steps);
            }
        }

        return true;
    }

    private bool RunStep(PlannedStep planned)
    {
        _step = planned.Begin(NowS);
        _analysis.StepStarted(_step);
        _reporter.StepStarted(_step, planned);
        var runner = StepRunners.For(planned, new StepContext(_rig, _supervisor, _analysis, (cause, message) => _reporter.Warn(NowS, cause, message)));
        for (var elapsedUs = 0L; !MustStop;)
        {
            FollowPauseRequest();
            _reporter.StepElapsedS = Microseconds.ToSeconds(elapsedUs);
            if (!_paused && runner.Advance(Microseconds.ToSeconds(elapsedUs)))
            {
                EndStep(interrupted: false);
                return true;
            }

            var beforeUs = Bench.Clock.NowUs;
            _supervisor.Tick();
            Acquire();
            elapsedUs += _paused ? 0 : Bench.Clock.NowUs - beforeUs;
        }

        return false;
    }

    private void EndStep(bool interrupted)
    {
        if (_step is not null)
        {
            var to = _step.Kind == StepKind.Seek ? _supervisor.Planned : _step.To;
            var ended = _step with { EndS = NowS, To = to, Interrupted = _step.Interrupted || interrupted };
            _analysis.StepEnded(ended);
            _recorder.Events.StepEnded(ended);
            _step = null;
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
            _step = _step! with { Interrupted = true };
        }
        else
        {
            _supervisor.Resume();
        }

        _reporter.PauseChanged(NowS, _paused);
    }

    private void Acquire()
    {
        var batch = _merger.Merge(_supervisor.Positions, Bench.Samples.SpikeTimesUs, Bench.Samples.Gaps);
        _recorder.Record(batch);
        _recorder.RecordTruth(Bench.Clock.NowUs - _originUs, Bench.Preparation is { } preparation ? preparation.Unit.Signals : []);
        if (Bench.IsVirtualTime)
        {
            _recorder.WaitForRoom();
        }
        else
        {
            _recorder.Disk.CheckProgress();
            batch.Spikes.ForEach(spike => _recorder.Disk.Latency.Appended(NowS - Microseconds.ToSeconds(spike.TimeUs)));
        }

        if (_recorder.Disk.Fault is { } fault)
        {
            _supervisor.Trip(fault);
        }

        Analyse(batch);
        _reporter.Tick(NowS, batch);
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

    /// <summary>The recording cannot be repeated, so it goes on even if its analysis fails.</summary>
    private void Analyse(AcquiredBatch batch)
    {
        try
        {
            if (!_analysisFailed)
            {
                _analysis.Add(batch, NowS);
                _health.Add(batch, NowS);
            }
        }
        catch (Exception error)
        {
            _analysisFailed = true;
            _reporter.Warn(NowS, "analysis_failed", $"The live analysis has failed, and the recording goes on: {error.Message}");
            _recorder.Events.Log.Error(error, "The live analysis failed");
        }
    }
}
