using Rig.Drivers.Devices;
using Rig.Drivers.Grbl;
using Rig.Models.Geometry;

namespace Rig.Simulation.Grbl;

/// <summary>An emulated controller's state and motors, apart from the text by which it is spoken to.</summary>
internal sealed class GrblMachine(GrblEeprom eeprom, GrblUart uart)
{
    private const int HardLimit = 1, SoftLimit = 2, ResetInMotion = 3;
    private const long AlarmPauseUs = 500_000;
    private const long DwellStepUs = 50_000;

    private readonly GrblMotionModel _motion = new();
    private Vec3 _zero;
    private bool _cancellingJog;
    private (long AtUs, Action Then)? _busy;

    /// <summary>Raised when the firmware starts afresh, after a reset of any kind.</summary>
    public event Action? Restarted;

    public GrblEeprom Eeprom => eeprom;

    public GrblState State { get; set; }

    /// <summary>The feed override. Here it acts only on moves that are planned after it.</summary>
    public int FeedPercent { get; set; } = 100;

    /// <summary>
    /// The error with which <c>$X</c> is refused, as grblHAL does while its emergency stop is pressed.
    /// </summary>
    public int UnlockError { get; set; }

    public long NowUs { get; private set; }

    /// <summary>In terms of <see cref="Travelled"/>; null for the stock build.</summary>
    public Vec3? HomingSwitches { get; set; }

    /// <summary>Homing does not look for status requests, and answers the last one when it ends.</summary>
    public bool IsSeeking { get; set; }

    public Vec3 Position => Settings.Snap(_motion.Position);

    /// <summary>How far the motors have turned since the emulator was made.</summary>
    public Vec3 Travelled => _zero + Position;

    public Vec3 Target => _motion.Target;

    public GrblMotionModel Motion => _motion;

    /// <summary>The line in hand is answered once this comes true.</summary>
    public Func<bool>? Unfinished { get; set; }

    /// <summary>Booting, or pausing round an alarm. Real-time bytes are lost meanwhile.</summary>
    public bool IsDeaf => _busy is not null;

    /// <summary>After a limit alarm it answers nothing until it is reset.</summary>
    public bool NeedsReset { get; private set; }

    /// <summary>Lines wait in the receive buffer.</summary>
    public bool IsSuspended => IsDeaf || NeedsReset || State == GrblState.Sleep
        || (State is GrblState.Hold or GrblState.Door && !_motion.IsMoving);

    private GrblSettings Settings => eeprom.Settings;

    public void Advance(long nowUs)
    {
        _motion.Advance(Microseconds.ToSeconds(nowUs - NowUs));
        NowUs = nowUs;
        if (_busy is var (atUs, then) && nowUs >= atUs)
        {
            _busy = null;
            then();
        }
        else if (!_motion.IsMoving && State is GrblState.Run or GrblState.Jog)
        {
            State = GrblState.Idle;
            if (_cancellingJog)
            {
                StopDead();
            }
        }
    }

    public bool IsBeyondTravel(Vec3 target) => Settings[GrblSettings.SoftLimits] != 0
        && Enumerable.Range(0, Motors.Count).Any(motor =>
            target.OnMotor(motor) > 0 || target.OnMotor(motor) < -Settings[GrblSettings.FirstTravel + motor]);

    public void Move(Vec3 target, double perMinute, GrblState kind)
    {
        if (IsBeyondTravel(target))
        {
            Unfinished = () => false;
            Raise(SoftLimit, 0);
        }
        else if (State != GrblState.Check)
        {
            Unfinished = () =>
            {
                var hasRoom = _motion.Blocks < GrblMotionModel.PlannerBlocks;
                if (hasRoom)
                {
                    Plan(target, perMinute);
                    State = State == GrblState.Idle && _motion.IsMoving ? kind : State;
                }

                return hasRoom;
            };
        }
    }

    public void Dwell(double seconds)
    {
        long? endUs = null;
        Unfinished = () => !_motion.IsMoving && NowUs >= (endUs ??= NowUs + DwellStepUs * (long)Math.Ceiling(
            Math.Min(seconds, 1e6) * Microseconds.PerSecond / DwellStepUs));
    }

    /// <summary>An axis with no speed or no acceleration would never arrive, so such a move is dropped.</summary>
    public void Plan(Vec3 target, double perMinute)
    {
        if (Settings.Acceleration.ToArray().Concat(Settings.MaxSpeed.ToArray()).All(limit => limit > 0))
        {
            _motion.Add(target, Math.Max(1, perMinute) / 60, Settings);
        }
    }

    /// <summary>Gives the present position a new name. The motors stay where they are.</summary>
    public void CountFrom(Vec3 position)
    {
        _zero = Travelled - position;
        _motion.Reset(position);
    }

    public void Hold()
    {
        _cancellingJog |= State == GrblState.Jog;
        if (State is GrblState.Idle or GrblState.Run or GrblState.Jog)
        {
            _motion.Hold();
            State = _cancellingJog ? State : GrblState.Hold;
        }
    }

    public void OpenDoor()
    {
        Hold();
        if (State is GrblState.Hold or GrblState.Door)
        {
            uart.SendLine("[MSG:Check Door]");
            State = GrblState.Door;
        }
    }

    /// <summary>Ignored while the hold is still braking.</summary>
    public void Resume()
    {
        if (State is GrblState.Hold or GrblState.Door && !_motion.IsMoving)
        {
            _motion.Resume();
            State = _motion.IsMoving ? GrblState.Run : GrblState.Idle;
        }
    }

    public void SoftReset()
    {
        if (_motion.IsMoving)
        {
            RaiseAfterDisablingDrives(ResetInMotion);
        }
        else
        {
            Restart();
        }
    }

    public void TripHardLimit() => RaiseAfterDisablingDrives(HardLimit);

    public void Raise(int code, long delayUs)
    {
        StopDead();
        State = GrblState.Alarm;
        _busy = (NowUs + delayUs, Report);

        void Report()
        {
            uart.SendLine($"ALARM:{code}");
            _busy = (NowUs + AlarmPauseUs, code is HardLimit or SoftLimit ? DemandReset : Restart);
        }
    }

    /// <summary>The count of steps is lost, and the motors stay where they are.</summary>
    public void Boot(long bootUs)
    {
        CountFrom(default);
        (State, Unfinished) = (Settings[GrblSettings.Homing] != 0 ? GrblState.Alarm : GrblState.Idle, null);
        _busy = (NowUs + bootUs, Restart);
    }

    private void RaiseAfterDisablingDrives(int code) =>
        Raise(code, (long)Settings[GrblSettings.IdleDelay] * Microseconds.PerMs);

    private void DemandReset()
    {
        uart.SendLine("[MSG:Reset to continue]");
        NeedsReset = true;
    }

    private void StopDead()
    {
        _motion.Reset(Position);
        (_cancellingJog, IsSeeking) = (false, false);
    }

    private void Restart()
    {
        // The line in hand is answered as if it had been carried out.
        if (Unfinished is not null)
        {
            uart.SendLine("ok");
        }

        StopDead();
        (State, Unfinished, NeedsReset) =
            (State is GrblState.Alarm or GrblState.Sleep ? GrblState.Alarm : GrblState.Idle, null, false);
        Restarted?.Invoke();
    }
}
