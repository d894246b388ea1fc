using System.Text.Json.Nodes;
using Rig.Data.RunFolders;

namespace Rig.Tests.Engine.Running;

public sealed class ProcessTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private string Folder => _scratch.PathOf("run");

    [Fact]
    public void The_same_seed_gives_the_same_bytes_in_any_locale_and_at_any_pace()
    {
        var german = new Dictionary<string, string>
        {
            ["LC_ALL"] = "de_DE.UTF-8",
            ["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "0",
        };
        using var process =
            new RigProcess(german, "run", "characterise", "--seed", "5", "--pace", "200.5", "--out", Folder, "--json");
        var here = Cli.Run("run", "characterise", "--seed", "5", "--out", _scratch.PathOf("here"), "--json").Json;

        Assert.Equal(here["estimate"]!.ToJsonString(), process.WaitForExit().Json["estimate"]!.ToJsonString());
        Assert.All(
            ["spikes.csv", "position.csv"], name =>
                Assert.Equal(
                    File.ReadAllBytes(_scratch.PathOf($"here/{name}")), File.ReadAllBytes(Path.Combine(Folder, name))));
    }

    [Theory]
    [InlineData(RigProcess.SigInt)]
    [InlineData(RigProcess.SigTerm, Explicit = true)]
    [InlineData(RigProcess.SigHup, Explicit = true)]
    public void A_signal_aborts_the_run_and_the_estimate_is_still_printed(int signal)
    {
        using var process = StartAndRecordALittle();
        process.Signal(signal);
        var result = process.WaitForExit();

        Assert.Equal(130, result.ExitCode);
        Assert.True((int)JsonNode.Parse(result.Out)!["estimate"]!["spikes"]! > 0);
        Assert.Equal(RunStatus.Aborted, RunReader.Load(Folder).Manifest.Status);
    }

    [Fact]
    public void A_killed_run_loads_as_incomplete_and_holds_the_start_of_the_whole_run()
    {
        using var process = StartAndRecordALittle();
        process.Signal(RigProcess.SigKill);
        process.WaitForExit();
        _ = Cli.Run("run", "two-sweeps", "--seed", "5", "--out", _scratch.PathOf("whole"), "--json").Json;

        Assert.Contains(
            "incomplete", Cli.Run("estimate", Folder, "--json").Json["units"]![0]!["warnings"]!.ToJsonString());
        Assert.StartsWith(
            File.ReadAllText(Path.Combine(Folder, "spikes.csv")),
            File.ReadAllText(_scratch.PathOf("whole/spikes.csv")));
    }

    public void Dispose() => _scratch.Dispose();

    private RigProcess StartAndRecordALittle()
    {
        Needs.Linux();
        var process = new RigProcess("run", "two-sweeps", "--seed", "5", "--pace", "1", "--out", Folder, "--json");
        process.WaitUntil(() => new FileInfo(Path.Combine(Folder, "spikes.csv")) is { Exists: true, Length: > 200 });
        return process;
    }
}
