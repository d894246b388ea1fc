using System.Runtime.InteropServices;
using Rig.Controller.Terminal;
using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Drivers.Grbl;
using Rig.Engine.Acquiring;
using Rig.Engine.Benches;
using Rig.Engine.Live;
using Rig.Engine.Operating;
using Rig.Engine.Rigs;
using Rig.Engine.Running;
using Rig.Engine.Yaml;
using Rig.Models.Geometry;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Running;

public sealed class EndingTests
{
    private const string Sweep = "[{move: {pitch: 5, speed: 25}}, {move: {pitch: 90, speed: 25}}]";
    private const string Defect = Saboteur.Defect;

    public static MatrixTheoryData<string, bool> Stages => new(
        ["encoder", "discriminator", "table", "enqueue", "pause", "hold", "stop", "monitor", "log", "report"],
        [false, true]);

    [Fact]
    public void A_driver_that_throws_as_it_closes_leaves_no_other_device_open()
    {
        using var lab = new Lab();
        var opened = BenchOpener.Open(RigReader.Load(lab.RigPath), 1, lab.Computer);
        var bench = new Saboteur("close", everyTime: true) { IsArmed = true }.Fit(opened);

        Assert.Throws<InvalidOperationException>(bench.Dispose);
        Assert.False(lab.Board.IsOpen);
    }

