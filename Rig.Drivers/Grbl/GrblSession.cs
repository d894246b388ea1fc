using Rig.Drivers.Devices;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Drivers.Grbl;

/// <summary>The table's state machine, from the end of the handshake on. Motion starts or resumes only on a fresh, clean report.</summary>
internal sealed class GrblSession
{
    // Even if the hold never arrived, the queue has run out by then, and a reset cannot catch the motors moving.
    private const long SurelyStillUs = 1_800_000;

    private readonly GrblPort _port;
    private readonly GrblFaults _faults;
    private readonly GrblSegmenter _segmenter;
    private readonly GrblTracker _tracker;
    private readonly GrblFeeder _feeder;
    private readonly GrblPositionWatch _position;
    private readonly HoldPinWatch _pin;
    private Phase _phase;
    private GrblHalt? _halt;
    private long _blindResetUs;
    private Pose _queueEnd;
    private bool _paused;

    public GrblSession(GrblPort port, GrblBoard board, RigLimits limits)
    {
        (_port, _faults, _pin) = (port, new GrblFaults(port.Name), new HoldPinWatch(port.NowUs));
        _segmenter = new GrblSegmenter(board.Settings, limits);
        _tracker = new GrblTracker(board.Report.Position, port.NowUs);
        _feeder = new GrblFeeder(port, board.Settings, _segmenter, _tracker.Model);
        _position = new GrblPositionWatch(_tracker, _feeder);
        _feeder.RestAt(board.Report.Position);
    }

    private enum Phase
    {
        Resting,
        Streaming,
        Holding,
        Held,

        /// <summary>The first report after a resume may have been made just before it acted.</summary>
        Resuming,
    }

    public DeviceFault? Fault { get; private set; }

    public bool MayHoldMotion => _phase != Phase.Resting;

    public bool IsHalting => _halt is not null;

    private bool MotionWaits => !_paused && (_phase is Phase.Holding or Phase.Held || (_phase == Phase.Resting && _feeder.HasUnsent));

    private TableState State =>
        IsHalting ? (_port.IsSilent && !_tracker.Model.IsMoving ? TableState.Idle : TableState.Braking)
        : _phase == Phase.Holding || (Fault is not null && _tracker.Model.IsMoving) ? TableState.Braking
        : _paused ? TableState.Paused
        : Fault is null && (MayHoldMotion || _feeder.HasUnsent) ? TableState.Moving
        : TableState.Idle;

    public void Engage(Pose measured) => _segmenter.Origin = Fault is null && (MayHoldMotion || _feeder.HasUnsent)
        ? throw new InvalidOperationException("Only an idle table can be engaged.")
        : _tracker.Position - measured.ToMachine();

