using Rig.Drivers.Devices;
using Rig.Engine.Live;
using Rig.Engine.Looping;
using Rig.Engine.Operating;
using Rig.Engine.Protocols;
using Rig.Engine.Safety;
using Rig.Models.Recordings;

namespace Rig.Engine.Running;

/// <summary>Plays a plan step by step, and says how far it has come.</summary>
internal sealed class ProtocolActivity(Plan plan, RigLoop loop, RunCapture capture) : IActivity
{
    private const double LongestRunS = MotionTrack.MaxSpanS - 60;

    private Queue<PlannedStep> _steps = new(plan.Steps);
    private (PlannedStep Planned, StepSpan Span, IStepRunner Runner, long StartUs)? _step;
    private double _plannedBeforeS;

    public bool CanPause => true;

    /// <summary>Asked after each tick for a reason of the run's own to end, such as a lost fibre.</summary>
    public Func<StopRequest?>? ReasonToEnd { get; init; }

    /// <summary>Why the plan was cut short, unless by a fault.</summary>
    public StopRequest? Stop { get; private set; }

    private Supervisor Supervisor => loop.Supervisor;

    public bool Advance()
    {
        Stop = capture.NowS > LongestRunS
            ? new StopRequest("too_long", "Pauses have taken the run to the longest that a recording can be.")
            : ReasonToEnd?.Invoke();
        while (Stop is null && !loop.MustStop && (_step is not null || BeginNextStep()))
        {
            FollowPause();
            var (planned, span, runner, startUs) = _step!.Value;
            var elapsedS = Microseconds.ToSeconds(Supervisor.ActiveUs - startUs);
            capture.DoneS = _plannedBeforeS + Math.Min(elapsedS, planned.DurationS);
            if (Supervisor.IsWaiting)
            {
                _step = (planned, span with { Interrupted = true }, runner, startUs);
                runner.Interrupt();
                return false;
            }

            if (!runner.Advance(elapsedS))
            {
                return false;
            }

            EndStep(interrupted: false);
            if (planned.Step is SeekStep)
            {
                _steps = new(Planner.Remainder(plan.Protocol, loop.Rig, planned.Number, Supervisor.Planned).Steps);
            }
        }

        return true;
    }

    public void End()
    {
        Stop ??= _step is not null || _steps.Count > 0 ? loop.Control.Stop : null;
        EndStep(interrupted: true);
        if (Stop is not null || loop.MustStop)
        {
            capture.Show(capture.View.Stage with { State = "stopping" });
        }
    }

    private bool BeginNextStep()
    {
        if (!_steps.TryDequeue(out var planned))
        {
            return false;
        }

        var (span, text, isExternal) = (planned.Begin(capture.NowS), planned.Describe(), loop.Rig.HasExternalTable);
        span = isExternal ? span with { From = Supervisor.Measured, To = Supervisor.Measured } : span;
        capture.Analysis.StepStarted(span);
        capture.Events.StepStarted(span, text);
        text += isExternal ? " (Rig cannot stop this table)" : "";
        capture.Show(capture.View.Stage with { StepNumber = planned.Number, Step = text });
        loop.Feed.Announce(NoticeKind.Progress, $"step {planned.Number}/{capture.View.Heading.StepCount}: {text}");
        var context = new StepContext(loop.Rig, Supervisor, capture.Analysis, loop.Warn)
        {
            NextStep = _steps.FirstOrDefault()?.Step,
        };
        _step = (planned, span, StepRunners.For(planned, context), Supervisor.ActiveUs);
        return true;
    }

    private void EndStep(bool interrupted)
    {
        if (_step is var (planned, span, _, _))
        {
            var to = span.Kind == StepKind.Seek || loop.Rig.HasExternalTable ? Supervisor.Planned : span.To;
            var ended = span with { EndS = capture.NowS, To = to, Interrupted = span.Interrupted || interrupted };
            _step = null;
            _plannedBeforeS += planned.DurationS;
            capture.Events.StepEnded(ended);
            capture.Analysis.StepEnded(ended);
        }
    }

    private void FollowPause()
    {
        if (loop.Control.Paused is var paused && paused != Supervisor.IsPaused && !loop.MustStop)
        {
            (paused ? (Action)Supervisor.Pause : Supervisor.Resume)();
            capture.Events.PauseChanged(capture.NowS, paused);
            capture.Show(capture.View.Stage with { State = paused ? "paused" : "running" });
            loop.Feed.Announce(NoticeKind.News, paused ? "paused" : "resumed");
        }
    }
}