    [Theory]
    [MemberData(nameof(Stages))]
    public void An_exception_at_any_stage_leaves_a_stopped_table_a_closed_run_and_a_logged_cause(
        string stage, bool everyTime)
    {
        using var lab = new Lab("unit: {f0: 40}");
        lab.Rig.HasHoldWire = false;
        var saboteur = new Saboteur(stage, everyTime);
        lab.When(() => lab.Rig.TruePose.PitchDeg > (stage == "enqueue" ? 2 : 10), () =>
        {
            // Flat out, frames are spaced in wall time. This makes the next one due, however quick the machine is.
            Thread.Sleep(stage == "report" ? 50 : 0);
            saboteur.IsArmed = true;
            lab.Control.Paused = stage == "pause";
            lab.Board.Stall(stage == "hold" ? 0.3 : 0);
            if (stage == "stop")
            {
                lab.Control.RequestStop(new("operator", "Stopped."));
            }
        });

        var ending = lab.Record(Sweep, saboteur.Fit).Ending;

        Assert.Equal((RunStatus.Faulted, "internal_error"), (ending.Status, ending.Cause));
        Assert.False(lab.Rig.Controller.IsMoving);
        Assert.InRange(lab.Furthest.PitchDeg, 4, 21);
        var run = RunReader.Load(lab.LastRun);
        Assert.Equal((RunStatus.Faulted, "internal_error"), (run.Manifest.Status, run.Manifest.Cause));
        Assert.NotEqual(0, run.Recording.Spikes.Count);
        Assert.Single(RunFiles.Events(lab.LastRun, "end"));
        Assert.Contains($"Exception: {Defect}", File.ReadAllText(Path.Combine(lab.LastRun, "rig.log")));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_exception_on_the_recorders_own_thread_stops_the_table_and_closes_the_run(bool everyTime)
    {
        var armed = false;
        using var run = new VirtualRun("steps: [{move: {pitch: 300, speed: 5}}]")
        {
            CreateFile = path => path.EndsWith("spikes.csv", StringComparison.Ordinal)
                ? new BrokenFile(path, Strike)
                : RunFolder.CreateFile(path),
        };
        run.At(1, () => armed = true);

        Assert.Equal("internal_error", run.Run().Ending.Cause);
        Assert.Equal(RunStatus.Faulted, RunReader.Load(run.Folder).Manifest.Status);
        Assert.Contains(Defect, File.ReadAllText(run.PathOf("rig.log")));

        void Strike()
        {
            if (armed)
            {
                armed = everyTime;
                throw new InvalidOperationException(Defect);
            }
        }
    }

    [Theory]
    [InlineData("folder")]
    [InlineData("spikes.csv")]
    public void A_run_whose_folder_is_deleted_stops_and_is_saved_elsewhere(string what)
    {
        Needs.Linux();
        using var lab = new Lab("unit: {f0: 40}");
        lab.When(() => lab.Rig.TruePose.PitchDeg > 20, () =>
        {
            if (what == "folder")
            {
                Directory.Delete(lab.LastRun, recursive: true);
            }
            else
            {
                File.Delete(Path.Combine(lab.LastRun, what));
            }

            // The recorder looks on wall time, which virtual time would outrun.
            lab.When(() => lab.Rig.Controller.State == GrblState.Hold || Nap(), () => { });
        });

        var result = lab.Run("[{move: {pitch: 360, speed: 25}}]", "--yes");

        var rescued = $"{lab.LastRun}-rescued";
        Assert.Equal(3, result.ExitCode);
        Assert.Contains($"saved in {rescued}.", result.Error);
        Assert.DoesNotContain("intact", result.Error);
        Assert.InRange(lab.Furthest.PitchDeg, 20, 300);
        var run = RunReader.Load(rescued);
        Assert.Equal((RunStatus.Faulted, "folder_lost"), (run.Manifest.Status, run.Manifest.Cause));
        Assert.All(run.Warnings, warning => Assert.Contains("faulted", warning));
        RunFiles.AssertNoSpikeLost(rescued, lab.TrueSpikesUs.ConvertAll(Microseconds.ToSeconds), 1e-4);
        Assert.True(File.Exists(Path.Combine(rescued, "protocol.yaml")));

        static bool Nap()
        {
            Thread.Sleep(1);
            return false;
        }
    }

    [Fact]
    public void A_run_whose_folder_is_renamed_closes_there()
    {
        Needs.Linux();
        using var lab = new Lab("unit: {f0: 40}");
        lab.When(() => lab.Rig.TruePose.PitchDeg > 2, () => Directory.Move(lab.LastRun, $"{lab.LastRun}-new"));

        var result = lab.Run("[{move: {pitch: 5}}, {move: {pitch: 0}}]", "--yes");

        var moved = (string)result.Json["run"]!;
        Assert.EndsWith("-new", moved);
        Assert.Contains(moved, result.Error);
        Assert.Equal(RunStatus.Completed, RunReader.Load(moved).Manifest.Status);
        Assert.Equal((false, false), (Path.Exists(lab.LastRun), Path.Exists(Path.Combine(moved, ".reserve"))));
    }

    [Fact]
    public void A_terminal_that_fails_is_logged_and_goes_on_to_show_alarms()
    {
        using var terminal = new FailingOnce();
        using var run = new VirtualRun("steps: [{hold: {spikes: 1000, timeout: 1}}]") { Terminal = terminal };
        run.At(
            0.5, () => Assert.True(
                SpinWait.SpinUntil(() => terminal.ToString().Contains("step 1/1"), TimeSpan.FromMinutes(1))));

        Assert.Equal(RunStatus.Completed, run.Run().Ending.Status);
        Assert.Contains("The hold timed out", terminal.ToString());
        Assert.Contains(run.Events, entry => (string?)entry["cause"] == "display_failed");
        Assert.Contains($"Exception: {Defect}", File.ReadAllText(run.PathOf("rig.log")));
    }

    [Fact]
    public void A_watch_on_the_unit_that_fails_says_so_and_leaves_the_spike_count_and_the_recording_alive()
    {
        var view = new RunView(new RunHeading("test", "", 1, 20, null), new LiveFeed());
        using var analysis = new LiveAnalysis(view, new HeadMount(0, 0, 0), virtualTime: false, flatOut: true);
        var health = new HealthWatch(analysis, view, (_, _) => throw new InvalidOperationException(Defect));
        var alerts = new HashSet<string>();

        // The unit falls silent for a while, which the watch tries to warn of.
        for (var timeUs = 0L; timeUs < 20_000_000; timeUs += 10_000)
        {
            var batch = new AcquiredBatch();
            batch.Positions.Add(new PositionRow(timeUs, default, 0, 0));
            batch.Spikes.AddRange(
                timeUs is < 10_000_000 or >= 15_000_000
                    ? [new SpikeRow(timeUs + timeUs % 70_000 / 100, 10_000, null)]
                    : []);
            analysis.Add(batch, Microseconds.ToSeconds(timeUs));
            health.Add(batch, Microseconds.ToSeconds(timeUs));
            alerts.UnionWith(view.UnitAlerts);
        }

        Assert.Equal((1500, 1500, false), (analysis.SpikeCount, analysis.Snapshot().Spikes.Count, analysis.HasFailed));
        Assert.Contains(alerts, alert => alert.Contains("not being watched"));
        Assert.Equal(Defect, view.Feed.Failures.Take()?.Error.Message);
        Assert.Null(view.Feed.Failures.Take());
    }

    [Fact]
    public async Task On_Windows_a_closed_console_waits_for_the_stop()
    {
        var control = new RunControl();
        Task handler;
        var shell = new Shell(TextReader.Null, TextWriter.Null, TextWriter.Null, Interactive: false);
        using (var signals = new StopSignals(control, shell))
        {
            handler = Task.Factory.StartNew(
                () => signals.Stop(PosixSignal.SIGHUP, onWindows: true),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
            Assert.True(SpinWait.SpinUntil(() => control.Stop is not null, TimeSpan.FromMinutes(1)));
            await Task.Delay(100, TestContext.Current.CancellationToken);
            Assert.False(handler.IsCompleted);
        }

        await handler.WaitAsync(TimeSpan.FromSeconds(20), TestContext.Current.CancellationToken);
    }

    [Fact]
    public void Every_built_in_ends_level_and_check_warns_of_a_protocol_that_may_not()
    {
        Assert.All(
            BuiltIns.Protocols.Names, name => Assert.True(
                (bool?)Cli.Run("check", name, "--rig", "virtual-fast", "--json").Json["ends_level"], name));
        using var scratch = new ScratchFolder();
        Assert.Contains(
            "MAY NOT BE LEVEL", Cli.Run("check", scratch.Write("p.yaml", "steps: [{seek: {cone: 1}}]")).Out);
        Assert.Contains(
            "NOT LEVEL", Cli.Run(
                "run", scratch.Write("q.yaml", "steps: [{move: {roll: 3}}]"), "--out", scratch.PathOf("run")).Error);
    }

    [Fact]
    public void A_pause_upside_down_raises_an_alarm_once_it_passes_the_limit()
    {
        using var run = new VirtualRun(
            "steps: [{move: {roll: 100, speed: 25}}, {move: {roll: 0, speed: 25}}]",
            "safety: {max_inverted_seconds: 2}");
        var (early, late) = ("", "");
        run.At(4, () => run.Control.Paused = true);
        run.At(5, () => early = run.Feed.Frame.Alarm);
        run.At(6, () => late = run.Feed.Frame.Alarm);
        run.At(6.1, () => run.Control.Paused = false);

        Assert.Equal(RunStatus.Completed, run.Run().Ending.Status);
        Assert.StartsWith("!!! THE TABLE IS NOT LEVEL", early);
        Assert.Contains("max_inverted_seconds", late);
        Assert.InRange(
            (double)Assert.Single(run.Events, entry => (string?)entry["cause"] == "inverted_too_long")["time_s"]!,
            5.7,
            5.95);
        Assert.Null(run.Feed.Frame.Alarm);
    }

    private sealed class FailingOnce : StringWriter
    {
        private readonly Lock _gate = new();
        private bool _failed;

        public override void WriteLine(string? value)
        {
            lock (_gate)
            {
                if (!_failed)
                {
                    _failed = true;
                    throw new InvalidOperationException(Defect);
                }

                base.WriteLine(value);
            }
        }

        public override string ToString()
        {
            lock (_gate)
            {
                return base.ToString();
            }
        }
    }

    private sealed class BrokenFile(string path, Action strike) : FileStream(
        path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0)
    {
        public override void Write(ReadOnlySpan<byte> buffer)
        {
            strike();
            base.Write(buffer);
        }
    }
}
