using Rig.Data.Common;
using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Drivers.External;
using Rig.Drivers.Grbl;
using Rig.Engine.Benches;
using Rig.Engine.Live;
using Rig.Engine.Looping;
using Rig.Engine.Operating;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Engine.Setup.Calibrating;

/// <summary>Calibrates a table that Rig moves. Its results rest on nothing that an earlier calibration found.</summary>
internal sealed class Calibrator : ICalibrator
{
    /// <summary>How far a probe must move its own sensor, and another's for the channels to seem swapped.</summary>
    private const double SeenCounts = 2, SwappedCounts = 3;

    private static readonly Pose LargestNudge = Pose.Uniform(30, 0.05);

    private readonly Bench _bench;
    private readonly RigFile _rig;
    private readonly Dialogue _person;
    private readonly Axis[] _axes;
    private readonly SortedSet<Axis> _reversed;
    private readonly Dictionary<Axis, AxisCalibration> _sensors = [];
    private readonly IServoTable? _servos;
    private PoseMemory? _memory;

    public Calibrator(Bench bench, RigFile rig, IOperator person, RunControl control)
    {
        _bench = bench;
        _rig = rig;
        _axes = [.. rig.Limits.Fitted];
        _reversed = [.. rig.Table!.Reversed];
        _servos = bench.RealTable as IServoTable;

        // Engaging servos can move them, so that waits until the animal is known to be off.
        var first = _servos is null ? Supervise(rig) : new Supervisor(BenchWith(new ExternalTable()), rig, Pose.Level);
        Loop = new RigLoop(first, rig, control, new LiveFeed());
        _person = Loop.Talk(person);
    }

    public RigLoop Loop { get; }

    private string PosePath => PoseMemory.PathFor(_rig, _rig.Table!);

    private EncoderCalibration SoFar => EncoderCalibration.Of(_sensors.GetValueOrDefault);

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
        foreach (var axis in _axes)
        {
            _sensors[axis] = Calibrate(axis);
        }

