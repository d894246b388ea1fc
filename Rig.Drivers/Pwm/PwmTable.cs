using Rig.Drivers.Devices;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Drivers.Pwm;

#pragma warning disable CS1591 // Hidden types need no documentation.

/// <summary>
/// A table of PWM servos. A servo runs at full speed to wherever its pulse says, so all pacing is done here, in
/// <see cref="Poll"/>. If the polls cease, the table stands where it is.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class PwmTable : ITable, ISetupCheck, IServoTable
{
    /// <summary>
    /// Time for which the host was stalled beyond this is not made up, so the motion ends late and never jumps.
    /// </summary>
    private const long LongestStrideUs = 20_000;

    /// <summary>Counting from much further away would round a servo's whole travel to nothing.</summary>
    private const double LargestPosition = 36_000;

    private const double CoarsestStepDeg = 0.5;

    /// <summary>The order in which a limp table is brought back.</summary>
    private const string Recovery =
        "Support it, release the emergency stop if it is pressed, and then park or level it.";

    internal const string Limpness = $"The servos' pulses are cut, so the table is limp. {Recovery}";

    /// <summary>How far motion may ask for more than a servo can give, before that is a fault.</summary>
    private static readonly Pose Slack = Pose.Uniform(1, 0.002);

    private readonly IPulseOutput _output;
    private readonly IDisposable? _claim;
    private readonly PwmChip? _chip;
    private readonly IRigClock _clock;
    private readonly RigLimits _limits;
    private readonly ServoAxis[] _axes;
    private TrajectoryPlayer? _player;
    private long _playedToUs;
    private bool _isFrozen;
    private bool _isLimp;

    /// <exception cref="DeviceException">The output cannot be had, or the options do not suit the limits.</exception>
    internal PwmTable(PwmOptions options, IRigClock clock, RigLimits limits, PwmBuses buses)
    {
        _chip = options.Board == PwmBoard.Pi ? PwmChips.Resolve(options, PwmChips.List(buses.SystemFolder)) : null;
        options = options with { Chip = _chip?.Number ?? options.Chip };
        (_output, _claim) = buses.Open(options);
        if (PwmCheck.Problem(options, limits, _output.Channels) is { } problem)
        {
            Dispose();
            throw new DeviceException($"The servos on {options.Port} cannot be used: {problem}.");
        }

        _clock = clock;
        _limits = limits;
        ServoAxis Gate(Axis axis) => new(axis, options[axis]!, limits[axis].MaxSpeed, _output);
        _axes = [.. limits.Axes.Select(Gate)];
        Info = new DeviceInfo("pwm", options.Port, $"Servos on {_output.Identity}, {options.Hz} Hz", Simulated: false);
    }

    public DeviceInfo Info { get; }

    public DeviceFault? Fault { get; private set; }

    private Pose Commanded => _axes.Aggregate(Pose.Level, (pose, servo) => pose.With(servo.Axis, servo.Position));

    /// <summary>Sends no pulse: the first goes out at <see cref="Engage"/>.</summary>
    /// <exception cref="DeviceException">The output cannot be had, or the options do not suit the limits.</exception>
    public static PwmTable Open(PwmOptions options, IRigClock clock, RigLimits limits) =>
        new(options, clock, limits, new PwmBuses());

    /// <summary>
    /// The first call starts the pulses, for the measured pose. A later one only renames the pose that they hold.
    /// </summary>
    public void Engage(Pose measured)
    {
        if (!_axes.All(axis => Math.Abs(measured[axis.Axis]) <= LargestPosition))
        {
            throw new ArgumentOutOfRangeException(
                nameof(measured), measured, "The measured pose must be finite, and one that a table could have.");
        }

        if (_player?.Poll().State is TableState.Moving or TableState.Braking && !_isFrozen)
        {
            throw new InvalidOperationException("Only an idle table can be engaged.");
        }

        if (_player is null)
        {
            StartPulses(measured);
        }
        else
        {
            Array.ForEach(_axes, axis => axis.Rename(measured[axis.Axis]));
        }

        _player = new TrajectoryPlayer(_limits);
        _player.Engage(measured);
        _playedToUs = _clock.NowUs;
    }

    /// <summary>A table with a fault takes no more motion.</summary>
    public void Enqueue(Trajectory trajectory)
    {
        var player = _player ?? throw new InvalidOperationException("The table must be engaged before it can move.");
        if (!(double.IsFinite(trajectory.DurationS) && trajectory.DurationS >= 0))
        {
            Fault ??= Refusal("were not sent a motion that has no proper length");
            player.Stop();
        }

        if (Fault is null)
        {
            // An idle table's time has not been counted.
            _playedToUs = player.Poll().State == TableState.Idle ? _clock.NowUs : _playedToUs;
            player.Enqueue(trajectory);
        }
    }

    public void Pause() => _player?.Pause();

    public void Resume() => _player?.Resume();

    public void Stop() => _player?.Stop();

    public TableStatus Poll()
    {
        if (_player is { } player && !_isFrozen)
        {
            Guard(() => Advance(player));
        }

        return _player is null || _isFrozen
            ? new TableStatus(TableState.Idle, Commanded, 0)
            : _player.Poll() with { Commanded = Commanded };
    }

    /// <summary>The pulses go on, so the servos hold the table where it is.</summary>
    public void Dispose()
    {
        _isFrozen = true;
        _output.Dispose();
        _claim?.Dispose();
    }

    IEnumerable<SetupFact> ISetupCheck.Facts(RigLimits limits) =>
        _axes.Select(axis => axis.Describe(Name(axis.Servo.Channel)));

    IEnumerable<SetupProblem> ISetupCheck.SetupProblems() => _axes.SelectMany(Problems);

    (double AtMinPulse, double AtMaxPulse) IServoTable.Travel(Axis axis) =>
        (ServoOf(axis).Servo.AtMinPulse, ServoOf(axis).Servo.AtMaxPulse);

    void IServoTable.Rescale(Axis axis, double factor) => ServoOf(axis).Rescale(factor);

    DeviceFault IServoTable.Relax(DeviceFault cause)
    {
        if (!_isLimp && CutPulses())
        {
            Freeze(new DeviceFault("pulses_cut", Limpness) { TellsOfLimpTable = true });
        }

        return _isLimp && !cause.TellsOfLimpTable
            ? cause with { Message = $"{cause.Message} {Limpness}", TellsOfLimpTable = true }
            : cause;
    }

    private static bool Reaches(ServoAxis axis, double position) =>
        position >= axis.Servo.Lowest - Slack[axis.Axis] && position <= axis.Servo.Highest + Slack[axis.Axis];

    private ServoAxis ServoOf(Axis axis) => _axes.Single(servo => servo.Axis == axis);

    private string Name(int channel) => _chip?.LinesOf(channel) is [_, ..] lines
        ? $"channel {channel} on {string.Join(" or ", lines.Select(line => $"GPIO{line}"))}"
        : $"channel {channel}";

    private IEnumerable<SetupProblem> Problems(ServoAxis axis)
    {
        if (_chip?.LinesOf(axis.Servo.Channel) is [])
        {
            var wired = Enumerable.Range(0, PwmChip.MostChannels).Where(channel => _chip.LinesOf(channel) is [_, ..]);
            yield return new SetupProblem(
                MustFix: true,
                $"The {axis.Axis.Name()} servo is on channel {axis.Servo.Channel}, which reaches no pin. This Pi has "
                    + $"{string.Join(" and ", wired.Select(Name).DefaultIfEmpty("no PWM on its header"))}. "
                    + $"Correct `channel` in the rig file, or {PwmChips.Overlay}.");
        }

        if (axis.Axis.Turns() && axis.Resolution > CoarsestStepDeg)
        {
            yield return new SetupProblem(
                MustFix: false,
                $"The {axis.Axis.Name()} servo moves in steps of {axis.Resolution:G2}°, which an otolith feels as "
                    + "jolts. If it is a digital servo, raise `hz` in the rig file.");
        }
    }

    private bool CutPulses()
    {
        Guard(() =>
        {
            Array.ForEach(_axes, axis => _output.Cut(axis.Servo.Channel));
            _isLimp = true;
        });
        return _isLimp;
    }

    private void StartPulses(Pose measured)
    {
        if (Array.Find(_axes, axis => !Reaches(axis, measured[axis.Axis])) is { } beyond)
        {
            var place = $"{measured[beyond.Axis]:0.0##} {beyond.Axis.Unit()}";
            Freeze(Refusal(
                $"are left limp, since {beyond.Axis.Name()} measures {place}, which its servo cannot reach. "
                + "Check the encoder, or bring the table back by hand"));

            // An earlier program's pulses are not for this place either.
            CutPulses();
        }

        if (!_isFrozen)
        {
            Guard(() => Array.ForEach(_axes, axis => axis.StartAt(measured[axis.Axis])));
        }
    }

    private void Advance(TrajectoryPlayer player)
    {
        if (_output.HasReset())
        {
            var message = $"The {_output.Identity} on {Info.Port} has restarted and sends no pulses, so the table is "
                + $"limp. {Recovery} Check that the board's supply does not dip when the servos draw current.";
            Freeze(new DeviceFault("device_reset", message) { TellsOfLimpTable = true });
            _isLimp = true;
            return;
        }

        _playedToUs = Math.Max(_playedToUs, _clock.NowUs - LongestStrideUs);
        var elapsedS = 0.0;
        for (; _playedToUs + TrajectoryPlayer.StepUs <= _clock.NowUs; _playedToUs += TrajectoryPlayer.StepUs)
        {
            if (!player.IsSound)
            {
                Freeze(Refusal("were stopped, since their motion is not a number"));
                return;
            }

            player.Step();
            elapsedS += TrajectoryPlayer.StepS;
        }

        var target = player.Poll().Commanded;
        foreach (var axis in _axes)
        {
            axis.Approach(target[axis.Axis], elapsedS);
        }

        if (Array.Find(_axes, axis => !(Math.Abs(target[axis.Axis] - axis.Position) <= Slack[axis.Axis])) is { } behind)
        {
            var why = Reaches(behind, target[behind.Axis]) ? "faster than its max_speed" : "where its servo cannot go";
            Freeze(Refusal($"were stopped, since {behind.Axis.Name()} was sent {why}"));
        }
    }

    private void Guard(Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            Freeze(new DeviceFault(
                "link_lost",
                $"Lost the servos on {Info.Port}: {error.Message.TrimEnd('.')}. They keep their last pulse. "
                    + "Check the wires, then start again."));
        }
    }

    /// <summary>No pulse changes after this.</summary>
    private void Freeze(DeviceFault fault)
    {
        Fault ??= fault;
        _isFrozen = true;
    }

    private DeviceFault Refusal(string what) => new("motion_refused", $"The servos on {Info.Port} {what}.");
}
