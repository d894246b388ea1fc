using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Recordings;
using Rig.Models.Seeking;
using Rig.Tests.Models.Synthetic;

namespace Rig.Tests.Models.Seeking;

public class SeekPlannerTests
{
    private static readonly VectorEstimate WellKnown =
        VectorEstimator.Estimate((SyntheticUnit.Draw(1) with { Path = TiltPath.TwoSweeps(25) }).Record());

    [Theory]
    [InlineData(false, 4)]
    [InlineData(true, 4)]
    [InlineData(false, 25, Explicit = true)]
    [InlineData(true, 25, Explicit = true)]
    public void On_any_rig_a_seeks_pieces_join_smoothly_and_keep_every_limit(bool comesHome, int rigs)
    {
        var landings = 0;
        for (var seed = 0; seed < rigs; seed++)
        {
            var random = new Random(seed);
            var limits = new RigLimits(RandomAxis(random), RandomAxis(random));
            var mount =
                new HeadMount(60 * random.NextDouble() - 30, 60 * random.NextDouble() - 30, 360 * random.NextDouble());
            double? maxInvertedS = seed % 2 == 0 ? random.Next(6) : null;

            var pieces = Plan(Planner(0.01), comesHome ? Planner(20) : null, mount, seed);

            var states = pieces.SelectMany(piece => Enumerable.Range(0, 101).Select(i =>
                (piece.At(i / 100.0 * piece.DurationS), i == 0 ? 0 : piece.DurationS / 100)))
                .ToList();
            var (before, spellS) = (default(MotionState), 0.0);
            foreach (var (state, stepS) in states)
            {
                foreach (var axis in Axes.Rotary)
                {
                    Assert.InRange(state.Pose[axis], limits[axis].Min, limits[axis].Max);
                    Assert.InRange(
                        Math.Abs(state.Pose[axis] - before.Pose[axis]), 0, limits[axis].MaxSpeed * stepS + 1e-9);
                    Assert.InRange(
                        Math.Abs(state.Velocity[axis] - before.Velocity[axis]),
                        0,
                        limits[axis].MaxAcceleration * stepS + 1e-9);
                }

                (before, spellS) = (state, Kinematics.IsInverted(state.Pose, mount) ? spellS + stepS : 0);
                Assert.InRange(spellS, 0, maxInvertedS ?? double.PositiveInfinity);
            }

            Assert.Equal(default, before.Velocity);
            Assert.True(maxInvertedS is null || spellS == 0);
            Assert.Contains(states, each => each.Item1.Velocity != default);
            landings += pieces.Exists(piece => piece is HomingTrajectory && piece.End == Pose.Level) ? 1 : 0;

            SeekPlanner Planner(double coneDeg) =>
                new(coneDeg, limits, mount, maxInvertedS) { KeepsWayToLevel = comesHome, ComesHome = comesHome };
        }

        Assert.True(comesHome ? landings >= 0.6 * rigs : landings == 0, $"{landings} seeks came home.");
    }

    [Fact]
    public void With_its_cone_reached_a_seek_that_is_heading_away_turns_and_first_stops_at_level()
    {
        var recording = (SyntheticUnit.Draw(1) with { Path = TiltPath.Still(1) }).Record();
        var planner = new SeekPlanner(20, RigLimits.Default, HeadMount.Aligned, null) { ComesHome = true };
        var outward = new CruiseTrajectory(default, new Pose(25, -10), new Pose(100, 100), 3);
        var (queued, homeS) = (QueuedMotion.AtRest(Pose.Level).Then(outward), 0.0);

        while (queued.End.Velocity != default && homeS < 10)
        {
            var piece = planner.Next(recording, WellKnown, queued, 60)!;
            (queued, homeS) = (queued.Then(piece), homeS + piece.DurationS);
        }

        // Pitch brakes for 0.25 s, at 75°. It is back 3 s later at 25 deg/s, and the two ramps add 0.25 s.
        Assert.Equal(Pose.Level, queued.End.Pose);
        Assert.Equal(3.5, homeS, 6);
    }

    [Fact]
    public void A_spell_upside_down_that_is_already_under_way_counts()
    {
        var inverted = new Pose(0, 130);
        var planner = new SeekPlanner(1, RigLimits.Default, HeadMount.Aligned, maxInvertedS: 8);

        Assert.NotNull(planner.Next(After(1), null, QueuedMotion.AtRest(inverted), 60));
        Assert.Null(planner.Next(After(6), null, QueuedMotion.AtRest(inverted), 60));
        Assert.InRange(Assert.Single(planner.Finish(new MotionState(inverted, default, default))).End.RollDeg, 80, 89);

        static UnitRecording After(double invertedS) =>
            (SyntheticUnit.Draw(1) with { Path = new TiltPath(invertedS, _ => (0, 130)) }).Record();
    }

    [Fact]
    public void After_one_pitch_sweep_it_rolls_to_tell_the_vector_from_its_mirror_image()
    {
        var recording = (SyntheticUnit.Draw(1) with { Path = TiltPath.PitchSweep }).Record();
        var planner = new SeekPlanner(1, RigLimits.Default, HeadMount.Aligned, null);

        var piece =
            planner.Next(recording, VectorEstimator.Estimate(recording), QueuedMotion.AtRest(new Pose(360, 0)), 60)!;

        Assert.InRange(Math.Abs(piece.End.RollDeg), 20, 25);
    }

    private static AxisLimits RandomAxis(Random random) => new(
        -Math.Pow(360, random.NextDouble()) * random.Next(2),
        2 + Math.Pow(360, random.NextDouble()) + 150 * random.Next(2), 2 + 60 * random.NextDouble(),
        3 * Math.Pow(100, random.NextDouble()));

    /// <summary>Plans for a made-up fit, feeding the planned poses back as the recording.</summary>
    /// <param name="satisfied">Has reached its cone, and takes over part of the way through.</param>
    private static List<Trajectory> Plan(SeekPlanner planner, SeekPlanner? satisfied, HeadMount mount, int seed)
    {
        var estimate = VectorEstimator.Estimate(
            (SyntheticUnit.Draw(seed) with { Path = TiltPath.Through(60, 0, (90, 0), (0, 90)) }).Record());
        var (motion, queued, pieces, nowS) =
            (new MotionTrackBuilder(mount, maxGapS: 1), QueuedMotion.AtRest(Pose.Level), new List<Trajectory>(), 0.0);
        for (var round = 0; round < 14; round++)
        {
            var recording = new UnitRecording(SpikeTrain.FromTimes([]), motion.Snapshot(), []);
            (planner, estimate) = round < 5 || satisfied is null ? (planner, estimate) : (satisfied, WellKnown);
            var next = round < 13
                ? planner.Next(recording, estimate, queued.WithUnseen(nowS - recording.Motion.EndS), 60)
                : null;
            foreach (var piece in next is null ? planner.Finish(queued.End) : [next])
            {
                for (var timeS = 0.0; timeS < piece.DurationS; timeS += 0.02)
                {
                    motion.Add(nowS + timeS, piece.At(timeS).Pose);
                }

                pieces.Add(piece);
                (queued, nowS) = (queued.Then(piece), nowS + piece.DurationS);
            }
        }

        return pieces;
    }
}
