using Rig.Drivers.Devices;
using Rig.Engine.Benches;
using Rig.Engine.Live;
using Rig.Engine.Looping;
using Rig.Engine.Operating;
using Rig.Engine.Rigs;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Examples;

/// <summary>Servos whose power is cut by the emergency stop, while their pulses could go on.</summary>
public sealed class ServoPowerTests : IDisposable
{
    private const string Tilt = "[{move: {pitch: 30, speed: 25}}, {hold: {seconds: 2}}]";

    private readonly ExampleLab _lab = new("pwm-servos");
    private double _fastestDegPerS;

    public void Dispose() => _lab.Dispose();

    [Theory]
    [InlineData("board: pca9685")]
    [InlineData("board: pi")]
    public void A_table_that_sags_in_a_run_has_its_pulses_cut_and_does_not_leap_back(string board)
    {
        _lab.EditRig("  bus: 1\n  address: 0x40\n", "");
        _lab.EditRig("board: pca9685", board);
        SetUp(sagDegPerS: 20);
        _lab.Clock.Stepped += _ => _lab.Servos[0].IsPowered &= _lab.Rig.TruePose.PitchDeg < 20;

        var run = _lab.Run(Tilt, "--yes");
        _lab.Wait(3);
        _lab.Servos[0].IsPowered = true;
        _lab.Wait(1);

        Assert.InRange(_fastestDegPerS, 0, 35);
        Assert.Equal(3, run.ExitCode);
        Assert.Matches("pulses are cut.*release the emergency stop.*park", run.Error);
        Assert.Null(_lab.Pwm.WidthUs(1));
        AssertParksGently();
    }

    [Fact]
    public void An_open_rig_cuts_the_pulses_after_another_fault_and_then_levels_from_where_the_table_hangs()
    {
        SetUp(sagDegPerS: 20);
        var (rig, feed) = (RigReader.Load(_lab.RigPath), new LiveFeed());
        using var open =
            new OpenRig(rig, () => BenchOpener.Open(rig, 1, _lab.Computer), null, feed, new RunControl(), feed);
        void Listen(int seconds) => Enumerable.Range(0, 100 * seconds).ToList().ForEach(_ => open.Loop.Tick());

        open.Loop.Supervisor.Trip(new DeviceFault("disk_error", "The disk is full."));
        _lab.Servos[0].IsPowered = false;
        Listen(3);
        _lab.Servos[0].IsPowered = true;
        Listen(1);
        Assert.Matches("disk is full.*pulses are cut", open.Loop.Supervisor.Fault!.Message);

        open.Recover();

        Assert.True(Levelling.Return(open.Loop));
        Assert.Equal(0, _lab.Rig.TruePose.PitchDeg, 1.0);
        Assert.InRange(_fastestDegPerS, 0, 35);
    }

    [Fact]
    public void After_Rig_has_ended_relax_cuts_the_pulses()
    {
        SetUp(sagDegPerS: 20);
        _lab.Run(Tilt, "--yes").AssertDone();
        _lab.Servos[0].IsPowered = false;
        _lab.Wait(4);

        Assert.Equal(2, _lab.Command("relax").ExitCode);
        Assert.NotNull(_lab.Pwm.WidthUs(0));
        _lab.Command("relax", "--yes").AssertDone();
        _lab.Servos[0].IsPowered = true;
        _lab.Wait(1);

        AssertParksGently();
    }

    [Theory]
    [InlineData("line: 17", "line: 2", true)]
    [InlineData("line: 17}", "line: [17", true)]
    [InlineData("axes:", "axis:", true)]
    [InlineData("hz: 50", "hz: 5", true)]
    [InlineData("[500, 2500]", "[0.5, 2.5]", true)]
    [InlineData("address:", "adress:", false)]
    [InlineData("  roll: {channel: 1, pulse_us", "roll: {channel: 1, pulse_us", false)]
    public void Relax_refuses_only_rig_file_errors_that_could_hide_a_servo(string right, string wrong, bool cuts)
    {
        SetUp(sagDegPerS: 0);
        _lab.Run("[{move: {pitch: 5}}]", "--yes").AssertDone();
        _lab.EditRig(right, wrong);

        Assert.Equal(cuts ? 0 : 2, _lab.Command("relax", "--yes").ExitCode);
        Assert.Equal((cuts, cuts), (_lab.Pwm.WidthUs(0) is null, _lab.Pwm.WidthUs(1) is null));
    }

    [Fact]
    public void A_PCA9685_that_resets_at_rest_is_a_fault_and_the_next_command_sets_it_up_again()
    {
        SetUp(sagDegPerS: 0);
        var resetUs = _lab.Clock.NowUs + 2_500_000;
        _lab.Clock.Stepped += nowUs =>
        {
            if (nowUs == resetUs)
            {
                _lab.Pwm.BrownOut();
            }
        };

        var run = _lab.Run(Tilt, "--yes");

        Assert.Equal((3, "device_reset"), (run.ExitCode, (string?)RunFiles.Manifest(_lab.LastRun)["cause"]));
        Assert.Contains("PCA9685", run.Error);
        AssertParksGently();
    }

    private void SetUp(double sagDegPerS)
    {
        _lab.Calibrate().AssertDone();
        _lab.Servos[0].SagDegPerS = sagDegPerS;
        var earlierDeg = _lab.Servos[0].AngleDeg;
        _lab.Clock.Stepped += nowUs =>
        {
            if (nowUs % 100_000 == 0)
            {
                _fastestDegPerS = Math.Max(_fastestDegPerS, 10 * Math.Abs(_lab.Servos[0].AngleDeg - earlierDeg));
                earlierDeg = _lab.Servos[0].AngleDeg;
            }
        };
    }

    private void AssertParksGently()
    {
        Assert.InRange(Math.Abs(_lab.Rig.TruePose.PitchDeg), 25, 44);
        _lab.Command("park", "--yes", "--at", "0,0").AssertDone();
        Assert.Equal(0, _lab.Rig.TruePose.PitchDeg, 1.0);
        Assert.InRange(_fastestDegPerS, 0, 35);
    }
}
