using Rig.Drivers.Devices;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Drivers.Grbl;

/// <summary>
/// Everything after the handshake: it routes the controller's replies, and turns any fault into a stop.
/// </summary>
internal sealed class GrblSession
{
    // Even if the hold never arrived, the queue has run out by then, and a reset cannot catch the motors moving.
    private const long SurelyStillUs = 1_800_000;

    /// <summary>A host that was away for this long may be about to hold the table, so it is given the chance.</summary>
    private const long AwayUs = 150_000;

    private readonly GrblPort _port;
    private readonly Motors _motors;
    private readonly GrblFaults _faults;
    private readonly GrblSegmenter _segmenter;
    private readonly GrblTracker _tracker;
    private readonly GrblFeeder _feeder;
    private readonly GrblPositionWatch _position;
    private readonly GrblSteering _steering;
    private GrblHalt? _halt;
    private long _blindResetUs;
    private long _polledUs;
    private Pose _queueEnd;
    private bool _isHeld;
    private bool _wasHeldUnasked;
    private bool _doubtsHold;
    private GrblReport _lastReport;

    public GrblSession(GrblPort port, GrblBoard board, RigLimits limits)
    {
        _port = port;
        _motors = board.Settings.Motors;
        _faults = new GrblFaults(port.Name);
        _segmenter = new GrblSegmenter(board.Settings, limits);
        _tracker = new GrblTracker(board.Report.Position, port.NowUs, _motors);
        _feeder = new GrblFeeder(port, board.Settings, _segmenter, _tracker.Model);
        _position = new GrblPositionWatch(_tracker, _feeder);
        _steering = new GrblSteering(port, _tracker, _feeder, _faults);
        _feeder.RestAt(board.Report.Position);
        _lastReport = board.Report;
    }

    public DeviceFault? Fault { get; private set; }

    public bool MayHoldMotion => _steering.Phase != GrblPhase.Resting;

    public bool IsHalting => _halt is not null;

    public bool IsHeldFromOutside => _wasHeldUnasked || (_isHeld && _lastReport.HoldPinLow);

    private bool HasMotion => Fault is null && (MayHoldMotion || _feeder.HasUnsent);

    /// <summary>A controller that has failed and is silent will never confirm its stop.</summary>
    private bool IsLeftForStill => Fault is not null && _port.IsSilent && !_tracker.Model.IsMoving;

    private TableState State =>
        IsHalting ? (IsLeftForStill ? TableState.Idle : TableState.Braking)
        : Fault is not null ? (_tracker.Model.IsMoving ? TableState.Braking : TableState.Idle)
        : _steering.Phase == GrblPhase.Holding ? TableState.Braking
        : _steering.Paused ? TableState.Paused
        : HasMotion ? TableState.Moving
        : TableState.Idle;

    public void Engage(Pose measured) => _segmenter.Origin = HasMotion
        ? throw new InvalidOperationException("Only an idle table can be engaged.")
        : _tracker.Position - _motors.ToMachine(measured);

    public void Enqueue(Trajectory trajectory)
    {
        if (!IsHalting && HasMotion && _motors.IsGross(_motors.ToMachine(trajectory.Start - _queueEnd)))
        {
            Trip(_faults.Jump);
        }

        if (Fault is null)
        {
            _segmenter.Queue.Add(trajectory);
            _queueEnd = trajectory.End;
        }
    }

    public void Refuse(string why) => Trip(_faults.Refused(why));

    public void Pause()
    {
        _steering.Paused = true;
        if (!IsHalting && _steering.IsStreaming)
        {
            _steering.Hold();
        }
    }

    public void Hold()
    {
        _wasHeldUnasked = false;
        if (!_isHeld && Fault is null)
        {
            HaltKeepingMotion();
        }
    }

    public void Resume() => _steering.Paused = _isHeld = false;

    public void Stop()
    {
        Halt();
        _steering.Paused = _isHeld = false;
        _feeder.DropMotion();
    }

    public TableStatus Poll()
    {
        var wasAway = _port.IsSupervised && _port.NowUs - _polledUs > AwayUs;
        _polledUs = _port.NowUs;
        _steering.Polled();
        CatchUp();
        if (!IsHalting && Fault is null && _steering.IsStreaming && !wasAway)
        {
            _feeder.Feed();
        }

        var urgent = IsHalting || _position.IsDoubtful || (Fault is null && _steering.IsWaiting);
        _port.AskEvery(urgent ? GrblPort.UrgentPeriodUs : GrblPort.CalmPeriodUs);
        WatchLink();
        var remainingS = Fault is not null ? 0 : IsHalting ? _segmenter.Queue.RemainingS : _feeder.RemainingS;
        return new TableStatus(State, _motors.ToPose(_tracker.Position - _segmenter.Origin), remainingS);
    }

