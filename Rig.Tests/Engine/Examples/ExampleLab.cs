using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Rig.Controller.Commands;
using Rig.Controller.Terminal;
using Rig.Drivers.Devices;
using Rig.Drivers.Gpio;
using Rig.Drivers.Harp;
using Rig.Drivers.Pwm;
using Rig.Engine.Benches;
using Rig.Engine.Rigs;
using Rig.Engine.Yaml;
using Rig.Models.Geometry;
using Rig.Simulation;
using Rig.Simulation.Devices;
using Rig.Simulation.Emulation;
using Rig.Simulation.Harp;
using Rig.Tests.Drivers.Gpio;
using Rig.Tests.Drivers.Pwm;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Examples;

/// <summary>
/// An example rig file as it is shipped, in virtual time, with a person who answers its questions. Everything above the
/// serial bytes, SPI transfers, I²C registers and GPIO events is the real code.
/// </summary>
internal sealed partial class ExampleLab : IDisposable
{
    private const double HandDegPerS = 120;

    private readonly ScratchFolder _scratch = new();
    private readonly Random _noise;
    private readonly AxisSet _axes;
    private readonly int _lapCounts;
    private readonly FakeSpiHost _spi;
    private readonly Queue<double> _places = new();
    private FakeGpioLine? _spikeLine;
    private Axis _turning;
    private Pose _hand;
    private int _runs;

    /// <param name="edit">Changes the example's text, before the emulated rig is built to match it.</param>
    public ExampleLab(string example, int seed = 1, HarpEmulator? board = null, Func<string, string>? edit = null)
    {
        var text = BuiltIns.Rigs.Get(example).Text;
        File.WriteAllText(RigPath, (edit?.Invoke(text) ?? text)
            .Replace("driver: grbl,", "driver: grbl, pose_file: pose.json,")
            .Replace("driver: pwm", "driver: pwm\n  pose_file: pose.json")

            // In virtual time Rig stands still while the person turns the table, and must not give up meanwhile.
            .Replace("table: {driver: external}", "safety: {give_up: 10}\ntable: {driver: external}"));
        var rig = RigReader.Load(RigPath);
        var isBehavior = example == "harp-behavior";
        _axes = rig.Limits.Axes;
        _noise = new Random(seed);
        _lapCounts = isBehavior ? BehaviorBuild.CountAt5V + 1 : 1024;
        Rig = new EmulatedRig(
            rig.Virtual with { Servo = new ServoSettings(StaticErrorDeg: 0) },
            seed,
            board ?? new HarpEmulator(isBehavior ? HarpProfile.Behavior : HarpProfile.Uno));
        Rig.Sensors = sample => _axes.Aggregate(sample, (read, axis) => read.With(axis, Count(_axes.SlotOf(axis))));
        Rig.Fired += timeUs => _spikeLine?.Rise(timeUs);
        Clock.Stepped += Rig.Step;
        Table = new Cable("table", Rig.Controller, Clock);
        Board = new Cable("board", Rig.Board, Clock);
        Button = new FakeGpioLine(Clock);
        Pwm = new FakePwmBuses(Clock) { OscillatorMHz = 26.1 };
        _spi = new FakeSpiHost(Clock, Count);
        Rig.Linkage = rig.Table!.Driver switch
        {
            "pwm" => _ => _axes.Index().Aggregate(Pose.Level, (pose, servo) =>
                pose.With(servo.Item, Servos[servo.Index].Step(Clock.NowUs, Pwm.WidthUs(servo.Index)))),
            "external" => _ => _hand = Hand(Microseconds.ToSeconds(Clock.NowUs)),
            _ => motors => motors,
        };
    }

    public VirtualClock Clock { get; } = new();

    public EmulatedRig Rig { get; }

    public Cable Table { get; }

    public Cable Board { get; }

    public FakeGpioLine Button { get; }

    public FakePwmBuses Pwm { get; }

    public HobbyServo[] Servos { get; } = [new(0.099, 4), new(-0.088, -3)];

    /// <summary>Where an external table is at each time.</summary>
    public Func<double, Pose> Hand { get; set; } = _ => Pose.Level;

    /// <summary>Where the sensors stand in their laps when the table is level.</summary>
    public double[] ZeroTurns { get; } = [0.62, 0.41, 0.55];

    /// <summary>How many times the sensors go round in one turn.</summary>
    public int Gearing { get; init; } = 1;

    /// <summary>Changes the person's answer to a question, or leaves it.</summary>
    public Func<string, string, string> Slip { get; set; } = (_, answer) => answer;

    public string RigPath => _scratch.PathOf("rig.yaml");

    public string LastRun => _scratch.PathOf($"run{_runs}");

    public Computer Computer =>
        new(Clock, serial => (serial.Port.Contains("GRBL") ? Table : Board).Open(), _ => new GpioStopButton(Button))
        {
            FakeBus = name => name switch
            {
                "/dev/spidev0.0" => _spi,
                "header line 17" => _spikeLine = new FakeGpioLine(Clock),
                "/dev/i2c-1 at 0x40" or "/sys/class/pwm/pwmchip0" => Pwm,
                _ => throw new DeviceException($"Nothing is wired to {name}."),
            },
        };

    public void EditRig(string old, string replacement)
    {
        var text = File.ReadAllText(RigPath);
        Assert.Contains(old, text);
        File.WriteAllText(RigPath, text.Replace(old, replacement));
    }

    /// <summary>From now on an external table follows this path, whose time starts at 0.</summary>
    public void Turn(Func<double, Pose> path)
    {
        var startS = Microseconds.ToSeconds(Clock.NowUs);
        Hand = timeS => path(timeS - startS);
    }

