using System.Collections;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Rig.Controller.Dashboard;
using Rig.Data.RunFolders;
using Rig.Engine.Live;

namespace Rig.Tests.Controller.Dashboard;

public sealed class WatchedRunTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact(Explicit = true)]
    public async Task A_browser_that_stops_reading_holds_up_neither_the_recording_nor_another_browser_nor_the_exit()
    {
        using var rig = new RigProcess(
            "run", Hold(3600), "--seed", "1", "--pace", "5", "--out", _scratch.PathOf("watched"), "--dashboard", "0");
        var address = DashboardClient.AddressOf(rig);
        using var stalled = new Socket(SocketType.Stream, ProtocolType.Tcp) { ReceiveBufferSize = 1024 };
        stalled.Connect(IPAddress.Loopback, address.Port);
        stalled.Send(
            Encoding.ASCII.GetBytes($"GET /events{address.Query} HTTP/1.1\r\nHost: {address.Authority}\r\n\r\n"));
        rig.WaitUntil(() => stalled.Available > 0);

        // Twice what the buffers on the way to the stalled one can hold.
        using var client = new DashboardClient(address);
        var bytes = 0;
        await client.Until(message => (bytes += message.ToJsonString().Length) > 800_000);
        await client.Command("stop");
        var last = (await client.Until(message => (bool)message["last"]!))["run"]!;

        Assert.Equal(("aborted", 130), ((string?)last["state"], rig.WaitForExit().ExitCode));
        Cli.Run("run", Hold((int)(double)last["time_s"]! + 5), "--seed", "1", "--out", _scratch.PathOf("alone"));
        foreach (var file in new[] { "spikes.csv", "position.csv" })
        {
            var watched = File.ReadAllLines(_scratch.PathOf($"watched/{file}"));
            Assert.Equal(File.ReadLines(_scratch.PathOf($"alone/{file}")).Take(watched.Length - 1), watched[..^1]);
            Assert.True(double.Parse(watched[^1].Split(',')[0]) > (double)last["time_s"]! - 0.2);
        }
    }

    [Fact]
    public async Task A_replay_is_marked_and_ctrl_c_still_ends_it_whatever_the_environment_says()
    {
        Needs.Linux();
        Cli.Run("run", Hold(20), "--out", _scratch.PathOf("run"));
        var environment = new Dictionary<string, string>
        {
            ["ASPNETCORE_URLS"] = "nonsense",
            ["Kestrel__Endpoints__Http__Url"] = "nonsense",
            ["Logging__LogLevel__Default"] = "Trace",
        };
        using var rig =
            new RigProcess(environment, "replay", "--dashboard", "0", _scratch.PathOf("run"), "--pace", "0.1");
        using var client = new DashboardClient(DashboardClient.AddressOf(rig));

        var shown = (await client.Until(message => message["run"] is not null))["run"]!;
        rig.Signal(RigProcess.SigInt);

        Assert.Equal((true, true), ((bool)shown["replay"]!, (bool)shown["simulated"]!));
        Assert.Equal("aborted", (string?)(await client.Until(message => (bool)message["last"]!))["run"]!["state"]);
        Assert.Equal((130, ""), (rig.WaitForExit().ExitCode, rig.WaitForExit().Out));
    }

    [Fact]
    public async Task A_dashboard_that_fails_is_logged_once_and_the_run_goes_on()
    {
        using var run = new VirtualRun("steps: [{hold: {seconds: 3}}]");
        using var server = new DashboardServer(0, run.Control, run.Feed);
        using var client = new DashboardClient(server.Address);
        await client.Until(_ => true);
        run.At(1, () =>
        {
            // The run is held here, so the frame that cannot be described stays until the server has met it twice.
            var broken = new Unreadable();
            run.Feed.Frame = run.Feed.Frame with { Devices = broken };
            Assert.True(SpinWait.SpinUntil(() => broken.Reads > 2, TimeSpan.FromMinutes(2)));
        });

        Assert.Equal(RunStatus.Completed, run.Run().Ending.Status);

        var warning = Assert.Single(run.Events, entry => (string?)entry["cause"] == "display_failed");
        Assert.StartsWith("The dashboard has failed", (string?)warning["message"]);
        Assert.Contains(nameof(NotSupportedException), File.ReadAllText(run.PathOf("rig.log")));
    }

    private string Hold(int seconds) =>
        _scratch.Write($"hold-{seconds}.yaml", $"steps: [{{hold: {{seconds: {seconds}}}}}]");

    private sealed class Unreadable : IReadOnlyList<DeviceState>
    {
        private int _reads;

        public int Reads => Volatile.Read(ref _reads);

        public int Count => 1;

        public DeviceState this[int index] => throw new NotSupportedException();

        public IEnumerator<DeviceState> GetEnumerator()
        {
            Interlocked.Increment(ref _reads);
            throw new NotSupportedException();
        }

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
