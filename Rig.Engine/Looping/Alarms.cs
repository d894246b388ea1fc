using Rig.Data.Common;
using Rig.Drivers.Devices;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;

namespace Rig.Engine.Looping;

/// <summary>
/// What the operator must see at once and until it is over, whatever the rig is busy with. Each alarm is also a
/// warning when it begins.
/// </summary>
internal sealed class Alarms(RigLoop loop)
{
    /// <summary>An external table is rocked by hand while a fibre is hunted, so a brief tilt is no alarm.</summary>
    private const long ExternalTiltUs = 2 * Microseconds.PerSecond;

    /// <summary>An encoder is trusted again only after this, so that bursts do not make its alarm flap.</summary>
    private const long SteadyEncoderUs = Microseconds.PerSecond;

    private const string OffLevelCause = "off_level", UnknownCause = "pose_unknown";

    private readonly HashSet<string> _raised = [];
    private long? _invertedSinceUs;
    private long? _tiltedSinceUs;
    private bool _wasHolding;
    private bool _wasRecording;

    /// <summary>The table is paused and has come to rest. This stays true if a stall makes it brake again.</summary>
    private bool _standsPaused;

    /// <summary>The table has stood still while inverted, which the plan's check did not allow for.</summary>
    private bool _spellWasProlonged;

    public bool IsTilted => _tiltedSinceUs is not null;

    private Supervisor Supervisor => loop.Supervisor;

    private RigFile Rig => loop.Rig;

    private bool IsRecording => loop.State == RigState.Running;

    private string WayOut => (loop.State, loop.Feed.Day) switch
    {
        _ when !Rig.CanMoveTable => Levelness.ParkAdvice(Rig),
        (RigState.Running, null) => $"Resume, or stop the run and then `rig park --rig {Rig.Source.Name}`.",
        (RigState.Running, _) => "Resume, or stop and then `level`.",
        (RigState.Ended, _) or (_, null) => Levelness.ParkAdvice(Rig),
        _ when Supervisor.IsClosed => "`level` tries the devices again.",
        _ => "`level` brings it back slowly.",
    };

    private string WhyUnknown =>
        Supervisor.IsClosed ? "Rig has had to close the devices" : "the encoder is silent or late";

    /// <summary>Every alarm that stands, as one text; null if there is none.</summary>
    public string? Check()
    {
        if (loop.State == RigState.Ended)
        {
            return (Supervisor.IsPoseMeasured ? null : UnknownPose()) ?? OffLevel(Supervisor.PoseToWarnOf.IsLevel());
        }

        if (IsRecording && !_wasRecording)
        {
            // An alarm that lasts into a run belongs in that run's log too. But a run levels the table first.
            _raised.RemoveWhere(cause => cause != OffLevelCause);
        }

        _wasRecording = IsRecording;
        foreach (var (cause, warning) in loop.State == RigState.Starting ? [] : loop.Bench.Voltage?.Warnings ?? [])
        {
            // The animal is in no danger from these, so they are only warnings.
            Raise(cause, warning);
        }

        Raise("excused", Supervisor.LevelOnly.Warning);
        var isResumed = _standsPaused && !Supervisor.IsPaused;
        _standsPaused = Supervisor.IsPaused && (_standsPaused || Supervisor.Table.State == TableState.Paused);
        var stands = _standsPaused || (loop.State is RigState.Listening or RigState.Recovering && !loop.IsBusy);
        var isInDoubt = !Supervisor.IsPoseMeasured
            || (_raised.Contains(UnknownCause) && loop.NowUs - Supervisor.EncoderStaleUs < SteadyEncoderUs);
        var unknown = Raise(UnknownCause, stands && isInDoubt ? UnknownPose() : null);
        var recurring = Supervisor is { IsHolding: true, Stall: { IsRecurring: true } held } ? held : null;
        Raise("stalls_recur", recurring is null ? null : $"{recurring.Describe()} {recurring.Silence.Advice}");
        string?[] alarms =
        [
            Raise("inverted_too_long", Inversion()),
            unknown,
            Raise(OffLevelCause, Tilt(stands, isResumed, isKnown: unknown is null)),
            .. Supervisor.Breaches.Select(one => Raise(one.Key, Breach(one.Value.Message, one.Value.TimeUs))),
            Supervisor is { IsHolding: true, Stall: { } stall }
                ? $"{(Rig.HasExternalTable ? "THE TABLE IS NOT BEING WATCHED" : "THE TABLE IS HELD")}. "
                    + $"{stall.Describe()}{(IsRecording ? " The recording goes on." : "")}"
                : null,
            Supervisor.Fault?.Message,
        ];
        return Array.Exists(alarms, alarm => alarm is not null) ? string.Join(' ', alarms.OfType<string>()) : null;
    }

