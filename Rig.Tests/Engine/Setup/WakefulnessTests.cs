using System.Runtime.Versioning;
using Rig.Simulation.Harp;
using Rig.Tests.Simulation.Wire;

namespace Rig.Tests.Engine.Setup;

/// <summary>A script stands in for systemd's program, which runs its command while it holds the lock.</summary>
[SupportedOSPlatform("linux")]
public sealed class WakefulnessTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly PumpedPty _pty = new(new HarpEmulator());
    private readonly string _rig;

    public WakefulnessTests() => _rig = _scratch.Write("rig.yaml", $$"""
        table: {driver: virtual}
        encoder: {driver: virtual}
        discriminator: {driver: harp, port: {{_pty.Path}}}
        """);

    public void Dispose()
    {
        _pty.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public void The_sleep_lock_is_held_while_a_port_is_open_and_is_given_up_even_after_kill_9()
    {
        var held = _scratch.PathOf("held");
        using var run = new RigProcess(
            With($"echo \"$1\" >{held}.new; mv {held}.new {held}; shift 3; \"$@\"; rm {held}"),
            "run", "spontaneous", "--rig", _rig, "--out", _scratch.PathOf("run"));
        run.WaitUntil(() => File.Exists(held));
        Assert.Equal("--what=sleep:idle\n", File.ReadAllText(held));

        run.Signal(RigProcess.SigKill);

        PumpedPty.WaitUntil(() => !File.Exists(held));
    }

    [Theory]
    [InlineData("shift 3; exec \"$@\"", true)]
    [InlineData("exit 1", false)]
    [InlineData("sleep 1; echo 'Failed to inhibit: Access denied' >&2; exit 1", false)]
    public void Doctor_says_whether_the_computer_is_kept_awake(string script, bool isKept)
    {
        using var doctor = new RigProcess(With(script), "doctor", "--rig", "virtual");

        var result = doctor.WaitForExit();

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Contains(isKept ? "is kept awake" : "switch its sleep off", result.Out);
        Assert.DoesNotContain("inhibit", result.Error);
    }

    private Dictionary<string, string> With(string script)
    {
        var program = _scratch.Write("systemd-inhibit", $"#!/bin/sh\n{script}\n");
        File.SetUnixFileMode(program, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        return new() { ["PATH"] = $"{_scratch.Root}:{Environment.GetEnvironmentVariable("PATH")}" };
    }
}
