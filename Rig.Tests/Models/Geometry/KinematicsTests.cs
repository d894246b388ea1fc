using Rig.Models.Geometry;

namespace Rig.Tests.Models.Geometry;

public class KinematicsTests
{
    [Theory]
    [InlineData(0, 0, 0, 0, -1)]
    [InlineData(90, 0, 1, 0, 0)]
    [InlineData(0, 90, 0, 1, 0)]
    [InlineData(0, -90, 0, -1, 0)]
    [InlineData(180, 0, 0, 0, 1)]
    [InlineData(30, -90, 0.5, -0.8660254037844386, 0)]
    public void Gravity_points_at_whatever_is_down(double pitch, double roll, double x, double y, double z)
    {
        AssertNear(new Vec3(x, y, z), Kinematics.Gravity(new Pose(pitch, roll), HeadMount.Aligned));
        AssertNear(new Vec3(x, y, z), Kinematics.Gravity(Pose.Level, new HeadMount(pitch, roll, 0)));
    }

    [Fact]
    public void A_head_turned_left_has_its_right_ear_down_when_the_table_pitches() =>
        AssertNear(new Vec3(0, -1, 0), Kinematics.Gravity(new Pose(90, 0), new HeadMount(0, 0, 90)));

    [Fact]
    public void Accelerating_leftward_feels_like_right_ear_down() =>
        AssertNear(
            new Vec3(0, -0.2, -1),
            Kinematics.Head(Pose.Level, default, new Pose(0, 0, 0.2 * 9.80665), 0, HeadMount.Aligned).FeltG);

    [Fact]
    public void Rates_of_change_agree_with_finite_differences()
    {
        static HeadMotion At(double t) => Kinematics.Head(
            new Pose(40 + 10 * t + 3 * t * t, -70 + 20 * t - 4 * t * t), new Pose(10 + 6 * t, 20 - 8 * t),
            new Pose(6, -8, 1 + 2 * t), 2, new HeadMount(10, 20, 30));

        AssertNear(5e3 * (At(1e-4).FeltG - At(-1e-4).FeltG), At(0).FeltRateGPerS);
        AssertNear(
            5e3 * (At(1e-4).AngularVelocityDegPerS - At(-1e-4).AngularVelocityDegPerS),
            At(0).AngularAccelerationDegPerS2);
    }

    [Fact]
    public void On_all_four_axes_the_head_feels_what_its_path_through_the_room_implies()
    {
        const double Step = 1e-3;
        static Pose Dials(double t) =>
            new(40 + 10 * t, -70 + 20 * t, 0.2 + 0.3 * t + t * t + t * t * t)
            {
                YawDeg = 30 + 100 * t + 60 * t * t + 50 * t * t * t,
            };

        static Vec3 Turned(Vec3 v, Vec3 axle, double deg) => double.CosPi(deg / 180) * v
            + double.SinPi(deg / 180) * axle.Cross(v) + (1 - double.CosPi(deg / 180)) * axle.Dot(v) * axle;

        static Vec3 InHead(Vec3 room, Pose dials) => Turned(
            Turned(Turned(room, new(0, 0, 1), -dials.YawDeg), new(0, 1, 0), -dials.PitchDeg),
            new(1, 0, 0),
            dials.RollDeg);

        static Vec3 Place(double t) => Turned(new(0, Dials(t).SledM, 0), new(0, 0, 1), Dials(t).YawDeg);

        static Vec3 Felt(double t) => InHead(
            new Vec3(0, 0, -1) - 1 / (9.80665 * Step * Step) * (Place(t + Step) - 2 * Place(t) + Place(t - Step)),
            Dials(t));

        var head = Kinematics.Head(
            Dials(0),
            new Pose(10, 20, 0.3) { YawDeg = 100 },
            new Pose(0, 0, 2) { YawDeg = 120 },
            new Pose(0, 0, 6) { YawDeg = 300 },
            HeadMount.Aligned);
        var north = new Vec3(1, 0, 0);

        AssertNear(Felt(0), head.FeltG, 1e-4);
        AssertNear(0.5 / Step * (Felt(Step) - Felt(-Step)), head.FeltRateGPerS, 1e-3);
        AssertNear(
            0.5 / Step * (InHead(north, Dials(Step)) - InHead(north, Dials(-Step))),
            -Math.PI / 180 * head.AngularVelocityDegPerS.Cross(InHead(north, Dials(0))),
            1e-4);
    }

    [Fact]
    public void The_worked_example_of_1973_converts_both_ways()
    {
        AssertNear(new Vec3(-0.742, -0.574, -0.346), new PolarizationAngles(65, 125).ToVector(), 1e-3);
        var angles = PolarizationAngles.Of(new Vec3(-0.742, -0.574, -0.346));
        Assert.Equal(65, angles.PDeg, 0.1);
        Assert.Equal(125, angles.RDeg, 0.1);
    }

    private static void AssertNear(Vec3 expected, Vec3 actual, double tolerance = 1e-6) =>
        Assert.True((expected - actual).Length < tolerance, $"Expected {expected}, got {actual}.");
}
