using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Operating;
using Rig.Engine.Protocols;
using Rig.Engine.Running;
using Rig.Engine.Safety;
using Rig.Engine.Setup;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Engine.Experimenting;

/// <summary>
/// The acquisition thread of an experiment. It carries out one order at a time, and listens when there is none.
/// </summary>
internal sealed class ExperimentLoop(
    ExperimentRequest request,
    OpenRig rig,
    OrderQueue queue,
    ExperimentWriter writer,
    ExperimentFeed feed,
    ExperimentClock clock,
    Listener listener,
    FramePublisher frames,
    RunControl whole)
{
    /// <summary>Keeps the fibres of experiments with neighbouring seeds apart.</summary>
    private const int SeedsPerExperiment = 100_003;

    private readonly Setbacks _setbacks = new(rig, queue, feed, whole);
    private HeldFibre? _fibre;
    private (Pacer? Pacer, long FromUs) _pacing;

    /// <summary>How many pieces of the wobble have been played; null while it is off.</summary>
    private int? _wobblePiece;

    private Supervisor Supervisor => rig.Supervisor;

    private RunControl Control => queue.Control;

    /// <summary>
    /// Nothing is waited for in virtual time that runs flat out, so a script and a seed fix the whole day.
    /// </summary>
    private bool IsFlatOut => rig.Bench.IsVirtualTime && request.Pace is null;

    public ExperimentEnding Run()
    {
        rig.Sampled += OnSampled;
        Attempt("carry on with the last fibre", HoldFibre);
        rig.Tick();
        feed.Tell(
            $"{(feed.Simulated ? "SIMULATED " : "")}experiment open in {feed.Folder}, with {FibreStatus.Title(feed)}");
        if (request.Rig.HasExternalTable)
        {
            feed.Tell("The table is external, so Rig cannot stop it. A stop or a pause acts only on the recording.");
        }

        while (NextOrder() is { } order)
        {
            Attempt($"`{order.Line}`", () => CarryOut(order));
            if (order is Order.End || whole.Stop is not null)
            {
                break;
            }
        }

        Begin(Activity.Ended, pace: null);
        var fault = Supervisor.Fault;
        var status = fault is not null ? RunStatus.Faulted
            : whole.Stop is not null ? RunStatus.Aborted
            : RunStatus.Completed;
        return new ExperimentEnding(status, fault?.Message ?? whole.Stop?.Reason, feed.Frame.Alarm);
    }

    /// <summary>Listens until there is one. Null if the experiment must close.</summary>
    private Order? NextOrder()
    {
        _setbacks.ReportFault();
        if (whole.Stop is null && queue.Take(TimeSpan.Zero) is { } waiting)
        {
            return waiting;
        }

        // Nobody could hunt for a fibre faster than real time.
        Begin(Activity.Listening, request.Pace is { } pace ? Math.Min(pace, 1) : null);
        while (whole.Stop is null)
        {
            if (queue.Take(IsFlatOut ? FramePublisher.Period : TimeSpan.Zero) is { } order)
            {
                return order;
            }

            Attempt("the wobble", IsFlatOut ? frames.Publish : () => Listen(goOn: () => queue.Count == 0));
        }

        return null;
    }

    private void CarryOut(Order order)
    {
        if (order is not Order.Run)
        {
            listener.LetGo();
        }

        switch (order)
        {
            case Order.NextFibre:
                feed.Run = null;
                rig.Await(writer.Done);
                HoldFibre();
                break;
            case Order.Run run:
                RunProtocol(run);
                break;
            case Order.Listen listen:
                var untilUs = rig.NowUs + Microseconds.FromSeconds(listen.Seconds);
                Begin(Activity.Listening, request.Pace);
                while (rig.NowUs < untilUs && Control.Stop is null)
                {
                    Listen(goOn: () => rig.NowUs < untilUs);
                }

                break;
            case Order.Wobble wobble when wobble.On ?? _wobblePiece is null:
                RecoverIfFaulted();
                _wobblePiece ??= 0;
                break;
            case Order.Wobble when _wobblePiece is not null:
            case Order.Level or Order.End { Levels: true }:
                ReturnToLevel(atFullSpeed: false);
                break;
        }
    }

    /// <summary>
    /// Whatever goes wrong is reported, and what was queued after it is not done. The experiment goes on.
    /// </summary>
    private void Attempt(string what, Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            listener.LetGo();
            _wobblePiece = null;
            _setbacks.ReportFailure(what, error);
        }
    }

    private void HoldFibre()
    {
        _fibre = null;
        if (writer.Fibre is { } fibre)
        {
            var seed = unchecked((request.Seed!.Value * SeedsPerExperiment) + fibre.Manifest.Number) & int.MaxValue;
            _fibre = new HeldFibre(rig, listener, writer, feed, clock, seed);
            rig.FindUnit(seed);
        }
    }

    private void RunProtocol(Order.Run run)
    {
        if (_fibre is null or { IsGone: true })
        {
            throw new BadInputException(
                $"{(_fibre is null ? "There is no fibre" : "The fibre is lost")}. Start the next, with `fibre`.");
        }

        _wobblePiece = null;
        RecoverIfFaulted();
        Begin(Activity.Running, request.Pace);

        // The run has a control of its own, so that a loss does not hide a stop that comes after it.
        var ending = _fibre.Run(
            new RunRequest(run.Protocol, request.Rig, 0) { Pace = request.Pace, Confirmed = true },
            new RunControl(Control));
        _setbacks.StopIfPaused();
        if (ending?.Cause == HeldFibre.LostCause)
        {
            listener.LetGo();
            _setbacks.ReportLoss(writer.Fibre!.Name);
            if (Control.Stop is null && Supervisor.Fault is null)
            {
                ReturnToLevel(atFullSpeed: true);
            }
        }
        else if (ending is { Status: not RunStatus.Completed } && Supervisor.Fault is null && Control.Stop is null)
        {
            throw new IOException(ending.Reason);
        }
    }

    /// <summary>One tick, or while the wobble is on, one piece of it.</summary>
    private void Listen(Func<bool> goOn)
    {
        listener.LetGo();
        _setbacks.StopIfPaused();
        if (Control.Stop is not null || Supervisor.Fault is not null)
        {
            _wobblePiece = null;
        }

        if (_wobblePiece is null)
        {
            frames.Activity = Activity.Listening;
            rig.Tick();
            _setbacks.ReportFault();
            return;
        }

        frames.Activity = Activity.Wobbling;
        var limits = request.Rig.Limits;
        var from = Supervisor.Planned;
        var motion = SearchWobble.MayStartAt(from)
            ? SearchWobble.Piece(_wobblePiece++.Value, from, limits)
            : Planner.Approach(from, limits).Motion!;
        Supervisor.Play(motion, Control, goOn);
    }

    private void ReturnToLevel(bool atFullSpeed)
    {
        _wobblePiece = null;
        if (!request.Rig.CanMoveTable || (Supervisor.PoseToWarnOf.IsLevel() && Supervisor.Planned.IsLevel()))
        {
            return;
        }

        RecoverIfFaulted();
        Begin(Activity.Levelling, request.Pace);
        var limits = request.Rig.Limits;
        var approach = Planner.Approach(Supervisor.Planned, limits).Motion!;
        var motion = atFullSpeed
            ? new MoveTrajectory(approach.Start, Pose.Level, Pose.PerAxis(axis => limits[axis].MaxSpeed), limits)
            : approach;
        if (Levelling.Arrive(Supervisor, motion, limits, Control))
        {
            feed.Tell("level");
        }

        _setbacks.StopIfPaused();
    }

    private void RecoverIfFaulted()
    {
        if (Supervisor.Fault is not null)
        {
            _setbacks.ReportFault();
            listener.LetGo();
            Begin(Activity.Recovering, pace: null);
            if (Control.Stop is null)
            {
                rig.Recover(feed, Control);
                feed.Tell("the fault is cleared");
            }
        }
    }

    private void Begin(Activity activity, double? pace)
    {
        // A run keeps its own pace.
        var isPacedHere = pace is not null && activity != Activity.Running;
        _pacing = (isPacedHere ? new Pacer(pace, whole) : null, rig.NowUs);
        frames.Activity = activity;
        frames.Pace = pace;
        frames.Publish();
    }

    private void OnSampled()
    {
        listener.Hear(Supervisor);
        _fibre?.Watch();
        _setbacks.ReportFault();
        _pacing.Pacer?.WaitUntil(Microseconds.ToSeconds(rig.NowUs - _pacing.FromUs));
        frames.Watch();
    }
}
