using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Seeking;

namespace Rig.Tests.Models.Seeking;

public class HomingTrajectoryTests
{
    [Fact]
    public void From_any_state_the_way_home_is_smooth_keeps_to_its_envelope_and_ends_at_rest_at_level()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 300; trial++)
        {
            var (top, acceleration) = (Draw(2, 60), Draw(3, 300));
            var reachDeg = Math.Pow(10, random.Next(-2, 3));
            var velocity = new Pose(random.Next(-2, 3) * top.PitchDeg / 2, random.Next(-2, 3) * top.RollDeg / 2);
            var before = new MotionState(Draw(-reachDeg, reachDeg), velocity, default);

            var home = new HomingTrajectory(before, yawDeg: 0, top, acceleration, double.PositiveInfinity);

            var (envelope, stepS) = (home.Envelope, home.DurationS / 200);
            for (var i = 0; i <= 201; i++)
            {
                var state = home.At(i * stepS);
                foreach (var axis in Axes.Rotary)
                {
                    Assert.InRange(state.Pose[axis], envelope.Min[axis] - 1e-9, envelope.Max[axis] + 1e-9);
                    Assert.InRange(envelope.PeakSpeed[axis], Math.Abs(state.Velocity[axis]) - 1e-9, top[axis]);
                    Assert.InRange(Math.Abs(state.Pose[axis] - before.Pose[axis]), 0, top[axis] * stepS + 1e-9);
                    Assert.InRange(
                        Math.Abs(state.Velocity[axis] - before.Velocity[axis]), 0, acceleration[axis] * stepS + 1e-9);
                }

                before = state;
            }

            Assert.Equal(default, before);
        }

        Pose Draw(double low, double high) =>
            new(double.Lerp(low, high, random.NextDouble()), double.Lerp(low, high, random.NextDouble()));
    }

    [Theory]
    [InlineData(100, -30)]
    [InlineData(1, 2)]
    public void From_rest_the_way_home_takes_as_long_as_a_move_at_full_speed(double pitchDeg, double rollDeg)
    {
        var from = new Pose(pitchDeg, rollDeg);

        var home = new Steering(RigLimits.Default).Home(new MotionState(from, default, default));

        var move = new MoveTrajectory(from, Pose.Level, new Pose(25, 25), RigLimits.Default);
        Assert.Equal(move.DurationS, home.DurationS, 9);
    }
}
