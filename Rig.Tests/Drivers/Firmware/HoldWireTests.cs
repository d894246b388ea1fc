using Rig.Drivers.Calibration;
using Rig.Drivers.Grbl;
using Rig.Engine.Benches;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Simulation.Grbl;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Drivers.Firmware;

/// <summary>The compiled firmware holds the table when the computer dies, or asks it to.</summary>
public class HoldWireTests(FirmwareBuild build, ITestOutputHelper output) : IClassFixture<FirmwareBuild>
{
    [Fact]
    public void The_table_is_held_750_ms_after_the_host_goes_quiet_until_the_next_session()
    {
        using var uno = build.PowerUp();
        var device = uno.Open();
        uno.Wait(800);
        uno.Run(device, 910);
        uno.Wait(745);
        Assert.False(uno.Hold);
        uno.Wait(10);
        Assert.True(uno.Hold);

        uno.Run(device, 20);
        Assert.Equal(("watchdog_tripped", true), (device.Fault?.Cause, uno.Hold));

        var next = uno.Open();
        uno.Run(next, 100);
        next.Dispose();
        uno.Wait(800);
        Assert.Equal((null, false), (next.Fault, uno.Hold));
    }

    [Fact]
    public void A_supervised_board_holds_the_table_after_200_ms_and_can_be_released_and_trip_again()
    {
        using var uno = build.PowerUp();
        using var device = uno.Open();
        device.Link.Supervise();
        for (var trip = 0; trip < 2; trip++)
        {
            device.HoldWire!.Release();
            uno.Run(device, 310);
            Assert.Equal((false, false), (uno.Hold, device.HoldWire.IsPulled));

            // The last feed was at the last poll, or at the one before.
            uno.Wait(186);
            Assert.False(uno.Hold);
            uno.Wait(16);
            Assert.True(uno.Hold);
            uno.Run(device, 100);
            Assert.Equal((null, true, true), (device.Fault, uno.Hold, device.HoldWire.IsPulled));
        }
    }

    [Fact]
    public void Hold_now_pulls_the_wire_within_a_millisecond_and_outlasts_the_session()
    {
        using var uno = build.PowerUp();
        var device = uno.Open();
        device.Link.Supervise();
        uno.Run(device, 50);
        device.HoldWire!.Pull();
        uno.Wait(1);
        Assert.True(uno.Hold);

        var got = uno.Run(device, 99);
        device.Dispose();
        uno.Wait(10);
        Assert.Equal((true, 0), (uno.Hold, got.Gaps.Count));
        Assert.InRange(got.Positions.Count, 50, 51);
    }

    [Theory]
    [InlineData("host dies")]
    [InlineData("table unplugged")]
    [InlineData("table mute")]
    public void With_the_real_firmware_on_the_hold_wire_a_table_at_25_deg_per_s_rests_within_12_degrees(string failure)
    {
        using var uno = build.PowerUp();
        var controller = new GrblEmulator(RigLimits.Default, Pose.Level);
        var cable = new Cable("table", controller, uno.Clock).Open();
        uno.Clock.Stepped += _ => controller.HoldPinLow = uno.Hold;
        var table = GrblTable.Open(cable, uno.Clock, RigLimits.Default);
        using var board = uno.Open();

        // With no calibration the monitor judges no pose, so the simulated ADC need not follow the table.
        var supervisor = new Supervisor(
            new Bench(uno.Clock, table, board, board, new EncoderCalibration(null, null)),
            RigReader.Load(null),
            Pose.Level);
        supervisor.Move(new MoveTrajectory(Pose.Level, new Pose(90, 0), new Pose(25, 25), RigLimits.Default));
        while (controller.Pose.PitchDeg < 8)
        {
            supervisor.Tick();
        }

        var (fromDeg, endUs) = (controller.Pose.PitchDeg, uno.Clock.NowUs + 800_000);
        cable.Link.Failure = failure == "table unplugged" ? "unplugged" : null;
        cable.Stall(failure == "table mute" ? 10 : 0);
        while (uno.Clock.NowUs < endUs && failure != "host dies")
        {
            supervisor.Tick();
        }

        uno.Clock.SleepUntil(endUs);
        output.WriteLine($"{failure}: ran on {controller.Pose.PitchDeg - fromDeg:F1}°");
        Assert.False(controller.IsMoving);
        Assert.InRange(controller.Pose.PitchDeg - fromDeg, 3, 12);
    }
}
