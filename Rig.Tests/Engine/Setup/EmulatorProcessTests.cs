using Rig.Drivers.Devices;
using Rig.Drivers.Serial;
using Rig.Engine.Rigs;
using Rig.Tests.Drivers.Firmware;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Setup;

/// <summary>Real processes and pseudo-terminals, in real time, so these run by themselves.</summary>
[CollectionDefinition(nameof(EmulatorProcessTests), DisableParallelization = true)]
[Collection(nameof(EmulatorProcessTests))]
public sealed class EmulatorProcessTests : IDisposable
{
    private const string Sweep = "[{move: {pitch: 360, speed: 25}}]";

    private readonly ScratchFolder _scratch = new();
    private readonly RigProcess _emulator;
    private int _runs;

    public EmulatorProcessTests()
    {
        Needs.Linux();
        var settings = _scratch.Write("settings.yaml", """
            axes: {pitch: {max_speed: 50, max_acceleration: 200}, roll: {max_speed: 50, max_acceleration: 200}}
            unit: {f0: 500, k: 500}
            discriminator: {dead_time: 0}
            """);
        _emulator = new RigProcess(
            "emulate", "--out", Directory.CreateDirectory(Folder).FullName, "--rig", settings, "--seed", "5");
        _emulator.WaitUntil(() => File.Exists(RigPath));
    }

    private string Folder => _scratch.PathOf("emulated");

    private string RigPath => Path.Combine(Folder, "rig.yaml");

    private string LastRun => _scratch.PathOf($"run{_runs}");

    private double[] Truth => RunFiles.Rows(Folder, "truth.csv")[^1];

    public void Dispose()
    {
        _emulator.Dispose();
        _scratch.Dispose();
    }

    [Fact(Explicit = true)]
    public void A_run_that_stalls_and_freezes_recovers_the_vector_with_every_spike_and_the_emulator_ends_cleanly()
    {
        using var run = Start(
            "[{move: {pitch: 70, speed: 50}}, {move: {pitch: 0, roll: 70, speed: 50}}, "
            + "{move: {pitch: -70, roll: -70, speed: 50}}, {move: {pitch: 0, roll: 0, speed: 50}}]");
        run.WaitUntil(() => Truth[1] > 10);
        File.WriteAllText(Path.Combine(Folder, "stall-board"), "");
        run.WaitUntil(() => run.Error.Contains("sent no position"));
        File.Delete(Path.Combine(Folder, "stall-board"));
        run.WaitUntil(() => Truth[2] > 10);
        run.Signal(RigProcess.SigStop);
        var frozenS = Truth[0];
        _emulator.WaitUntil(() => Truth[0] > frozenS + 1);
        run.Signal(RigProcess.SigCont);
        var result = run.WaitForExit().Json;
        _emulator.Signal(RigProcess.SigTerm);

        Assert.Equal(0, _emulator.WaitForExit().ExitCode);
        Assert.True((bool)result["simulated"]!);
        Assert.Contains(
            RunFiles.Events(LastRun, "warning"),
            warning => ((string)warning["message"]!).Contains("did not let Rig run"));
        Assert.InRange(RunFiles.ErrorDeg(result, RigReader.Load(RigPath).Virtual.Unit.Vector!.Value), 0, 1);
        RunFiles.AssertNoSpikeLost(LastRun, RunFiles.Rows(Folder, "true-spikes.csv").ConvertAll(row => row[0]), 1e-4);
        Assert.Equal(2, Cli.Run("emulate", "--out", Folder).ExitCode);
    }

    [Fact]
    public void After_kill_9_the_table_is_still_within_a_second_and_a_half_and_park_brings_it_home()
    {
        var killedS = 0.0;
        Interrupt(run =>
        {
            killedS = Truth[0];
            run.Signal(RigProcess.SigKill);
        });
        _emulator.WaitUntil(() => Truth[0] > killedS + 2);

        var truth = RunFiles.Rows(Folder, "truth.csv");
        var stillAfterS = truth.FindLast(row => Math.Abs(row[1] - truth[^1][1]) > 0.001)![0] - killedS;
        TestContext.Current.TestOutputHelper!.WriteLine($"still after {stillAfterS:F2} s");
        Assert.InRange(stillAfterS, 0, 1.5);
        Assert.Equal("running", (string?)RunFiles.Manifest(LastRun)["status"]);
        Assert.Equal(0, Cli.Run("park", "--rig", RigPath, "--yes").ExitCode);
        Assert.Equal(0, Truth[1], 1.0);
    }

