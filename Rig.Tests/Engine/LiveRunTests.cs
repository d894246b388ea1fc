using Rig.Data;
using Rig.Data.Common;
using Rig.Data.RunFolders;
using Rig.Engine;
using Rig.Engine.Rigs;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Recordings;
using Rig.Simulation.Units;

namespace Rig.Tests.Engine;

public sealed class LiveRunTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly ScratchFolder _scratch = new();
    private readonly Registry _registry = new();

    private RunSettings Settings => new() { Folder = _scratch.PathOf("run"), Seed = 1, Registry = _registry };

    [Fact]
    public void The_library_records_what_the_command_does()
    {
        var protocol = Protocol("[{move: {pitch: 30, roll: -20}}]");

        var result = LiveRun.Run(protocol, Settings with { Unit = "f1", Side = "left" });
        Cli.Run("run", protocol, "--seed", "1", "--out", _scratch.PathOf("command"));

        Assert.All(
            ["spikes.csv", "position.csv"],
            name => Assert.Equal(
                File.ReadAllText(_scratch.PathOf($"command/{name}")),
                File.ReadAllText(_scratch.PathOf($"run/{name}"))));
        var run = result.Open();
        Assert.Equal((RunStatus.Completed, true, "f1", "left"), (run.Status, run.Simulated, run.Unit, run.Side));
    }

    [Fact]
    public void A_run_is_watched_paused_resumed_and_stopped()
    {
        using var run = LiveRun.Start(Protocol("[{move: {pitch: 300, speed: 0.01}}]"), Settings with { Pace = 20 });
        void Await(Func<RunProgress, bool> condition) =>
            Assert.True(SpinWait.SpinUntil(() => condition(run.Progress), Patience));

        Await(progress => progress.Recording?.Spikes.Count > 0);
        run.Pause();
        Await(progress => progress.IsPaused);
        run.Resume();
        Await(progress => !progress.IsPaused);
        run.Stop();

        Assert.Equal((RunStatus.Aborted, "operator"), (run.Wait().Status, run.Wait().Cause));
        Assert.True(run.Wait().Open().Recording.Steps[0].Interrupted);
    }

    [Fact]
    public void Disposing_of_a_run_closes_its_folder()
    {
        using (var run = LiveRun.Start(Protocol("[{hold: {seconds: 9000}}]"), Settings with { Pace = 1 }))
        {
            Assert.True(SpinWait.SpinUntil(() => run.Progress.TimeS > 0, Patience));
        }

        Assert.Equal(RunStatus.Aborted, StoredRun.Open(_scratch.PathOf("run")).Status);
    }

    [Fact]
    public void Bad_settings_are_refused_before_anything_is_made()
    {
        RunSettings[] bad =
        [
            Settings with { Pace = 0 },
            Settings with { Pace = double.NaN },
            Settings with { Side = "both" },
            Settings with { StatedPose = new Pose(double.NaN, 0) },
            Settings with { Rig = "two-unos", Pace = 1, Confirmed = true },
        ];

        Assert.All(bad, settings => Assert.Throws<BadInputException>(() => LiveRun.Start("spontaneous", settings)));
        Assert.False(Directory.Exists(_scratch.PathOf("run")));
    }

    [Fact]
    public void A_unit_of_your_own_fires_until_it_is_lost()
    {
        _registry.AddUnit("clock", ["period"], keys =>
        {
            var periodMs = keys.Required("period").Whole(1, 1000);
            return _ => new Metronome(periodMs);
        });
        var rig = _scratch.Write("rig.yaml", "unit: {kind: clock, period: 25, lost_at: 1}");

        var run = LiveRun.Run(Protocol("[{hold: {seconds: 2}}]"), Settings with { Rig = rig }).Open();

        Assert.InRange(run.Recording.Spikes.Count, 39, 40);
        Assert.All(run.Recording.Spikes.IntervalsMs(), intervalMs => Assert.Equal(25, intervalMs, 0.01));
    }

    [Fact]
    public void A_step_of_your_own_is_played_and_recorded()
    {
        AddLean();

        var result = LiveRun.Run(Protocol("[{lean: {by: 10, seconds: 2}}, {lean: {by: 5, seconds: 2}}]"), Settings);

        Assert.Equal(15, result.Pose.PitchDeg, 0.6);
        var step = result.Open().Recording.Steps[1];
        Assert.Equal((StepKind.Custom, "lean", 10, 15), (step.Kind, step.Label, step.From.PitchDeg, step.To.PitchDeg));
    }

    [Theory]
    [InlineData("{lean: {by: 400, seconds: 60}}", "past its travel limit")]
    [InlineData("{lean: {by: 60, seconds: 2}}", "past its max_speed limit")]
    [InlineData("{lean: {by: 1, seconds: 0.1}}", "past its max_acceleration limit")]
    [InlineData("{lean: {by: 1, seconds: -1}}", "lasts -1 s")]
    [InlineData("{seek: {}}, {lean: {by: 1, seconds: 2}}", "Put a move before it")]
    [InlineData("{move: {pitch: 5}}, {jump: {}}", "does not start where the table is")]
    public void A_step_of_your_own_is_checked_by_what_it_does_and_not_by_what_it_declares(string steps, string cause)
    {
        AddLean();
        _registry.AddStep("jump", [], _ => (_, _) => new Lean(Pose.Level, 1, 2));

        Assert.Contains(cause, Assert.Throws<BadInputException>(() => LiveRun.Start(Protocol($"[{steps}]"), Settings))
            .Message);
    }

    public void Dispose() => _scratch.Dispose();

    private string Protocol(string steps) => _scratch.Write("p.yaml", $"steps: {steps}");

    private void AddLean() => _registry.AddStep("lean", ["by", "seconds"], keys =>
    {
        var (byDeg, seconds) = (keys.Required("by").Number(), keys.Required("seconds").Number());
        return (from, _) => new Lean(from, byDeg, seconds);
    });

    /// <summary>Half a cosine, whose envelope says that it stands still.</summary>
    private sealed class Lean(Pose from, double byDeg, double seconds) : Trajectory
    {
        public override double DurationS => seconds;

        public override Envelope Envelope => Envelope.StillAt(from);

        protected override MotionState Evaluate(double timeS)
        {
            var (sin, cos) = double.SinCosPi(timeS / seconds);
            var (half, rate) = (new Pose(byDeg / 2, 0), Math.PI / seconds);
            return new MotionState(from + (1 - cos) * half, rate * sin * half, rate * rate * cos * half);
        }
    }

    private sealed class Metronome(int periodMs) : IVirtualUnit
    {
        private int _steps;

        public IReadOnlyDictionary<string, object?> Truth { get; } =
            new Dictionary<string, object?> { ["kind"] = "clock" };

        public Vec3? Vector => null;

        public void Step(in HeadMotion head, double startS, List<double> spikeTimesS)
        {
            if (++_steps % periodMs == 0)
            {
                spikeTimesS.Add(startS);
            }
        }
    }
}