    /// <summary>Shows a stall as it begins, and logs it once its length is known.</summary>
    public void FollowHold()
    {
        if (Supervisor.IsHolding != _wasHolding && Supervisor.Stall is { } stall)
        {
            _wasHolding = !_wasHolding;
            var message = $"{stall.Describe()} {StallOutcome()}".TrimEnd();
            if (_wasHolding)
            {
                loop.Feed.Warn(message);
                return;
            }

            loop.Warn(new RigEvent("link_stalled", message) { Stall = stall });
        }
    }

    private string? OffLevel(bool isLevel) =>
        isLevel ? null : Levelness.OffLevelWarning(Supervisor.PoseToWarnOf, loop.Rig, WayOut);

    private string? UnknownPose() => Supervisor switch
    {
        { Fault: null } => null,
        { PoseToWarnOf: var last } when last.IsLevel() =>
            $"!!! THE TABLE'S POSE IS UNKNOWN, and it may be NOT LEVEL, because {WhyUnknown}. "
                + $"Look at the animal. {WayOut}",
        { PoseToWarnOf: var last } =>
            Levelness.OffLevelWarning(last, loop.Rig, $"THE POSE IS UNKNOWN since then, as {WhyUnknown}. {WayOut}"),
    };

    /// <summary>
    /// Once raised, this alarm stands until a run takes the table over, or until the tilt is within half the tolerance
    /// for level. So the encoder's noise cannot switch it on and off.
    /// </summary>
    private string? Tilt(bool stands, bool isResumed, bool isKnown)
    {
        var goesOn = (isResumed && !loop.MustStop) || Supervisor.Table.State == TableState.Moving;
        var isTakenOver = IsRecording && (Rig.HasExternalTable || goesOn);
        var pose = Supervisor.PoseToWarnOf;
        var isLevel = !isKnown || (_tiltedSinceUs is null
            ? !stands || pose.IsLevel()
            : (isTakenOver && !stands) || (2 * pose).IsLevel());
        _tiltedSinceUs = isLevel ? null : _tiltedSinceUs ?? loop.NowUs;
        return OffLevel(isLevel || (Rig.HasExternalTable && loop.NowUs - _tiltedSinceUs < ExternalTiltUs));
    }

    /// <summary>An external table has passed a limit. The alarm stays for a few seconds, so that it is seen.</summary>
    private string? Breach(string message, long timeUs) =>
        Microseconds.ToSeconds(loop.NowUs - timeUs) < Math.Max(3, Rig.Safety.GiveUpS + 0.5)
            ? $"!!! {message} Rig cannot stop this table."
            : null;

    private string? Inversion()
    {
        var isInverted = Kinematics.IsInverted(Supervisor.Measured, Rig.Mount);
        var isStill = Supervisor.IsWaiting || !loop.IsBusy;
        _invertedSinceUs = isInverted ? _invertedSinceUs ?? loop.NowUs : null;
        _spellWasProlonged = isInverted && (_spellWasProlonged || isStill || Rig.HasExternalTable);
        var invertedS = Microseconds.ToSeconds(loop.NowUs - _invertedSinceUs ?? 0);
        return _spellWasProlonged && Rig.Safety.MaxInvertedS is { } limitS && invertedS > limitS
            ? $"!!! THE ANIMAL HAS BEEN INVERTED (UPSIDE DOWN) FOR {invertedS:0.0} s, "
                + $"past max_inverted_seconds, which is {limitS:G6}."
            : null;
    }

    private string StallOutcome() => (Supervisor, Rig.HasExternalTable) switch
    {
        ({ IsHolding: true }, true) => IsRecording ? "The recording goes on." : "The table is not being watched.",
        ({ IsHolding: true }, false) => $"THE TABLE IS HELD{(IsRecording ? ", and the recording goes on" : "")}.",
        ({ Fault: null }, true) => "The table is watched again.",
        ({ Fault: null }, false) => "The table was held meanwhile, and is where it should be.",
        (_, true) => IsRecording ? "The recording has ended." : "",

        // A table that is out of touch may never have heard.
        (_, false) => $"The table was told to hold{(IsRecording ? ", and the run did not go on" : "")}.",
    };

    private string? Raise(string cause, string? alarm)
    {
        if (alarm is null)
        {
            _raised.Remove(cause);
        }
        else if (_raised.Add(cause))
        {
            loop.Warn(cause, alarm);
        }

        return alarm;
    }
}
