using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Acquiring;
using Rig.Engine.Benches;
using Rig.Engine.Rigs;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Engine.Safety;

/// <summary>
/// The only way to move the table. It passes all motion through the limit check, watches each tick with the
/// safety monitor, holds the table while the <see cref="HoldMachine"/> says so, and at the first fault stops the
/// table and accepts no more. A fault is never cleared: recovery makes a new supervisor. Only the loop's thread may use
/// it.
/// </summary>
internal sealed class Supervisor
{
    private const long SettleUs = 100_000;
    private const long ConfirmingUs = 1_500_000;
    private const double LongestBrakingS = 10;
    private const double OverdueFactor = 1.5;
    private const double OverdueMarginS = 5;

    private readonly RigLimits _limits;
    private readonly PoseDecoder _decoder;
    private readonly SafetyMonitor _monitor;
    private readonly PoseMemory? _memory;
    private readonly SilenceWatch _silence;
    private readonly HoldMachine _hold;
    private readonly HiddenMotion _hidden = new();
    private readonly Brakes _brakes;
    private readonly Pose _start;
    private readonly long _giveUpUs;
    private long _tickUs;

    /// <summary>The stop under way: when it was asked for, and when the table was last held and last busy.</summary>
    private (long AskedUs, long LastHeldUs, long LastBusyUs)? _stop;

    /// <param name="start">Where the table is, turns included.</param>
    public Supervisor(Bench bench, RigFile rig, Pose start, PoseMemory? memory = null)
    {
        Bench = bench;
        _start = Planned = start;
        _memory = memory;

        // A table found outside its travel must be able to come back.
        _limits = rig.Limits.With(axis => Including(rig.Limits[axis], start[axis]));
        _decoder = new PoseDecoder(bench.Calibration, bench.Encoder.Bits, start);
        var resolution = Pose.Of(axis => bench.Calibration[axis]?.UnitsPerCount ?? 0);
        _monitor = new SafetyMonitor(rig.HasExternalTable ? rig.Limits : _limits, rig.Safety, resolution)
        {
            OnlyWatches = rig.HasExternalTable,
        };
        _giveUpUs = Microseconds.FromSeconds(rig.Safety.GiveUpS);
        var brakingS = _limits.Axes.Max(axis => _limits[axis].MaxSpeed / _limits[axis].MaxAcceleration);
        BrakingUs = Microseconds.FromSeconds(Math.Min(brakingS, LongestBrakingS));
        _silence = new SilenceWatch(bench, rig.Safety.StaleS);
        _brakes = new Brakes(bench.Table, _silence.Wires);
        _hold = new HoldMachine(_giveUpUs, BrakingUs) { LimitsStalls = !rig.HasExternalTable };
        LevelOnly = new LevelOnlyMode(bench, _silence, memory, _giveUpUs, () => Fault is not null);
        _tickUs = bench.Clock.NowUs;
        bench.Table.Engage(start);
        bench.VirtualDevices?.Engage(start, bench.Encoder.Bits);
        Table = new TableStatus(TableState.Idle, start, 0);
    }

    public Bench Bench { get; }

    /// <summary>The longest that the table takes to come to rest.</summary>
    public long BrakingUs { get; }

    public LevelOnlyMode LevelOnly { get; }

    /// <summary>What the last tick measured, on the rig clock.</summary>
    public List<PositionRow> Positions { get; } = [];

    public TableStatus Table { get; private set; }

    /// <summary>An axis that is being calibrated is taken to be where it was told.</summary>
    public Pose Measured => Pose.Of(axis =>
        Bench.Calibration[axis] is null ? Table.Commanded[axis] : (_monitor.Measured ?? _start)[axis]);

    /// <summary>
    /// After a fault the encoder may be wrong, so the table is level only if its own controller says so too. An encoder
    /// that fell silent did not see the table stop, so a controller that still answers is believed instead.
    /// </summary>
    public Pose PoseToWarnOf =>
        Fault is not null && (Measured.IsLevel() || (IsTableTheOnlyWitness && !Table.Commanded.IsLevel()))
            ? Table.Commanded
            : Measured;

    /// <inheritdoc cref="SilenceWatch.SpikesUnheardSinceUs"/>
    public long? SpikesUnheardSinceUs => _silence.SpikesUnheardSinceUs;

    public long SpikesLagUs => _silence.SpikesLagUs;

    /// <summary>Where the queued motion ends.</summary>
    public Pose Planned { get; private set; }

    public DeviceFault? Fault { get; private set; }

    /// <summary>The limits that an external table has passed: the latest of each cause, and when.</summary>
    public IReadOnlyDictionary<string, (string Message, long TimeUs)> Breaches => _monitor.Breaches;

