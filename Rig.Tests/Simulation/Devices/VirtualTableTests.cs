using Rig.Drivers.Devices;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Simulation.Devices;

namespace Rig.Tests.Simulation.Devices;

public class VirtualTableTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_pause_at_any_moment_keeps_within_the_acceleration_limit_and_resumes_to_the_end(bool sine)
    {
        Trajectory motion = sine
            ? new SineTrajectory(Pose.Level, new Pose(5, -2), 0.7, 1)
            : new MoveTrajectory(Pose.Level, new Pose(40, 10), new Pose(25, 25), RigLimits.Default);
        for (var pauseMs = 50; pauseMs < 1000 * motion.DurationS - 300; pauseMs += 97)
        {
            using var table = new VirtualTable(RigLimits.Default);
            var pitch = new List<double> { 0, 0 };
            table.Enqueue(motion);
            Advance(table, pitch, pauseMs);
            table.Pause();
            Advance(table, pitch, 600);
            Assert.Equal(TableState.Paused, table.Poll().State);
            table.Resume();
            Advance(table, pitch, 6000);

            Assert.Equal(new TableStatus(TableState.Idle, motion.End, 0), table.Poll());

            // Over 10 ms, since a single step can straddle a corner of the path.
            Assert.InRange(
                Enumerable.Range(10, pitch.Count - 20)
                    .Max(i => Math.Abs(pitch[i - 10] - 2 * pitch[i] + pitch[i + 10])) / 1e-4, 50, 110);
        }
    }

    [Fact]
    public void A_stop_from_full_speed_takes_the_braking_distance_and_drops_the_queue()
    {
        using var table = new VirtualTable(RigLimits.Default);
        var pitch = new List<double>();
        table.Enqueue(new MoveTrajectory(Pose.Level, new Pose(300, 0), new Pose(25, 25), RigLimits.Default));
        Advance(table, pitch, 1000);
        table.Stop();
        Advance(table, pitch, 1000);

        Assert.Equal(25.0 * 25 / (2 * 100), pitch[^1] - pitch[999], 0.03);
        Assert.Equal(TableState.Idle, table.Poll().State);
    }

    private static void Advance(VirtualTable table, List<double> pitch, int steps)
    {
        for (var i = 0; i < steps; i++)
        {
            table.Step();
            pitch.Add(table.Motors.PitchDeg);
        }
    }
}