    private void Halt()
    {
        if (_halt is null)
        {
            _halt = new GrblHalt(_port);
            _blindResetUs = _port.NowUs + (MayHoldMotion ? SurelyStillUs : 0);
            _tracker.Hold(_port.NowUs);
        }
    }

    /// <summary>
    /// After a silence nobody knows which lines the controller has, or how many it has played. So its queue is emptied,
    /// and the rest of the motion is sent afresh from wherever it stands.
    /// </summary>
    private void HaltKeepingMotion()
    {
        if (_halt is null && MayHoldMotion)
        {
            _feeder.KeepPlace();
        }

        Halt();
        _steering.Paused = _isHeld = true;
    }

    private void CatchUp()
    {
        while (_port.TryRead(out var reply, out var arrivalUs))
        {
            _tracker.AdvanceTo(arrivalUs);
            Handle(reply, arrivalUs);
        }

        _tracker.AdvanceTo(_port.NowUs);
    }

    private void WatchLink()
    {
        if (_port.Failure is { } failure)
        {
            Trip(_faults.LinkLost(failure));
            _halt = null;
        }
        else if (_port.IsSilent && (!_port.IsSupervised || Fault is not null))
        {
            Trip(_faults.NoReply);
            if (_halt is not null && _port.NowUs >= _blindResetUs)
            {
                _halt.Reset();
                (_halt, _steering.Phase) = (null, GrblPhase.Resting);
            }
        }
    }

    private void Handle(GrblReply reply, long arrivalUs)
    {
        switch (reply)
        {
            case GrblReply.Ok when _halt is not { HasReset: true }:
                _feeder.Acknowledge(arrivalUs);
                break;
            case GrblReply.Error error when _halt is not { HasReset: true }:
                Trip(_faults.Error(error.Code));
                break;
            case GrblReply.Alarm alarm:
                _tracker.RestAt(_tracker.Position);
                Trip(_faults.Alarm(alarm.Code));
                break;
            case GrblReply.Banner when _halt is { AwaitsBanner: true }:
                _halt.SawBanner();
                break;
            case GrblReply.Banner:
                _position.Lose();
                Trip(_faults.Reset);
                break;
            case GrblReport report:
                Observe(report);
                break;
        }
    }

    /// <summary>
    /// A reset leaves the position at exactly zero, which may lie on the path, and a silence can swallow its banner.
    /// Zero is believed of a controller that is in its hold, and either was there before or was sent there.
    /// </summary>
    private bool ShowsUnheardReset(GrblReport report)
    {
        var doubtedHold = _doubtsHold;
        _doubtsHold = false;
        var isHoldingMotion = _isHeld && MayHoldMotion && _halt is { HasReset: false };
        if (!isHoldingMotion || report.Position != default || report.State == GrblState.Run)
        {
            return false;
        }

        if (_lastReport.Position != default && _feeder.LastSent != default)
        {
            return true;
        }

        // One report can be older than the hold: GRBL answers first if both come together, and so does a late link.
        _doubtsHold = report is { IsFresh: true, State: GrblState.Idle };
        return _doubtsHold && doubtedHold;
    }

    private void Observe(GrblReport report)
    {
        if (ShowsUnheardReset(report))
        {
            _position.Lose();
            Trip(_faults.Reset);
        }
        else if (_doubtsHold)
        {
            // The next report decides. Sending the hold again now would hide a reset.
            return;
        }

        _lastReport = report;
        if (report.State is GrblState.Alarm or GrblState.Door)
        {
            Trip(report.State == GrblState.Door ? _faults.Door : _faults.Alarm(null));
        }

        if (!_position.Follow(report))
        {
            Trip(_position.IsLost ? _faults.Reset : _faults.OffPath);
        }

        if (_halt is not null)
        {
            _halt.Observe(report);
            if (_halt.Outcome is not null && (!_position.IsDoubtful || Fault is not null))
            {
                (_halt, _steering.Phase) = (null, GrblPhase.Resting);
                _tracker.RestAt(_position.IsLost ? _tracker.Position : report.Position);
                _feeder.RestAt(report.Position);
            }
        }
        else if (report.IsFresh && !_position.IsDoubtful && Fault is null && _steering.Steer(report) is { } fault)
        {
            if (_port.IsSupervised && report.State == GrblState.Hold)
            {
                // The supervisor knows whether the hold wire was pulled, and by whom.
                _port.Log.Write("found a feed hold that was not sent from here");
                _wasHeldUnasked = true;
                HaltKeepingMotion();
            }
            else
            {
                Trip(fault);
            }
        }
    }

    private void Trip(DeviceFault fault)
    {
        if (Fault is null)
        {
            Fault = fault;
            _port.Log.Write(fault.Message);
            Stop();
        }
    }
}