    /// <summary>When the stop for <see cref="Fault"/> was commanded.</summary>
    public long FaultUs { get; private set; }

    /// <summary>The table is being held through a stall, and will go on by itself if all turns out well.</summary>
    public bool IsHolding => Fault is null && _hold.Phase != HoldPhase.Clear;

    /// <summary>The stall that is being held through, or else the last.</summary>
    public Stall? Stall => _hold.Stall;

    /// <summary>A clock that stands still while the table is paused or held.</summary>
    public long ActiveUs { get; private set; }

    public bool IsPaused { get; private set; }

    /// <summary>The table has been told to stop, and is still being watched to rest.</summary>
    public bool IsStopping => _stop is not null;

    /// <summary>The devices have been closed after a fault, so a tick only lets time pass.</summary>
    public bool IsClosed { get; set; }

    /// <summary>If false, <see cref="Measured"/> is only where the table was last seen.</summary>
    public bool IsPoseMeasured => !IsClosed && Bench.Encoder.Fault is null && !_silence.IsEncoderStale;

    /// <inheritdoc cref="SilenceWatch.EncoderStaleUs"/>
    public long EncoderStaleUs => _silence.EncoderStaleUs;

    /// <summary>The table is paused or held, so no step should act on its state.</summary>
    public bool IsWaiting => IsPaused || IsHolding;

    private bool IsTableTheOnlyWitness => _silence.IsEncoderStale && Bench.Table.Fault is null && IsAtRest;

    private bool IsAtRest => Table.State is TableState.Idle or TableState.Paused;

    public void Tick()
    {
        Positions.Clear();
        if (IsClosed)
        {
            Bench.Samples.Clear();
            Bench.Clock.SleepUntil(Bench.Clock.NowUs + Bench.TickUs);
            return;
        }

        Sample();
        var nowUs = Bench.Clock.NowUs;
        var silence = _silence.Check(nowUs);
        var monitored = CheckMotion(nowUs, silence);
        if (LevelOnly.FaultThatCounts(monitored) is { } fault)
        {
            Trip(fault);
        }

        if (monitored is not null && Bench.RealTable is IServoTable servos)
        {
            Fault = servos.Relax(Fault!);
        }

        var wasWaiting = IsWaiting;
        if (Fault is null)
        {
            HoldOrGo(nowUs, silence);
        }
        else if (_brakes.IsStopOwed)
        {
            _brakes.Halt();
        }

        // An external table goes on through a stall, and so does its protocol.
        var stood = _monitor.OnlyWatches ? IsPaused : wasWaiting || IsWaiting;
        ActiveUs += stood ? 0 : nowUs - _tickUs;
        _tickUs = nowUs;

        // A controller that has failed no longer knows where the table is.
        var isMoving = !IsAtRest || _hidden.SinceUs is not null;
        _memory?.Remember(Bench.Table.Fault is null ? Table.Commanded : Measured, isMoving);
    }

    /// <summary>Queues motion that starts where the queue ends. Motion that breaks a limit is a fault.</summary>
    public void Move(Trajectory trajectory)
    {
        var violation = (trajectory.Start - Planned).Size < 1e-3
            ? LimitCheck.Violation(trajectory.Envelope, _limits)
            : "it does not start where the table is";
        if (violation is not null)
        {
            Trip(new DeviceFault("limit_check", $"A move was refused: {violation}."));
        }

        if (Fault is not null)
        {
            return;
        }

        Bench.Table.Enqueue(trajectory);
        Planned = trajectory.End;
        var state = Table.State == TableState.Idle ? TableState.Moving : Table.State;
        Table = Table with { State = state, RemainingS = Table.RemainingS + trajectory.DurationS };
        if (!IsWaiting)
        {
            _hidden.Expect();
        }
    }

    /// <summary>Takes the measured pose of an idle table for the commanded one.</summary>
    public void Reengage()
    {
        Bench.Table.Engage(Planned = Measured);
        Table = Table with { Commanded = Planned };
    }

    public void TripIfOverdue(double plannedS, double elapsedS)
    {
        if (elapsedS > OverdueFactor * plannedS + OverdueMarginS)
        {
            Trip(new DeviceFault(
                "move_timeout",
                $"A move has not ended long after its planned {plannedS:F1} s. "
                    + "Run `rig doctor` to check the controller."));
        }
    }

    /// <summary>
    /// A table whose queue ran out at speed brakes past the queue's end. This makes the next motion start from where
    /// the table came to rest.
    /// </summary>
    public void AcceptStop() => Planned = Table.Commanded;

    public void ThrowIfFaulted()
    {
        if (Fault is { } fault)
        {
            throw new DeviceException(fault.Message);
        }
    }