    public void Wait(double seconds) => Clock.SleepUntil(Clock.NowUs + Microseconds.FromSeconds(seconds));

    public CliResult Calibrate() => Command(present: true, ["calibrate"]);

    /// <param name="protocol">A built-in's name, or a list of steps.</param>
    public CliResult Run(string protocol, params string[] flags)
    {
        _runs++;
        var path = protocol.StartsWith('[')
            ? _scratch.Write($"protocol{_runs}.yaml", $"name: test\nsteps: {protocol}\n")
            : protocol;
        return Command(["run", path, "--out", LastRun, "--json", .. flags]);
    }

    public CliResult Command(params string[] args) => Command(present: false, args);

    public void Dispose() => _scratch.Dispose();

    [GeneratedRegex(@"(tilt nose|turn nose|tilt \w+ ear) (DOWN|UP|LEFT|RIGHT|down)")]
    private static partial Regex ProbeQuestion();

    [GeneratedRegex(@"to about (-?\d+)°")]
    private static partial Regex WantedPlace();

    private static string Typed(double value) => value.ToString("0.0", CultureInfo.InvariantCulture);

    private CliResult Command(bool present, string[] args)
    {
        using StringWriter output = new(), error = new();
        using var input = new Person(error.GetStringBuilder(), question => Slip(question, Answer(question)));
        var shell = new Shell(input, output, TextWriter.Synchronized(error), present)
        {
            Computer = Computer,
            ReadKey = () => null,
        };
        var exitCode = CommandLine.Run([.. args, "--rig", RigPath], shell);
        return new CliResult(exitCode, output.ToString(), error.ToString());
    }

    /// <summary>A sensor 1% off linear that wraps at 5 V, with a count of noise.</summary>
    private int Count(int channel)
    {
        if (channel > 2 || !_axes.Contains(_axes.InSlot(channel)))
        {
            return _lapCounts - 1;
        }

        var turns = Gearing * Rig.TruePose[_axes.InSlot(channel)] / 360;
        var count =
            _lapCounts * (ZeroTurns[channel] + turns + 0.01 * double.SinPi(2 * turns)) + 2 * _noise.NextDouble() - 1;
        return ((int)Math.Round(count) % _lapCounts + _lapCounts) % _lapCounts;
    }

    /// <summary>The person looks at the true pose, through an inclinometer that reads tenths of a degree.</summary>
    private string Answer(string question)
    {
        Wait(0.05);
        var pose = Rig.TruePose;
        if (ProbeQuestion().Match(question) is { Success: true } probe)
        {
            var seenDeg = probe.Groups[1].Value switch
            {
                "tilt nose" => pose.PitchDeg,
                "turn nose" => pose.YawDeg,
                _ => pose.RollDeg,
            };
            return seenDeg > 0 == (probe.Value.Contains("DOWN") || probe.Value.Contains("LEFT")) ? "y" : "n";
        }

        var axis = _axes.FirstOrDefault(named => question.Contains(named.Name()));
        return question switch
        {
            _ when question.Contains("animal OFF") => "y",
            _ when question.Contains("Nudge") => Nudge(pose),
            _ when question.Contains("Measure it") => Typed(pose[axis]),
            _ when question.StartsWith("Set", StringComparison.Ordinal) => BeginDial(axis),
            _ when WantedPlace().Match(question) is { Success: true } wanted =>
                Typed(SetByHand(double.Parse(wanted.Groups[1].Value, CultureInfo.InvariantCulture))),
            _ when question.StartsWith("Where", StringComparison.Ordinal) => _places.TryDequeue(out var place)
                ? Typed(SetByHand(place))
                : "",
            _ => "",
        };
    }

    /// <summary>It is level enough within half of a PCA9685's step. A servo may be mounted either way round.</summary>
    private string Nudge(Pose pose)
    {
        var rollSign = RigReader.Load(RigPath).Table is PwmSection { Options.Roll.AtMinPulse: < 0 } ? 1 : -1;
        return Math.Abs(pose.PitchDeg) > 0.3 ? $"pitch {Typed(-0.8 * pose.PitchDeg)}"
            : Math.Abs(pose.RollDeg) > 0.3 ? $"roll {Typed(0.8 * rollSign * pose.RollDeg)}"
            : Math.Abs(pose.YawDeg) > 0.3 ? $"yaw {Typed(-0.8 * pose.YawDeg)}"
            : "";
    }

    private string BeginDial(Axis axis)
    {
        SetByHand(0);
        _turning = axis;
        foreach (var place in new[] { 45, 90, 135, 180, -180, -135, -90, -45 })
        {
            _places.Enqueue(place);
        }

        return "";
    }

    private double SetByHand(double place)
    {
        var (from, to) = (_hand, Pose.Level.With(_turning, place));
        var durationS = Math.Abs(place - from[_turning]) / HandDegPerS + 0.01;
        Turn(timeS => Pose.Lerp(from, to, Math.Min(timeS / durationS, 1)));
        Wait(durationS + 0.1);
        return place;
    }

    /// <summary>Answers the last line that was written to the terminal.</summary>
    private sealed class Person(StringBuilder screen, Func<string, string> answer) : TextReader
    {
        private int _answers;

        public override string? ReadLine()
        {
            var typed = ++_answers > 100 ? null : answer(screen.ToString().TrimEnd().Split('\n')[^1]);
            screen.AppendLine(typed);
            return typed;
        }
    }
}
