using System.Globalization;
using Rig.Data.Common;
using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Drivers.External;
using Rig.Engine.Benches;
using Rig.Engine.Operating;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Engine.Setup.Calibrating;

/// <summary>What calibration found.</summary>
internal sealed record Calibrated(EncoderCalibration Encoder, IReadOnlyList<Axis> Reversed)
{
    /// <summary>The <c>travel</c> of each axis that a servo turns.</summary>
    public IReadOnlyDictionary<Axis, double[]> ServoTravel { get; init; } = new Dictionary<Axis, double[]>();
}

/// <summary>Leads the operator through one way of calibrating.</summary>
internal interface ICalibrator : IDisposable
{
    Supervisor Supervisor { get; }

    /// <exception cref="OperationCanceledException">
    /// The operator declined or stopped it, or the rig faulted.
    /// </exception>
    Calibrated Run();
}

/// <summary>Calibrates a table that Rig moves. Its results rest on nothing that an earlier calibration found.</summary>
internal sealed class Calibrator : ICalibrator
{
    private static readonly Pose LargestNudge = new(30, 30, 0.05);

    private readonly Bench _bench;
    private readonly RigFile _rig;
    private readonly Dialogue _person;
    private readonly RunControl _control;
    private readonly SortedSet<Axis> _reversed;
    private readonly AxisCalibration?[] _sensors = new AxisCalibration?[Axes.All.Length];
    private readonly IServoTable? _servos;
    private PoseMemory? _memory;

    public Calibrator(Bench bench, RigFile rig, Dialogue person, RunControl control)
    {
        (_bench, _rig, _person, _control, _reversed) = (bench, rig, person, control, [.. rig.Table!.Reversed]);
        _servos = bench.RealTable as IServoTable;

        // Engaging servos can move them, so that waits until the animal is known to be off.
        Supervisor = _servos is null
            ? Supervise(rig)
            : new Supervisor(BenchWith(new ExternalTable()), rig, Pose.Level);
    }

    public Supervisor Supervisor { get; private set; }

    private string PosePath => PoseMemory.PathFor(_rig, _rig.Table!);

    private EncoderCalibration SoFar => new(_sensors[0], _sensors[1], _sensors[2]);

    public Calibrated Run()
    {
        if (!Dialogue.IsYes(Ask(
            "Calibration turns each axis through its travel. Is the animal OFF the table, and the way clear? [y/N]")))
        {
            throw new OperationCanceledException();
        }

        if (_servos is not null)
        {
            StartServos();
        }

        Level();
        _memory = PoseMemory.Start(_bench, PosePath, Pose.Level);
        foreach (var axis in _rig.Limits.Fitted.ToArray())
        {
            _sensors[(int)axis] = Calibrate(axis);
        }

        return new Calibrated(SoFar, [.. _reversed])
        {
            ServoTravel = _rig.Limits.Fitted.ToArray()
                .Where(_ => _servos is not null)
                .ToDictionary(axis => axis, axis => ServoGauge.Travel(_servos!, axis)),
        };
    }

    public void Dispose() => _memory?.Dispose();

    private static string Way(Axis axis, double distance) => axis switch
    {
        Axis.Pitch => $"tilt nose {(distance > 0 ? "DOWN" : "UP")} by about {Math.Abs(distance):G2}°",
        Axis.Roll => $"tilt {(distance > 0 ? "LEFT" : "RIGHT")} ear down by about {Math.Abs(distance):G2}°",
        _ => $"slide to the animal's {(distance > 0 ? "LEFT" : "RIGHT")} by about {Math.Abs(distance) * 100:G2} cm",
    };

    /// <summary>Takes the table's present place for level, unless told where it is.</summary>
    private Supervisor Supervise(RigFile rig, Pose start = default) =>
        new(BenchWith(new ReversedTable(_bench.RealTable!, _reversed)), rig, start, _memory);

    private Bench BenchWith(ITable table) => _bench with { Table = table, Calibration = SoFar, VirtualDevices = null };

    private string Ask(string question) => _person.Ask(question, Supervisor)
        ?? throw (Supervisor.Fault is not null || _control.Stop is not null
            ? new OperationCanceledException()
            : new BadInputException("Calibration needs answers, and its input has ended. Run it from a terminal."));

    /// <summary>Only an earlier calibration can say which first pulse will not make the servos jump.</summary>
    private void StartServos()
    {
        var axes = _rig.Limits.Fitted.ToArray();
        if (axes.Any(axis => _bench.Calibration[axis] is null))
        {
            Ask(
                "The servos will JUMP to the middle, since Rig cannot yet tell where they are. "
                + "Keep clear, and press Enter:");
        }

        var measured = StartPose.Read(_bench).Near(Pose.Level);
        Supervisor = Supervise(
            _rig, Pose.PerAxis(axis => Math.Clamp(measured[axis], _rig.Limits[axis].Min, _rig.Limits[axis].Max)));
        Array.ForEach(axes, axis => new AxisSweeper(axis, Supervisor, _rig, _control).Creep(0));
    }