    public void Enqueue(Trajectory trajectory)
    {
        if (!IsHalting && (MayHoldMotion || _feeder.HasUnsent))
        {
            RefuseJump(_queueEnd, trajectory.Start);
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
        _paused = true;
        if (!IsHalting && _phase is Phase.Streaming or Phase.Resuming)
        {
            _port.Command(GrblRealtime.Hold);
            HoldModel();
            _phase = Phase.Holding;
        }
    }

    public void Resume() => _paused = false;

    public void Stop()
    {
        if (_halt is null)
        {
            _halt = new GrblHalt(_port);
            _blindResetUs = _port.NowUs + (MayHoldMotion ? SurelyStillUs : 0);
            HoldModel();
        }

        _paused = false;
        _feeder.DropUnsent();
    }

    public TableStatus Poll()
    {
        _pin.Polled(_port.NowUs);
        CatchUp();
        if (!IsHalting && Fault is null && _phase is Phase.Streaming or Phase.Resuming)
        {
            _feeder.Feed();
        }

        var urgent = IsHalting || MotionWaits || _position.IsDoubtful || _phase is Phase.Holding or Phase.Resuming || (_phase == Phase.Streaming && _feeder.IsPlayedOut);
        _port.AskEvery(urgent ? GrblPort.UrgentPeriodUs : GrblPort.CalmPeriodUs);
        WatchLink();
        var remainingS = Fault is not null ? 0 : IsHalting ? _segmenter.Queue.RemainingS : _feeder.RemainingS;
        return new TableStatus(State, (_tracker.Position - _segmenter.Origin).ToPose(), remainingS);
    }

    private void HoldModel()
    {
        _tracker.AdvanceTo(_port.NowUs);
        _tracker.Model.Hold();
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
        else if (_port.IsSilent)
        {
            Trip(_faults.NoReply);
            if (_halt is not null && _port.NowUs >= _blindResetUs)
            {
                _halt.Reset();
                (_halt, _phase) = (null, Phase.Resting);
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

    private void Observe(GrblReport report)
    {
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
                _halt = null;
                Rest(report);
            }
        }
        else if (report.IsFresh && !_position.IsDoubtful && Fault is null)
        {
            Steer(report);
        }
    }

    private void Steer(GrblReport report)
    {
        var mayGo = MotionWaits && !report.HoldPinLow;
        switch (_phase, report.State)
        {
            case var _ when _pin.IsStuck(report, MotionWaits):
                Trip(_faults.Hold);
                break;
            case (Phase.Resting, GrblState.Idle) when mayGo:
                Begin(report);
                break;
            case (Phase.Resting, GrblState.Hold) when _pin.Excuses(report) && !report.HoldPinLow:
                _port.Command(GrblRealtime.Resume);
                break;
            case (Phase.Resting, GrblState.Idle):
            case (Phase.Resting, GrblState.Hold) when _pin.Excuses(report):
                break;
            case (Phase.Holding or Phase.Held, GrblState.Hold) when report.IsParked && mayGo:
                _port.Command(GrblRealtime.Resume);
                _tracker.AdvanceTo(_port.NowUs);
                _tracker.Model.Resume();
                _phase = Phase.Resuming;
                break;
            case (Phase.Holding or Phase.Held, GrblState.Hold):
                _phase = report.IsParked ? Phase.Held : Phase.Holding;
                break;
            case (Phase.Holding or Phase.Held, GrblState.Idle or GrblState.Run):
                // The hold was lost, or someone pressed the controller's own resume button.
                _port.Command(GrblRealtime.Hold);
                _phase = Phase.Holding;
                break;
            case (Phase.Resuming, GrblState.Idle or GrblState.Run or GrblState.Hold):
                _feeder.Wake();
                _phase = Phase.Streaming;
                break;
            case (Phase.Streaming, GrblState.Idle or GrblState.Run):
                CheckProgress(report);
                break;
            default:
                Trip(report.State == GrblState.Hold ? _faults.Hold : _faults.Unexpected(report.State));
                break;
        }
    }

    private void Begin(GrblReport report)
    {
        RefuseJump((report.Position - _segmenter.Origin).ToPose(), _segmenter.Queue.Peek(0).Pose);
        if (Fault is null)
        {
            _pin.MotionBegan();
            _feeder.Begin(report.WorkOffset);
            _phase = Phase.Streaming;
        }
    }

    private void CheckProgress(GrblReport report)
    {
        switch (_feeder.Judge(report))
        {
            case GrblFeeder.Progress.Stuck:
                Trip(_faults.OffPath);
                break;
            case GrblFeeder.Progress.Drained when _feeder.HasUnsent:
                _tracker.RestAt(report.Position);
                break;
            case GrblFeeder.Progress.Drained:
                Rest(report);
                break;
        }
    }

    private void Rest(GrblReport report)
    {
        _phase = Phase.Resting;
        _tracker.RestAt(_position.IsLost ? _tracker.Position : report.Position);
        _feeder.RestAt(report.Position);
    }

    private void RefuseJump(Pose from, Pose to)
    {
        if ((to - from).ToMachine().IsGross())
        {
            Refuse($"The motion starts at pitch {to.PitchDeg:F1}°, roll {to.RollDeg:F1}°, sled {to.SledM:F3} m, which is not where the table will be.");
        }
    }

    private void Trip(DeviceFault fault)
    {
        if (Fault is null)
        {
            Fault = fault;
            Stop();
        }
    }
}