        return new Calibrated(SoFar, [.. _reversed])
        {
            ServoTravel = _servos is null
                ? []
                : _axes.ToDictionary(axis => axis, axis => ServoGauge.Travel(_servos, axis)),
        };
    }

    public void Dispose() => _memory?.Dispose();

    private static string DescribeMove(Axis axis, double distance) => axis switch
    {
        Axis.Pitch => $"tilt nose {(distance > 0 ? "DOWN" : "UP")} by about {Math.Abs(distance):G2}°",
        Axis.Roll => $"tilt {(distance > 0 ? "LEFT" : "RIGHT")} ear down by about {Math.Abs(distance):G2}°",
        Axis.Yaw => $"turn nose {(distance > 0 ? "LEFT" : "RIGHT")} by about {Math.Abs(distance):G2}°",
        _ => $"slide to the animal's {(distance > 0 ? "LEFT" : "RIGHT")} by about {Math.Abs(distance) * 100:G2} cm",
    };

    /// <summary>Takes the table's present place for level, unless told where it is.</summary>
    private Supervisor Supervise(RigFile rig, Pose start = default) =>
        new(BenchWith(new ReversedTable(_bench.RealTable!, _reversed)), rig, start, _memory);

    private AxisSweeper SweeperFromHere(Axis axis, RigFile rig)
    {
        Loop.Supervisor = Supervise(rig);
        return new AxisSweeper(axis, Loop, rig);
    }

    private Bench BenchWith(ITable table) => _bench with { Table = table, Calibration = SoFar, VirtualDevices = null };

    private string Ask(string question) => _person.Ask(question)
        ?? throw (Loop.MustStop
            ? new OperationCanceledException()
            : new BadInputException("Calibration needs answers, and its input has ended. Run it from a terminal."));

    /// <summary>Only an earlier calibration can say which first pulse will not make the servos jump.</summary>
    private void StartServos()
    {
        if (_axes.Any(axis => _bench.Calibration[axis] is null))
        {
            Ask(
                "The servos will JUMP to the middle, since Rig cannot yet tell where they are. "
                + "Keep clear, and press Enter:");
        }

        var measured = StartPose.Read(_bench).Near(Pose.Level);
        Loop.Supervisor = Supervise(
            _rig, Pose.Of(axis => Math.Clamp(measured[axis], _rig.Limits[axis].Min, _rig.Limits[axis].Max)));
        Array.ForEach(_axes, axis => new AxisSweeper(axis, Loop, _rig).Creep(0));
    }

    private void Level()
    {
        if (PoseMemory.Load(PosePath) is { } saved && !saved.Pose.IsLevel())
        {
            _person.Tell(
                $"warning: The table was last left at {saved.Pose.Describe(_rig.Limits.Axes)}. "
                + "A whole turn looks level, so look at the cables.");
        }

        var zeros = (_rig.Limits.Axes - AxisSet.Gimbal).Select(axis => $" and the {axis.Name()} at its zero");
        var example = $"{_axes[0].Name()} {(_axes[0].Turns() ? -2.5 : -0.01)}";
        _person.Tell(
            $"Level the table with a spirit level, cables unwound{string.Concat(zeros)}. "
            + $"To nudge it, type an axis and an amount, such as `{example}`.");
        while (Ask("Nudge, or Enter once it is level:") is { Length: > 0 } answer && !Dialogue.IsYes(answer))
        {
            if (ReadNudge(answer) is var (axis, amount))
            {
                Nudge(axis, amount);
            }
            else
            {
                var ways = _axes.GroupBy(axis => axis.Turns()).Select(alike =>
                    $"{string.Join(" or ", AxisSet.Of(alike).Names)} and at most {LargestNudge[alike.First()]} "
                    + (alike.Key ? "degrees" : "metres"));
                _person.Tell($"Type {string.Join(", or ", ways)}. Ctrl+C gives up.");
            }
        }
    }

    private (Axis Axis, double Amount)? ReadNudge(string answer) =>
        answer.ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries) is [var name, var number]
        && Array.FindAll(_axes, axis => axis.Name() == name) is [var named]
        && TypedNumber.Read(number) is { } amount
        && Math.Abs(amount) <= LargestNudge[named]
            ? (named, amount)
            : null;

    /// <summary>The travel counts from level, which is not known yet, so only the size of a nudge is bounded.</summary>
    private void Nudge(Axis axis, double amount)
    {
        AxisLimits Free(Axis each) => _rig.Limits[each] with { Min = -LargestNudge[each], Max = LargestNudge[each] };
        SweeperFromHere(axis, _rig with { Limits = _rig.Limits.With(Free) }).Creep(amount);
        Loop.Supervisor = Supervise(_rig);
    }

    private AxisCalibration Calibrate(Axis axis)
    {
        var (sweeper, probe) = TryProbe(axis) ?? ProbeReversed(axis);
        var gauged = _servos is null
            ? (Scale: 1, Error: 0)
            : new ServoGauge(axis, sweeper, _servos, _rig.Limits[axis], Ask).Measure();
        probe = probe with { Distance = probe.Distance * gauged.Scale };
        _person.Tell($"Sweeping {axis.Name()} both ways. Ctrl+C stops it.");
        var sweep = sweeper.Sweep(probe);
        var tolerance = _rig.Safety.FollowingError[axis];
        var fit = Loop.While(() => new SweepFit(axis, sweep, tolerance, ScaleRemedy(axis)));
        var sensor = Loop.While(fit.Calibrate);
        var residual = Math.Round(sensor.Residual!.Value + gauged.Error, SensorFits.Decimals(axis));
        var unit = axis.Unit();
        var wrap = sensor.Wraps ? $"wraps every {sensor.LapDeg(sweep.Bits):G4} {unit}" : "does not wrap";
        _person.Tell(
            $"{axis.Name()}: zero {sensor.ZeroCount}, direction {sensor.Direction}, "
            + $"{sensor.UnitsPerCount:G4} {unit} a count, {wrap}, "
            + $"corrected by up to {sensor.Linearity.Max(Math.Abs):G2} {unit}, "
            + $"backlash {fit.Backlash(sensor):0.0###} {unit}, residual {residual} {unit}");
        return sensor with { Residual = residual };
    }

    private string ScaleRemedy(Axis axis) => _servos is null
        ? $"Correct ${GrblSettings.FirstSteps + _rig.Limits.Axes.SlotOf(axis)}, the controller's steps per degree"
        : "Measure the servo's angles more closely";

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

        _person.Tell($"Trying the {axis.Name()} motor the other way round.");
        var scale = _servos is null ? "the steps per unit" : "its pulse_us and travel";
        return TryProbe(axis) ?? throw new DeviceException(
            $"The {axis.Name()} axis moved rightly neither way. "
            + $"Check that its drive is powered and wired to its own output, and {scale}.");
    }

    /// <summary>Null if the operator saw the wrong move.</summary>
    private (AxisSweeper, Probe)? TryProbe(Axis axis)
    {
        var sweeper = SweeperFromHere(axis, _rig);
        var distance = sweeper.ProbeDistance;
        var level = sweeper.Rest();
        sweeper.Creep(distance);
        var moved = sweeper.Rest();
        string answer;
        do
        {
            // Enter alone must neither reverse a motor nor vouch for one.
            answer = Ask($"Did the table {DescribeMove(axis, distance)}? [y/n]").ToLowerInvariant();
        }
        while (!Dialogue.IsYes(answer) && answer is not ("n" or "no"));

        sweeper.Creep(0);
        var probe = new Probe(distance, level[(int)axis], moved[(int)axis], sweeper.Rest()[(int)axis]);
        return !Dialogue.IsYes(answer) ? null
            : Math.Abs(probe.Counts(sweeper.Trace)) >= SeenCounts ? (sweeper, probe)
            : throw Unmoved(axis, level, moved);
    }

    private DeviceException Unmoved(Axis axis, RestingCounts[] before, RestingCounts[] after)
    {
        double Counts(Axis other) =>
            Math.IEEERemainder(after[(int)other].Mean - before[(int)other].Mean, 1 << _bench.Encoder.Bits);

        var wayOut = Array.FindAll(_axes, other => Math.Abs(Counts(other)) >= SwappedCounts) is [var seen, ..]
            ? $"The {seen.Name()} encoder did, so swap their channels in the rig file."
            : "Check its channel, wiring and coupling, and mount it so that level is near the middle of its range.";
        return new DeviceException(
            $"The {axis.Name()} encoder did not see the move: it reads {after[(int)axis].Mean:F0}. {wayOut}");
    }
}
