using Iot.Device.Pwm;
using Rig.Drivers.Devices;
using Rig.Drivers.Pwm;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Simulation;

namespace Rig.Tests.Drivers.Pwm;

public class PwmTableTests
{
    private static readonly RigLimits Limits = new(new(-60, 60, 25, 100), new(-60, 60, 40, 100));
    private static readonly PwmOptions Options = new(new(0, 500, 2500, -90, 90), new(1, 900, 2100, 60, -60));
    private static readonly double[] Hostile =
        [double.NaN, double.PositiveInfinity, double.NegativeInfinity, double.MaxValue, -1e9, 90.5, -60.9, -0.0,
            double.Epsilon];

    private readonly VirtualClock _clock = new();
    private readonly FakePwmBuses _buses;

    public PwmTableTests() => _buses = new FakePwmBuses(_clock);

    [Theory]
    [InlineData(PwmBoard.Pi, 0.1)]
    [InlineData(PwmBoard.Pca9685, 2.5)]
    public void The_first_pulse_is_for_the_measured_pose_and_the_last_is_kept(PwmBoard board, double toleranceUs)
    {
        var table = Open(Options with { Board = board });
        table.Poll();
        Assert.Empty(_buses.Pulses);

        table.Engage(new Pose(45, 30));
        Assert.Equal([0, 1], _buses.Pulses.Select(pulse => pulse.Channel));
        Assert.Equal(2000, _buses.WidthUs(0)!.Value, toleranceUs);
        Assert.Equal(1200, _buses.WidthUs(1)!.Value, toleranceUs);

        var move = Move(new Pose(45, 30), new Pose(-45, -10));
        table.Enqueue(move);
        Assert.Equal(move.DurationS, RunUntil(table, TableState.Idle), 0.02);
        table.Dispose();
        Assert.Null(table.Fault);
        Assert.Equal(1000, _buses.WidthUs(0)!.Value, toleranceUs);
        Assert.Equal(1600, _buses.WidthUs(1)!.Value, toleranceUs);
    }

    [Fact]
    public void No_input_gives_a_pulse_out_of_range_or_a_step_too_fast()
    {
        var pulses = 0;
        for (var seed = 0; seed < 1000; seed++)
        {
            var (random, clock) = (new Random(seed), new VirtualClock());
            var buses = new FakePwmBuses(clock);
            var options = Options with { Board = (PwmBoard)(seed % 2), Hz = random.Next(40, 334) };
            using var table = new PwmTable(options, clock, Limits, buses);
            for (var act = 0; act < 30; act++)
            {
                Abuse(table, clock, random);
            }

            pulses += buses.Pulses.Count;
            AssertSafe(buses, options, Axis.Pitch);
            AssertSafe(buses, options, Axis.Roll);
        }

        Assert.InRange(pulses, 20_000, int.MaxValue);
    }

    [Fact]
    public void A_stalled_host_delays_the_motion_and_a_pause_or_stop_ramps()
    {
        var table = Open(Options);
        table.Engage(Pose.Level);
        table.Enqueue(Move(Pose.Level, new Pose(60, 0)));
        RunUntil(table, () => table.Poll().Commanded.PitchDeg > 10);
        var before = table.Poll().Commanded.PitchDeg;
        _clock.SleepUntil(_clock.NowUs + 2_000_000);
        Assert.InRange(table.Poll().Commanded.PitchDeg - before, 0, 0.501);

        table.Pause();
        Assert.Equal(0.25, RunUntil(table, TableState.Paused), 0.02);
        table.Resume();
        RunUntil(table, () => table.Poll().Commanded.PitchDeg > 30);
        table.Stop();
        Assert.Equal(0.25, RunUntil(table, TableState.Idle), 0.02);
        Assert.Equal(33.2, table.Poll().Commanded.PitchDeg, 0.3);
        Assert.Null(table.Fault);
    }

    [Fact]
    public void A_pose_beyond_the_servo_gets_no_pulse_and_a_lost_bus_is_a_fault()
    {
        var beyond = Open(Options);
        beyond.Engage(new Pose(0, 70));
        Assert.Equal("motion_refused", beyond.Fault?.Cause);
        Assert.Empty(_buses.Pulses);

        var table = Open(Options with { Board = PwmBoard.Pca9685 });
        table.Engage(Pose.Level);
        table.Enqueue(Move(Pose.Level, new Pose(60, 0)));
        _buses.Unplugged = true;
        RunUntil(table, TableState.Idle);
        Assert.Equal("link_lost", table.Fault?.Cause);
        Assert.Contains(
            "No PCA9685 answers", Assert.Throws<DeviceException>(
                () => Open(Options with { Board = PwmBoard.Pca9685 })).Message);
    }

