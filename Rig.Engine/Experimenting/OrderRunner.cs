using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Files;
using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Looping;
using Rig.Engine.Operating;
using Rig.Engine.Running;
using Rig.Engine.Safety;
using Rig.Simulation.Units;

namespace Rig.Engine.Experimenting;

/// <summary>
/// Carries out an experiment's orders on the loop's thread, one at a time, and listens when there is none.
/// </summary>
internal sealed class OrderRunner(
    ExperimentRequest request, OpenRig rig, OrderQueue queue, ExperimentWriter writer, ExperimentClock clock)
{
    /// <summary>Keeps the fibres of experiments with neighbouring seeds apart.</summary>
    private const int SeedsPerExperiment = 100_003;

    private readonly RigLoop _loop = rig.Loop;
    private readonly RecentSamples _recent = new(rig.Loop);
    private HeldFibre? _fibre;

    /// <summary>A fibre has begun and has no <see cref="HeldFibre"/> yet, as its folder may not be written.</summary>
    private bool _isFibreNew = true;
    private DeviceFault? _reportedFault;

    private Supervisor Supervisor => _loop.Supervisor;

    private bool IsLevel => !_loop.IsBusy && Supervisor.PoseToWarnOf.IsLevel() && Supervisor.Planned.IsLevel()
        && !_loop.WarnsOfTilt;

    /// <summary>Virtual time stands still while no order waits, so a script and a seed fix the whole day.</summary>
    private bool IsTimeStill => _loop.Bench.IsVirtualTime && request is { Settings.Pace: null, TimeRunsOn: false }
        && !(_loop.IsBusy && _loop.MustStop);

    /// <summary>Returns at the end, or after a signal.</summary>
    public void Run()
    {
        _loop.Sampled += _recent.Hear;
        _loop.Sampled += ReportFault;
        HoldNewFibre(mustWait: true);
        _loop.Tick();
        while (NextOrder() is { } order)
        {
            Attempt($"`{order.Line}`", () => CarryOut(order));
            TellOfPause(queue.EndRun());
            _loop.TickIfDue();
            if (order is Order.End && queue.Close())
            {
                return;
            }
        }
    }

    /// <param name="dropped">Null if the pause found a run to hold.</param>
    public void TellOfPause(int? dropped)
    {
        if (dropped is { } count)
        {
            var outcome = request.Rig.HasExternalTable
                ? "there is no run to pause, and Rig cannot stop this table."
                : "stopped, as there is no run to pause.";
            _loop.Feed.Tell(outcome + Dropped(count));
        }
    }

    private static string Dropped(int count) => count == 0 ? "" : $" {count} waiting order(s) dropped.";

    /// <summary>Listens until an order comes. Null if the experiment must close.</summary>
    private Order? NextOrder()
    {
        ReportFault();
        for (var isListening = false; _loop.Control.Closing is null; isListening = true)
        {
            var patience = TimeSpan.FromMicroseconds(isListening && IsTimeStill ? FramePublisher.PeriodUs : 0);
            if (queue.Take(patience, mayLiftStop: !_loop.IsBusy) is { } order)
            {
                return order;
            }

            // Nobody could hunt for a fibre faster than real time.
            double? slowPace = request.Settings.Pace is { } pace ? Math.Min(pace, 1) : null;
            Listen(slowPace, IsTimeStill ? _loop.Publish : _loop.Tick);
        }

        return null;
    }

    /// <summary>Between orders, the only activity that can be under way is the wobble.</summary>
    private void Listen(double? pace, Action tick)
    {
        _recent.DropBacklog();
        var state = _loop.IsBusy ? RigState.Wobbling : RigState.Listening;
        if ((_loop.State, _loop.Pace) != (state, pace))
        {
            _loop.Begin(state, pace);
        }

        HoldNewFibre(mustWait: _loop.Bench.IsVirtualTime);
        tick();
    }

    private void CarryOut(Order order)
    {
        if (order is not Order.Run)
        {
            _recent.DropBacklog();
        }

        switch (order)
        {
            case Order.NextFibre:
                (_loop.Feed.Run, _fibre, _isFibreNew) = (null, null, true);
                Listen(_loop.Pace, _loop.Publish);
                break;
            case Order.Run run:
                RunProtocol(run);
                break;
            case Order.Listen listen:
                var untilUs = _loop.NowUs + Microseconds.FromSeconds(listen.Seconds);
                while (_loop.NowUs < untilUs && _loop.Control.Stop is null)
                {
                    Listen(request.Settings.Pace, _loop.Tick);
                }

                break;
            case Order.Wobble { On: var on } when (on ?? !_loop.IsBusy) == _loop.IsBusy:
                break;
            case Order.Wobble when !_loop.IsBusy:
                Prepare(RigState.Wobbling);
                _loop.Start(new Wobble(Supervisor, request.Rig));
                break;
            case Order.Level when IsLevel && Supervisor.Fault is null:
                _loop.Feed.Tell("level");
                break;
            case Order.Wobble or Order.Level:
                ReturnToLevel();
                break;
            case Order.End end:
                End(end.IsAsked);
                break;
        }
    }

    /// <summary>Whatever goes wrong is reported, and the experiment goes on.</summary>
    private void Attempt(string what, Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            _recent.DropBacklog();
            if (error is not (BadInputException or DeviceException or OperationCanceledException)
                && !DiskErrors.Is(error))
            {
                _loop.Fail(error);
            }

            // A protocol that cannot be played is only a bad line. Any other failure drops the waiting orders.
            var isBadLine = error is BadInputException && Supervisor.Fault is null;
            var dropped = isBadLine ? 0 : queue.Stop(new StopRequest("fault", error.Message));
            var isKnown = error.Message == _reportedFault?.Message && !Supervisor.IsClosed;
            _reportedFault = Supervisor.IsClosed ? Supervisor.Fault : _reportedFault;
            var why = isKnown ? "The fault stands." : error.Message;
            _loop.Feed.Warn($"Could not do {what}. {why}{Dropped(dropped)}");
        }
    }

    /// <summary>Warns of each fault once, and drops the orders that were given before it.</summary>
    private void ReportFault()
    {
        if (Supervisor.Fault is { } fault && !ReferenceEquals(fault, _reportedFault))
        {
            _reportedFault = fault;
            var dropped = Dropped(queue.Stop(new StopRequest(fault.Cause, fault.Message)));
            var outcome = request.Rig.HasExternalTable
                ? "Rig cannot stop this table, and may not be watching it. The next `run` tries the devices again."
                : "The table was told to stop, and stays until it is asked to move.";
            _loop.Feed.Warn($"{fault.Message} {outcome}{dropped}");
        }
    }

    /// <param name="mustWait">False while the fibre is not needed yet, so that the disk delays no other order.</param>
    private void HoldNewFibre(bool mustWait)
    {
        if (!_isFibreNew || !(mustWait || writer.Done.IsCompleted))
        {
            return;
        }

        _isFibreNew = false;
        _loop.Await(writer.Done);
        if (writer.Fibre is { } fibre)
        {
            var daySeed = request.Settings.Seed!.Value;
            var seed = unchecked((daySeed * SeedsPerExperiment) + fibre.Manifest.Number) & int.MaxValue;
            var nerve = VirtualNerve.Of(daySeed, fibre.Manifest.Side, fibre.Manifest.Species);
            _fibre = new HeldFibre(_loop, _recent, writer, clock, seed, nerve);
            Attempt("the move to the virtual fibre", _fibre.FindUnit);
        }
    }

    private void RunProtocol(Order.Run run)
    {
        HoldNewFibre(mustWait: true);
        if (_fibre is null or { IsGone: true })
        {
            throw new BadInputException(
                $"{(_fibre is null ? "There is no fibre" : "The fibre is lost")}. Start the next, with `fibre`.");
        }

        Prepare(RigState.Starting);
        var settings = new RunSettings { Pace = request.Settings.Pace, Confirmed = true };
        var ending = _fibre.Run(new RunRequest(run.Protocol, request.Rig, Seed: 0, settings));
        TellOfPause(queue.EndRun());
        if (ending?.Cause == HeldFibre.LostCause)
        {
            _recent.DropBacklog();
            _loop.Feed.Warn($"{writer.Fibre!.Name} is lost.{Dropped(queue.DropRuns())}");
            if (!_loop.MustStop)
            {
                ReturnToLevel(atFullSpeed: true);
            }
        }
        else if (ending is { Status: not RunStatus.Completed } && !_loop.MustStop)
        {
            throw new IOException(ending.Reason);
        }
    }

    private void End(bool isAsked)
    {
        _loop.Halt();
        if (!isAsked && (queue.FollowsStop || _loop.MustStop))
        {
            _loop.Feed.Tell("closing after a stop or a fault, so the table stays where it stands");
        }
        else if (Supervisor.Fault is not null && !Supervisor.IsPoseMeasured)
        {
            // Even an external table must be seen again, to say where it is left.
            ReturnToLevel();
        }
        else if (request.Rig.CanMoveTable && !IsLevel)
        {
            ReturnToLevel();
        }
    }

    private void ReturnToLevel(bool atFullSpeed = false)
    {
        Prepare(RigState.Levelling);
        if (request.Rig.CanMoveTable && Levelling.Return(_loop, atFullSpeed))
        {
            _loop.Feed.Tell("level");
        }

        // A part that has failed stays only a warning, until an order needs that part and tries it again.
        Supervisor.LevelOnly.IsOn = Supervisor.LevelOnly.IsMissingPart;
    }

    /// <summary>Readies the rig for an order that moves it: ends the wobble, and clears an earlier fault.</summary>
    private void Prepare(RigState state)
    {
        _loop.Halt();
        ReportFault();
        var onlyToLevel = state == RigState.Levelling;
        var mustRecover = Supervisor.Fault is not null || (Supervisor.LevelOnly.IsMissingPart && !onlyToLevel);
        if (mustRecover && _loop.Control.Stop is null)
        {
            var bench = _loop.Bench;
            _recent.DropBacklog();
            _loop.Begin(RigState.Recovering, pace: null);
            rig.Recover(onlyToLevel);
            if (!ReferenceEquals(bench, _loop.Bench) && _loop.Bench.Preparation is not null)
            {
                _fibre?.FindUnit();
            }

            Supervisor.ThrowIfFaulted();
            if (!Supervisor.LevelOnly.IsMissingPart)
            {
                _loop.Feed.Tell("the fault is cleared");
            }
        }

        Supervisor.LevelOnly.IsOn = onlyToLevel;
        queue.FollowsStop = false;
        _loop.Begin(state, request.Settings.Pace);
    }
}