    [Theory]
    [InlineData(RigProcess.SigTerm)]
    [InlineData(RigProcess.SigHup, Explicit = true)]
    public void A_signal_stops_the_table_and_aborts_the_run_with_a_warning(int signal)
    {
        var result = Interrupt(run => run.Signal(signal));

        Assert.Equal((130, "aborted"), (result.ExitCode, (string?)RunFiles.Manifest(LastRun)["status"]));
        Assert.Contains("NOT LEVEL", result.Error);
        Assert.InRange(Truth[1], 10, 100);
    }

    [Theory]
    [InlineData(RigProcess.SigKill)]
    [InlineData(RigProcess.SigStop, Explicit = true)]
    public void Devices_that_vanish_or_freeze_fault_the_run_without_hanging_it(int signal)
    {
        var result = Interrupt(_ => _emulator.Signal(signal));

        Assert.Equal((3, "faulted"), (result.ExitCode, (string?)RunFiles.Manifest(LastRun)["status"]));
        Assert.Equal(0, Cli.Run("estimate", LastRun).ExitCode);
    }

    [Theory]
    [InlineData(3, 0)]
    [InlineData(int.MaxValue, 3, Explicit = true)]
    public void A_busy_pose_file_is_a_fault_only_if_it_stays_busy(int refusals, int exitCode)
    {
        var scanner = _scratch.PathOf("scanner.so");
        var source = Repository.PathOf("Rig.Tests/Data/Files/busy_files.c");
        Tool.Run(Needs.Program("cc"), "-shared", "-fPIC", "-o", scanner, source);
        var environment = new Dictionary<string, string>
        {
            ["LD_PRELOAD"] = scanner,
            ["BUSY_NAME"] = "pose.json",
            ["BUSY_REFUSALS"] = $"{refusals}",
        };

        using var run = Start("[{move: {pitch: 20, speed: 50}}, {move: {pitch: 0, speed: 50}}]", environment);
        var result = run.WaitForExit();

        Assert.True(result.ExitCode == exitCode, result.Error);
        Assert.Equal(exitCode != 0, result.Error.Contains("virus scanner"));
        Assert.DoesNotContain("Free some space", result.Error);
        Assert.Empty(Directory.GetFiles(Folder, "*.tmp"));
    }

    [Fact]
    public void A_missing_or_busy_port_exits_3_with_the_way_out()
    {
        var (rig, missing) = (RigReader.Load(RigPath), _scratch.PathOf("ttyGONE"));
        var boardPort = rig.SerialSections.Last().Port;

        var gone = Cli.Run(
            "run",
            "step",
            "--yes",
            "--rig",
            _scratch.Write("gone.yaml", rig.Source.Text.Replace($"{boardPort}\n", $"{missing}\n")));
        using var other = SerialPortLink.Open(boardPort, 9600, new MonotonicClock(TimeProvider.System));
        var busy = Cli.Run("run", "step", "--yes", "--rig", RigPath);

        Assert.Equal((3, 3), (gone.ExitCode, busy.ExitCode));
        Assert.Contains($"{missing} does not exist. Plug the device in", gone.Error);
        Assert.Contains($"{boardPort} is busy", busy.Error);
    }

    [Fact]
    public void A_forbidden_port_exits_3_with_the_way_out()
    {
        var port = RigReader.Load(RigPath).Table!.Serial!.Port;
        if (OperatingSystem.IsLinux())
        {
            File.SetUnixFileMode(port, UnixFileMode.None);
        }

        var result = RigProcess.RunUnprivileged("run", "step", "--yes", "--rig", RigPath);

        Assert.Equal(3, result.ExitCode);
        Assert.Contains($"{port} is denied. Join the group", result.Error);
    }

    private RigProcess Start(string steps, Dictionary<string, string>? environment = null)
    {
        var protocol = _scratch.Write($"protocol{++_runs}.yaml", $"steps: {steps}");
        return new RigProcess(
            environment ?? [], "run", protocol, "--rig", RigPath, "--out", LastRun, "--yes", "--json");
    }

    private CliResult Interrupt(Action<RigProcess> inMidSweep)
    {
        using var run = Start(Sweep);
        run.WaitUntil(() => run.Error.Contains("step 1/1") && Truth[1] > 10);
        inMidSweep(run);
        return run.WaitForExit();
    }
}
