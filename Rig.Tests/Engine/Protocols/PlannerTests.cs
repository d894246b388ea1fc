using Rig.Data.Common;
using Rig.Engine.Protocols;
using Rig.Engine.Rigs;
using Rig.Engine.Yaml;
using Rig.Models.Geometry;

namespace Rig.Tests.Engine.Protocols;

public class PlannerTests
{
    [Theory]
    [InlineData("move: {pitch: 360, speed: 10}", 36.1)]
    [InlineData("move: {pitch: 30, roll: -90, speed: 20}", 4.7)]
    [InlineData("move: {pitch: 1, speed: 25}", 0.2)]
    [InlineData("move: {pitch: 0}", 0)]
    [InlineData("sine: {roll: 10, hz: 0.25, cycles: 8}", 40)]
    [InlineData("repeat: {times: 3, steps: [{repeat: {times: 2, steps: [{hold: {seconds: 1.5}}]}}]}", 9)]
    public void Durations_match_those_worked_by_hand(string step, double seconds) =>
        Assert.Equal(seconds, Plan($"steps: [{{{step}}}]").DurationS, 1e-9);

    [Fact]
    public void The_speed_of_a_move_is_that_of_its_longer_axis()
    {
        var peak = Plan("steps: [{move: {pitch: 30, roll: -90, speed: 18}}]").Envelope.PeakSpeed;

        Assert.Equal(6, peak.PitchDeg, 1e-9);
        Assert.Equal(18, peak.RollDeg, 1e-9);
    }

    [Theory]
    [InlineData("move: {pitch: 200, roll: -20, speed: 25}")]
    [InlineData("move: {roll: 2, speed: 25}")]
    [InlineData("sine: {pitch: -3, roll: 4, hz: 0.75, cycles: 2}")]
    public void Differences_of_the_pose_stay_inside_the_envelope_and_reach_it(string step)
    {
        const double Dt = 1e-3;
        var motion = Plan($"steps: [{{{step}}}]").Steps[0].Motion!;
        var roll = Enumerable.Range(-2, (int)(motion.DurationS / Dt) + 5)
            .Select(i => motion.At(i * Dt).Pose.RollDeg)
            .ToList();
        var speed = roll.Zip(roll.Skip(1), (a, b) => (b - a) / Dt).ToList();
        var acceleration = speed.Zip(speed.Skip(1), (a, b) => (b - a) / Dt);

        Assert.InRange(speed.Max(Math.Abs) / motion.Envelope.PeakSpeed.RollDeg, 0.99, 1 + 1e-6);
        Assert.InRange(acceleration.Max(Math.Abs) / motion.Envelope.PeakAcceleration.RollDeg, 0.99, 1 + 1e-6);
    }

    [Fact]
    public void A_table_found_off_level_first_unwinds_to_level()
    {
        var plan = Plan("steps: [{move: {pitch: 10}}]", start: new Pose(350, -20));

        Assert.Equal((0, new Pose(350, -20), Pose.Level), (plan.Steps[0].Number, plan.Steps[0].From, plan.Steps[0].To));
        Assert.Equal(Pose.Level, plan.Steps[1].From);
    }

    [Fact]
    public void A_repeat_hands_down_its_label_and_its_fit()
    {
        var steps = Plan(
            "steps: [{label: outer, fit: false, repeat: {times: 2, "
            + "steps: [{hold: {seconds: 1}}, {label: own, fit: true, hold: {seconds: 1}}]}}]").Steps;

        Assert.Equal(
            [("outer", false), ("own", true), ("outer", false), ("own", true)],
            steps.Select(step => (step.Step.Label!, step.Step.Fit)));
    }

    [Theory]
    [InlineData(18.0, true)]
    [InlineData(17.5, false)]
    public void A_turn_at_ten_degrees_a_second_is_upside_down_for_just_under_18_seconds(double limit, bool allowed)
    {
        var error = Record.Exception(() =>
            Plan("steps: [{move: {pitch: 360, speed: 10}}]", $"safety: {{max_inverted_seconds: {limit}}}"));

        Assert.Equal(allowed, error is null);
    }

    [Theory]
    [InlineData(
        "[{move: {roll: 120}}, {hold: {seconds: 20}}, {hold: {seconds: 20}}, {move: {roll: 0}}]",
        "longer than max_inverted_seconds")]
    [InlineData("[{move: {roll: 120}}]", "ends inverted")]
    public void A_spell_upside_down_runs_on_across_steps_and_past_the_end(string steps, string cause)
    {
        const string Rig = "safety: {max_inverted_seconds: 30}";

        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Plan($"steps: {steps}", Rig)).Message);
    }

    [Fact]
    public void A_move_after_a_seek_is_timed_from_the_far_end_of_the_travel() =>
        Assert.Equal(
            46.1, Plan("steps: [{seek: {}}, {move: {pitch: 100, roll: 0, speed: 10}}]").Steps[1].DurationS, 1e-9);

    [Theory]
    [InlineData("two-sweeps", true)]
    [InlineData("static-tilts", true)]
    [InlineData("surface", true)]
    [InlineData("seek", true)]
    [InlineData("step", false)]
    [InlineData("spontaneous", false)]
    public void Check_says_whether_the_poses_can_fix_a_vector(string protocol, bool can) =>
        Assert.Equal(can, (bool)Cli.Run("check", protocol, "--json").Json["fixes_vector"]!);

    [Fact]
    public void Steps_left_out_of_the_fit_fix_nothing() =>
        Assert.False(
            PlanCoverage.Of(Plan("steps: [{move: {pitch: 360}}, {move: {roll: 90}, fit: false}]"), RigReader.Load(null))
                .FixesVector);

    [Fact]
    public void Every_built_in_protocol_but_seek_ends_level()
    {
        var rig = RigReader.Load("virtual-fast");

        Assert.All(
            BuiltIns.Protocols.Names.Except(["seek"]),
            name => Assert.Equal(Pose.Level, Planner.Plan(ProtocolReader.Load(name), rig).End));
    }

    private static Plan Plan(string protocol, string rig = "head: {}", Pose start = default) =>
        Planner.Plan(
            ProtocolReader.Read(new SourceFile("p.yaml", protocol)),
            RigReader.Read(new SourceFile("r.yaml", rig)),
            start);
}
