using System.Diagnostics;
using Rig.Data.Common;
using Rig.Data.Files;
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
    Scribe scribe,
    ExperimentFeed feed,
    ExperimentClock clock,
    RunControl whole)
{
    private const string Listening = "listening";
    private const string Running = "running";

    private static readonly TimeSpan FramePeriod = TimeSpan.FromMilliseconds(50);

    private readonly Listener _listener = new();
    private HeldFibre? _fibre;
    private string _activity = Listening;
    private (Pacer? Pacer, double? Pace, long FromUs) _pacing;
    private DeviceFault? _reportedFault;
    private long _framed;
    private int? _wobblePiece;

    private Supervisor Supervisor => rig.Supervisor;

    private RunControl Control => queue.Control;

    /// <summary>
    /// Nothing is waited for in virtual time that runs flat out, so a script and a seed fix the whole day.
    /// </summary>
    private bool IsFlatOut => rig.Bench.IsVirtualTime && request.Pace is null;

    private bool MovesTable =>
        !request.Rig.HasExternalTable && (request.Rig.HasRealTable || request.Rig.Encoder is null);

    public ExperimentEnding Run()
    {
        rig.Sampled += OnSampled;
        Attempt("carry on with the last fibre", HoldFibre);
        rig.Tick();
        feed.Tell(
            $"{(feed.Simulated ? "SIMULATED " : "")}experiment open in {feed.Folder}, with {FibreStatus.Title(feed)}");
        for (Order? order = null; order is not Order.End && whole.Stop is null;)
        {
            order = NextOrder();
            if (order is not null)
            {
                Attempt($"`{order.Line}`", () => CarryOut(order));
            }
        }

        Begin("ended", pace: null);
        var fault = Supervisor.Fault;
        var status =
            fault is not null ? RunStatus.Faulted : whole.Stop is not null ? RunStatus.Aborted : RunStatus.Completed;
        var alarm = request.Rig.HasRealTable ? OffLevelAlarm(Levelness.ParkAdvice(request.Rig)) : null;
        feed.Frame = feed.Frame with { Alarm = alarm };
        return new ExperimentEnding(status, fault?.Message ?? whole.Stop?.Reason, alarm);
    }

    /// <summary>Listens until there is one. Null if the experiment must close.</summary>
    private Order? NextOrder()
    {
        ReportFault();
        if (whole.Stop is null && queue.Take(TimeSpan.Zero) is { } waiting)
        {
            return waiting;
        }

        // Nobody could hunt for a fibre faster than real time.
        Begin(Listening, IsFlatOut || request.Pace is null ? null : Math.Min(request.Pace.Value, 1));
        while (whole.Stop is null)
        {
            if (queue.Take(IsFlatOut ? FramePeriod : TimeSpan.Zero) is { } order)
            {
                return order;
            }

            Attempt("the wobble", IsFlatOut ? Publish : () => Listen(goOn: () => queue.Count == 0));
        }

        return null;
    }

    private void CarryOut(Order order)
    {
        if (order is not Order.Run)
        {
            _listener.LetGo();
        }

        switch (order)
        {
            case Order.NextFibre:
                feed.Run = null;
                rig.Await(scribe.Done);
                HoldFibre();
                break;
            case Order.Run run:
                RunProtocol(run);
                break;
            case Order.Listen listen:
                var untilUs = rig.NowUs + Microseconds.FromSeconds(listen.Seconds);
                Begin(Listening, request.Pace);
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
            var isForeseen = error is BadInputException or DeviceException || DiskErrors.Is(error);
            if (!isForeseen || Supervisor.Table.State != TableState.Idle)
            {
                rig.Trip(error);
            }

            _listener.LetGo();
            _wobblePiece = null;

            // A protocol that cannot be played is only a bad line.
            var isHarmless = error is BadInputException && Supervisor is { Fault: null, Table.State: TableState.Idle };
            var dropped = isHarmless ? "" : Dropped(queue.Stop(new StopRequest("fault", error.Message)));
            feed.Warn($"Could not do {what}. {error.Message}{dropped}");
        }
    }

    private void HoldFibre()
    {
        const int SeedsPerExperiment = 100_003;
        _fibre = null;
        if (scribe.Fibre is { } fibre)
        {
            var seed = unchecked((request.Seed!.Value * SeedsPerExperiment) + fibre.Manifest.Number) & int.MaxValue;
            _fibre = new HeldFibre(rig, _listener, scribe, feed, clock, seed);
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

        // The run keeps its own pace.
        Begin(Running, pace: null);

        // The run has a control of its own, so that a loss does not hide a stop that comes after it.
        var ending = _fibre.Run(
            new RunRequest(run.Protocol, request.Rig, 0) { Pace = request.Pace, Confirmed = true },
            new RunControl(Control));
        StopIfPaused();
        if (ending?.Cause == HeldFibre.LostCause)
        {
            _listener.LetGo();
            feed.Warn($"{scribe.Fibre!.Name} is lost.{Dropped(queue.DropRuns())}");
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
        _listener.LetGo();
        StopIfPaused();
        if (Control.Stop is not null || Supervisor.Fault is not null)
        {
            _wobblePiece = null;
        }

        if (_wobblePiece is null)
        {
            _activity = Listening;
            rig.Tick();
            ReportFault();
            return;
        }

        _activity = "wobbling";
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
        if (!MovesTable || (Supervisor.PoseToWarnOf.IsLevel() && Supervisor.Planned.IsLevel()))
        {
            return;
        }

        RecoverIfFaulted();
        Begin("levelling", request.Pace);
        var limits = request.Rig.Limits;
        var approach = Planner.Approach(Supervisor.Planned, limits).Motion!;
        var motion = atFullSpeed
            ? new MoveTrajectory(approach.Start, Pose.Level, Pose.PerAxis(axis => limits[axis].MaxSpeed), limits)
            : approach;
        if (Levelling.Arrive(Supervisor, motion, limits, Control))
        {
            feed.Tell("level");
        }

        StopIfPaused();
    }

    /// <summary>
    /// Only a run can be resumed. A pause that finds none, or outlasts it, must still keep the table still.
    /// </summary>
    private void StopIfPaused()
    {
        if (whole.Paused)
        {
            whole.Paused = false;
            feed.Tell(
                $"stopped, as there is no run to pause.{Dropped(queue.Stop(new StopRequest("operator", "Paused.")))}");
        }
    }

    private void RecoverIfFaulted()
    {
        if (Supervisor.Fault is not null)
        {
            ReportFault();
            _listener.LetGo();
            Begin("recovering", pace: null);
            if (Control.Stop is null)
            {
                rig.Recover(feed, Control);
                feed.Tell("the fault is cleared");
            }
        }
    }

    /// <summary>Once for each fault. What was asked for before it was not asked with it in mind.</summary>
    private void ReportFault()
    {
        if (Supervisor.Fault is { } fault && !ReferenceEquals(fault, _reportedFault))
        {
            _reportedFault = fault;
            var dropped = Dropped(queue.Stop(new StopRequest(fault.Cause, fault.Message)));
            feed.Warn($"{fault.Message} The table was told to stop, and stays until it is asked to move.{dropped}");
        }
    }

    private static string Dropped(int count) => count == 0 ? "" : $" {count} waiting order(s) dropped.";

    private void Begin(string activity, double? pace)
    {
        _activity = activity;
        _pacing = (pace is null ? null : new Pacer(pace, whole), pace, rig.NowUs);
        Publish();
    }

    private void OnSampled()
    {
        _listener.Hear(Supervisor);
        _fibre?.Watch();
        ReportFault();
        _pacing.Pacer?.WaitUntil(Microseconds.ToSeconds(rig.NowUs - _pacing.FromUs));
        if (Stopwatch.GetElapsedTime(_framed) >= FramePeriod)
        {
            Publish();
        }
    }

    private void Publish()
    {
        _framed = Stopwatch.GetTimestamp();
        var (bench, fault) = (rig.Bench, Supervisor.Fault);
        var isIdle = _activity == Listening;
        var state =
            !isIdle ? _activity : fault is not null ? "faulted" : Control.Stop is not null ? "stopped" : Listening;
        string?[] alarms = isIdle ? [OffLevelAlarm("`level` brings it back slowly."), fault?.Message] : [];
        feed.Frame = new ExperimentFrame(
            clock.SecondsAt(rig.NowUs), state, Supervisor.Measured, [.. _listener.SpikesUs.Select(clock.SecondsAt)])
        {
            Devices =
            [
                new("table", bench.Table.Info, default, bench.Table.Fault),
                new("encoder", bench.Encoder.Info, bench.Encoder.Health, bench.Encoder.Fault),
                new("discriminator", bench.Discriminator.Info, bench.Discriminator.Health, bench.Discriminator.Fault),
            ],
            Alarm = alarms.Any(alarm => alarm is not null) ? string.Join(' ', alarms.OfType<string>()) : null,
            Pace = (_activity == Running ? request.Pace : _pacing.Pace) ?? 1,
        };
    }

    private string? OffLevelAlarm(string wayOut) =>
        MovesTable && !Supervisor.PoseToWarnOf.IsLevel()
            ? Levelness.OffLevelWarning(Supervisor.PoseToWarnOf, wayOut)
            : null;
}
