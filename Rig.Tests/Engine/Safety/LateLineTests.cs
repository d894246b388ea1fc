using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Models.Geometry;
using Rig.Tests.Engine.Benches;
using static Rig.Tests.Engine.Safety.StallCues;

namespace Rig.Tests.Engine.Safety;

/// <summary>Lines that reach the table late, or over a slow link.</summary>
public sealed class LateLineTests
{
    [Fact]
    public void Lines_that_come_after_a_fault_do_not_stir_a_table_that_has_no_hold_wire()
    {
        for (var atS = 0.45; atS < 0.7; atS += 0.025)
        {
            using var lab = new Lab($"{{{Unit}, safety: {{give_up: 1}}}}");
            lab.Rig.HasHoldWire = false;
            At(lab, atS, () => Stall(lab, "table", 5));

            Assert.Equal("no_reply", lab.Record($"[{{hold: {{seconds: 0.5}}}}, {OutAndBack[1..]}").Ending.Cause);
            var stood = lab.Rig.Controller.Pose;
            lab.Wait(5);

            Assert.Equal(stood, lab.Rig.Controller.Pose);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    [InlineData(16)]
    [InlineData(25)]
    [InlineData(50)]
    public void A_slow_link_does_not_slow_the_table(int latencyMs)
    {
        using var lab = new Lab(Unit);
        lab.Table.LatencyUs = latencyMs * Microseconds.PerMs;
        var movingS = 0.0;
        lab.Rig.Moved += (_, _) => movingS += lab.Rig.Controller.IsMoving ? 0.001 : 0;

        var run = lab.Record(
            "[{hold: {seconds: 0.5}}, {sine: {roll: 2, hz: 1, cycles: 4}}, {move: {pitch: 20, speed: 25}}]");

        Assert.Equal(RunStatus.Completed, run.Ending.Status);
        Assert.Equal(run.View.Heading.DurationS - 0.5, movingS, 0.1);
    }

    [Theory]
    [InlineData("$22=1", false)]
    [InlineData("$22=0", true)]
    public void Only_a_controller_that_starts_locked_ignores_a_line_that_crosses_its_reset(string setting, bool moves)
    {
        using var lab = new Lab(Unit);
        lab.Rig.Controller.Configure(setting);
        var resetAt = Pose.Level;
        At(lab, 0.5, () => Stall(lab, "table", 0.15));
        At(lab, 0.55, () =>
        {
            lab.Rig.Controller.HardwareReset();
            resetAt = lab.Rig.Controller.Pose;
        });

        Assert.Equal(RunStatus.Faulted, lab.Record(OutAndBack).Ending.Status);
        Assert.Equal(moves, lab.Rig.Controller.Pose != resetAt);
    }
}