    private void Level()
    {
        if (PoseMemory.Load(PosePath) is { } saved && !saved.Pose.IsLevel())
        {
            _person.Tell($"warning: The table was last left at {saved.Pose.Describe()}. A whole turn looks level, so look at the cables.", Supervisor);
        }

        _person.Tell($"Level the table with a spirit level, cables unwound{(_rig.Limits.HasSled ? " and the sled at its zero" : "")}. To nudge it, type an axis and an amount, such as `pitch -2.5`.", Supervisor);
        while (Ask("Nudge, or Enter once it is level:") is { Length: > 0 } answer && !Dialogue.IsYes(answer))
        {
            var words = answer.ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);
            if (words is [var name, var number]
                && _rig.Limits.Fitted.ToArray().Where(axis => axis.Name() == name).ToList() is [var axis]
                && double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var amount) && Math.Abs(amount) <= LargestNudge[axis])
            {
                Nudge(axis, amount);
            }
            else
            {
                _person.Tell($"Type pitch or roll and at most {LargestNudge.PitchDeg} degrees{(_rig.Limits.HasSled ? $", or sled and at most {LargestNudge.SledM} metres" : "")}. Ctrl+C gives up.", Supervisor);
            }
        }
    }

    /// <summary>The travel counts from level, which is not known yet, so only the size of a nudge is bounded.</summary>
    private void Nudge(Axis axis, double amount)
    {
        AxisLimits Free(Axis each) => _rig.Limits[each] with { Min = -LargestNudge[each], Max = LargestNudge[each] };
        var rig = _rig with { Limits = new RigLimits(Free(Axis.Pitch), Free(Axis.Roll), _rig.Limits.HasSled ? Free(Axis.Sled) : null) };
        new AxisSweeper(axis, Supervisor = Supervise(rig), rig, _control).Creep(amount);
        Supervisor = Supervise(_rig);
    }

    private AxisCalibration Calibrate(Axis axis)
    {
        var (sweeper, probe) = TryProbe(axis) ?? ProbeReversed(axis);
        var gauged = _servos is null
            ? (Scale: 1, Error: 0)
            : new ServoGauge(axis, sweeper, _servos, _rig.Limits[axis], Ask).Measure();
        probe = probe with { Distance = probe.Distance * gauged.Scale };
        _person.Tell($"Sweeping {axis.Name()} both ways. Ctrl+C stops it.", Supervisor);
        var sweep = sweeper.Sweep(probe);
        var fit = Supervisor.While(() => new SweepFit(axis, sweep, _rig.Safety.FollowingError[axis]));
        var (sensor, unit) = (Supervisor.While(fit.Calibrate), axis.Unit());
        sensor =
            sensor with { Residual = Math.Round(sensor.Residual!.Value + gauged.Error, axis == Axis.Sled ? 6 : 3) };
        _person.Tell(
            $"{axis.Name()}: zero {sensor.ZeroCount}, direction {sensor.Direction}, {sensor.UnitsPerCount:G4} {unit} a count, {(sensor.Wraps ? $"wraps every {sensor.LapDeg(sweep.Bits):G4} {unit}" : "does not wrap")}, "
            + $"corrected by up to {sensor.Linearity.Max(Math.Abs):G2} {unit}, backlash {fit.Backlash(sensor):0.0###} {unit}, residual {sensor.Residual} {unit}",
            Supervisor);
        return sensor;
    }

    private (AxisSweeper, Probe) ProbeReversed(Axis axis)
    {
        if (_servos is null)
        {
            _reversed.SymmetricExceptWith([axis]);
        }
        else
        {
            _servos.Rescale(axis, -1);
        }

        _person.Tell($"Trying the {axis.Name()} motor the other way round.", Supervisor);
        return TryProbe(axis) ?? throw new DeviceException(
            $"The {axis.Name()} axis moved rightly neither way. "
                + "Check that its drive is powered and wired to its own output, "
            + $"and {(_servos is null ? "the steps per unit" : "its pulse_us and travel")}.");
    }

    /// <summary>Null if the operator saw the wrong move.</summary>
    private (AxisSweeper, Probe)? TryProbe(Axis axis)
    {
        var sweeper = new AxisSweeper(axis, Supervisor = Supervise(_rig), _rig, _control);
        var (distance, level) = (sweeper.ProbeDistance, sweeper.Rest());
        sweeper.Creep(distance);
        var moved = sweeper.Rest();
        string answer;
        do
        {
            // Enter alone must neither reverse a motor nor vouch for one.
            answer = Ask($"Did the table {Way(axis, distance)}? [y/n]").ToLowerInvariant();
        }
        while (!Dialogue.IsYes(answer) && answer is not ("n" or "no"));

        sweeper.Creep(0);
        var probe = new Probe(distance, level[(int)axis], moved[(int)axis], sweeper.Rest()[(int)axis]);
        return !Dialogue.IsYes(answer) ? null
            : Math.Abs(probe.Counts(sweeper.Trace)) >= 2 ? (sweeper, probe)
            : throw Unmoved(axis, level, moved);
    }

    private DeviceException Unmoved(Axis axis, RestingCounts[] before, RestingCounts[] after)
    {
        double Counts(Axis other) =>
            Math.IEEERemainder(after[(int)other].Mean - before[(int)other].Mean, 1 << _bench.Encoder.Bits);

        var others = _rig.Limits.Fitted.ToArray().Where(other => Math.Abs(Counts(other)) >= 3).ToList();
        return new DeviceException($"The {axis.Name()} encoder did not see the move: it reads {after[(int)axis].Mean:F0}. " + (others is [var seen, ..]
            ? $"The {seen.Name()} encoder did, so swap their channels in the rig file."
            : "Check its channel, wiring and coupling, and mount it so that level is near the middle of its range."));
    }
}