    [Theory]
    [InlineData(0, 1, 2, -90, 90, "200 to 2900 µs")]
    [InlineData(0, double.NaN, 2500, -90, 90, "200 to 2900 µs")]
    [InlineData(0, 500, 2500, double.NaN, 90, "two different ends")]
    [InlineData(0, 500, 2500, -45, 45, "reaches only -45 to 45")]
    [InlineData(1, 500, 2500, -90, 90, "shares channel 1")]
    [InlineData(2, 500, 2500, -90, 90, "only 0 to 1")]
    public void Settings_that_cannot_be_right_are_refused(
        int channel, double minUs, double maxUs, double from, double to, string expected)
    {
        var options = Options with { Pitch = new PwmServo(channel, minUs, maxUs, from, to) };
        Assert.Contains(expected, Assert.Throws<DeviceException>(() => Open(options)).Message);
    }

    /// <summary>
    /// If this fails, the binding has been mended, and the driver can leave the writing of widths to it.
    /// </summary>
    [Fact]
    public void The_bindings_own_write_passes_through_a_wild_width()
    {
        using var chip = new Pca9685(_buses.Chip(), 50);
        chip.SetDutyCycle(0, 256 / 4096.0);
        chip.SetDutyCycle(0, 255 / 4096.0);
        Assert.Contains(_buses.Pulses, pulse => pulse.WidthUs > 2490);
    }

    private static MoveTrajectory Move(Pose from, Pose to) => new(from, to, new Pose(25, 40), Limits);

    private static void Abuse(PwmTable table, VirtualClock clock, Random random)
    {
        double Number() => random.Next(12) == 0 ? Hostile[random.Next(Hostile.Length)] : 120 * random.NextDouble() - 60;

        var at = table.Poll().Commanded;
        Action[] acts =
        [
            () => table.Engage(new Pose(Number(), Number())),
            () => table.Enqueue(Move(at, new Pose(120 * random.NextDouble() - 60, 120 * random.NextDouble() - 60))),
            () => table.Enqueue(new Unchecked(at, new Pose(Number(), Number()), Number() / 60, Number())),
            table.Pause,
            table.Resume,
            table.Stop,
            () => clock.SleepUntil(clock.NowUs + random.Next(500_000)),
        ];
        var refusal = Record.Exception(acts[random.Next(acts.Length)]);
        Assert.True(refusal is null or ArgumentOutOfRangeException or InvalidOperationException);
        for (var polls = random.Next(30); polls > 0; polls--)
        {
            clock.SleepUntil(clock.NowUs + random.Next(15_000));
            table.Poll();
        }
    }

    private static void AssertSafe(FakePwmBuses buses, PwmOptions options, Axis axis)
    {
        var servo = options[axis]!;
        var pulses = buses.Pulses.FindAll(pulse => pulse.Channel == servo.Channel);
        var usPerDeg = (servo.MaxPulseUs - servo.MinPulseUs) / Math.Abs(servo.AtMaxPulse - servo.AtMinPulse);
        var usPerS = Limits[axis].MaxSpeed * usPerDeg;

        // A chip cannot step by less than one tick.
        var tickUs = options.Board == PwmBoard.Pi ? 0.101 : 1.03e6 / 4096 / options.Hz;
        Assert.All(pulses, pulse => Assert.InRange(pulse.WidthUs, servo.MinPulseUs, servo.MaxPulseUs));
        foreach (var (before, after) in pulses.Zip(pulses.Skip(1)))
        {
            var seconds = Math.Min(Microseconds.ToSeconds(after.TimeUs - before.TimeUs), 0.02);
            Assert.InRange(Math.Abs(after.WidthUs - before.WidthUs), 0, usPerS * seconds + tickUs);
        }
    }

    private PwmTable Open(PwmOptions options) => new(options, _clock, Limits, _buses);

    private double RunUntil(PwmTable table, TableState state) => RunUntil(table, () => table.Poll().State == state);

    private double RunUntil(PwmTable table, Func<bool> done)
    {
        var startUs = _clock.NowUs;
        do
        {
            _clock.SleepUntil(_clock.NowUs + 10_000);
            Assert.True(_clock.NowUs - startUs < 60_000_000, $"Still {table.Poll()}.");
        }
        while (!done());
        return Microseconds.ToSeconds(_clock.NowUs - startUs);
    }

    /// <summary>Motion that no limit check has seen: any speed, any length, and a leap halfway.</summary>
    private sealed class Unchecked(Pose from, Pose velocity, double durationS, double leapDeg) : Trajectory
    {
        public override double DurationS => durationS;

        public override Envelope Envelope => default;

        protected override MotionState Evaluate(double timeS) =>
            new(from + timeS * velocity + new Pose(timeS > durationS / 2 ? leapDeg : 0, 0), velocity, default);
    }
}