    public void Pause()
    {
        IsPaused = true;
        Bench.Table.Pause();
    }

    public void Resume()
    {
        IsPaused = false;
        GoOnIfFree();
    }

    /// <summary>
    /// Stops the table for a reason found elsewhere, such as a full disk. Only the first fault is kept.
    /// </summary>
    public void Trip(DeviceFault fault)
    {
        if (Fault is not null)
        {
            return;
        }

        (Fault, FaultUs) = (fault, Bench.Clock.NowUs);
        _brakes.Halt();
    }

    /// <summary>Sets a fault and tells no device, for a table at rest whose devices may be closed already.</summary>
    public void TripWithoutBraking(DeviceFault fault) => Fault ??= fault;

    /// <summary>Stops on a ramp. Call <see cref="FollowStop"/> after each tick, while the table is stopping.</summary>
    public void Stop()
    {
        var nowUs = Bench.Clock.NowUs;
        (IsPaused, _stop) = (false, (nowUs, nowUs, nowUs));
        if (Fault is null && (Table.State != TableState.Idle || IsHolding))
        {
            Bench.Table.Stop();
        }
    }

    /// <summary>
    /// A stop is over once the table has settled, any hold has ended and late samples are in, or after as long as
    /// that could take.
    /// </summary>
    /// <param name="isOutOfTime">The stop must end now, so whatever is still out of touch is a fault.</param>
    public void FollowStop(bool isOutOfTime)
    {
        // A held table is paused and never idle, so the stall is to blame and not a failure to stop.
        if (isOutOfTime && IsHolding && (_hold.Phase == HoldPhase.Waiting || IsAtRest) && Stall is { } stall)
        {
            Trip(stall.CutShort());
        }

        var (nowUs, (askedUs, lastHeldUs, lastBusyUs)) = (Bench.Clock.NowUs, _stop!.Value);
        _stop = null;
        var isBusy = Table.State != TableState.Idle || Bench.Table.Fault is not null || IsHolding;
        lastHeldUs = IsHolding ? nowUs : lastHeldUs;
        lastBusyUs = isBusy ? nowUs : lastBusyUs;
        var isSettling = nowUs < Math.Min(lastBusyUs + SettleUs, lastHeldUs + BrakingUs + ConfirmingUs);
        var awaitsSamples = nowUs < lastHeldUs + _giveUpUs && _silence.AwaitsSamples(askedUs, _giveUpUs);
        if ((IsHolding || isSettling || awaitsSamples) && !isOutOfTime)
        {
            _stop = (askedUs, lastHeldUs, lastBusyUs);
            return;
        }

        // Rounding to whole steps may have left it a hair past a limit.
        Planned = Pose.Of(axis => Math.Clamp(Table.Commanded[axis], _limits[axis].Min, _limits[axis].Max));
        if (IsHolding ? !IsAtRest : Table.State != TableState.Idle)
        {
            Trip(HoldMachine.NoStop);
        }
    }

    private static AxisLimits Including(AxisLimits limits, double value) =>
        limits with { Min = Math.Min(limits.Min, value), Max = Math.Max(limits.Max, value) };

    private void Sample()
    {
        try
        {
            Table = Bench.Tick();
        }
        finally
        {
            // What the encoder gave is kept, even if a device after it has thrown.
            foreach (var sample in Bench.Samples.Positions)
            {
                Positions.Add(_decoder.Decode(sample));
            }
        }
    }

    private DeviceFault? CheckMotion(long nowUs, Silence? silence)
    {
        if (_hidden.Follow(Table.State, silence) is { } hiddenUs)
        {
            _monitor.IgnoreCommand(hiddenUs, nowUs);
        }

        var fault = _monitor.Check(nowUs, Table.Commanded, Positions);
        if (_monitor.OnlyWatches)
        {
            // Only the encoder knows where an external table is.
            Planned = Measured;
            Table = Table with { Commanded = Planned };
        }

        return fault;
    }

    private void HoldOrGo(long nowUs, Silence? silence)
    {
        var wasHolding = IsHolding;
        var facts = new HoldFacts(
            nowUs, silence, _silence.PulledWire, Bench.Table.IsHeldFromOutside, IsAtRest, _monitor.AgreedUs);
        if (_hold.Step(facts) is { } fault)
        {
            Trip(fault);
        }
        else if (IsHolding)
        {
            _brakes.Hold(pullsWires: _hold.Phase == HoldPhase.Waiting);
        }
        else if (wasHolding)
        {
            GoOnIfFree();
        }
    }

    private void GoOnIfFree()
    {
        if (Fault is null && !IsWaiting)
        {
            Bench.Table.Resume();
            if (Table.RemainingS > 0)
            {
                _hidden.Expect();
            }
        }
    }
}
