using System.Net;
using System.Net.Sockets;
using Rig.Controller.Dashboard;
using Rig.Engine.Operating;

namespace Rig.Tests.Controller.Dashboard;

public sealed class ServerTests : IDisposable
{
    private readonly RunControl _control = new();
    private readonly DashboardServer _server;
    private readonly DashboardClient _client;

    public ServerTests()
    {
        _server = new DashboardServer(0, _control, new());
        _client = new DashboardClient(_server.Address);
    }

    public void Dispose()
    {
        _client.Dispose();
        _server.Dispose();
    }

    [Theory]
    [InlineData("POST", "", "OWN", null, 403)]
    [InlineData("POST", "?token=0123456789abcdef0123456789abcdef", "OWN", null, 403)]
    [InlineData("POST", "TOKEN", null, null, 403)]
    [InlineData("POST", "TOKEN", "null", null, 403)]
    [InlineData("POST", "TOKEN", "http://other.example", null, 403)]
    [InlineData("POST", "TOKEN", "http://127.0.0.1:1", null, 403)]
    [InlineData("POST", "TOKEN", "http://other.example:8973", "other.example:8973", 403)]
    [InlineData("POST", "TOKEN", "http://localhost.other.example", "localhost.other.example", 403)]
    [InlineData("GET", "TOKEN", "OWN", null, 405)]
    public async Task A_command_without_the_token_or_from_another_origin_is_refused(
        string method, string query, string? origin, string? host, int status)
    {
        foreach (var command in new[] { "/stop", "/pause" })
        {
            using var response = await _client.Send(
                method,
                command + query.Replace("TOKEN", _server.Address.Query),
                origin?.Replace("OWN", _client.Origin),
                host);
            Assert.Equal(status, (int)response.StatusCode);
        }

        Assert.Equal((null, false), (_control.Stop, _control.Paused));
    }

    [Fact]
    public async Task Commands_work_from_the_page_and_through_a_tunnel_on_another_port()
    {
        await _client.Command("pause");
        Assert.True(_control.Paused);
        await _client.Command("resume");
        Assert.False(_control.Paused);

        using var response =
            await _client.Send("POST", $"/stop{_server.Address.Query}", "http://localhost:9000", "localhost:9000");
        Assert.Equal("dashboard", _control.Stop?.Cause);
    }

    [Fact]
    public async Task The_page_has_a_content_policy_and_the_data_needs_the_token()
    {
        using HttpResponseMessage page = await _client.Send("GET", "/"), events = await _client.Send("GET", "/events"),
        other = await _client.Send("GET", "/report.css");

        Assert.StartsWith("default-src 'none'", page.Headers.GetValues("Content-Security-Policy").Single());
        Assert.Equal(
            (HttpStatusCode.OK, HttpStatusCode.Forbidden, HttpStatusCode.NotFound),
            (page.StatusCode, events.StatusCode, other.StatusCode));
    }

    [Fact]
    public async Task A_reader_that_falls_behind_skips_to_the_newest_message()
    {
        var (broadcast, got) = (new Broadcast(), new List<byte>());
        var (stalled, released) = (new TaskCompletionSource(), new TaskCompletionSource());
        var reading = broadcast.ReadAsync(
            message =>
            {
                got.Add(message.Event[0]);
                stalled.TrySetResult();
                return released.Task;
            },
            TestContext.Current.CancellationToken);
        broadcast.Publish(new Message([0], IsLast: false));
        await stalled.Task;

        for (byte i = 1; i <= 200; i++)
        {
            broadcast.Publish(new Message([i], IsLast: i == 200));
        }

        released.SetResult();
        await reading;
        Assert.Equal([0, 200], got);
        Assert.False(broadcast.HasReaders);
    }

    [Theory]
    [InlineData("BUSY", "cannot use port")]
    [InlineData("65536", "takes a port from 1 to 65535")]
    public void A_port_that_cannot_be_used_is_bad_input_and_nothing_is_created(string port, string message)
    {
        using var scratch = new ScratchFolder();
        using var busy = new TcpListener(IPAddress.Loopback, 0);
        busy.Start();

        var result = Cli.Run(
            "run",
            "spontaneous",
            "--out",
            scratch.PathOf("run"),
            "--dashboard",
            port.Replace("BUSY", $"{((IPEndPoint)busy.LocalEndpoint).Port}"));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Root));
    }

    [Fact]
    public void A_bare_flag_may_come_before_the_protocol_and_sets_the_pace_to_real_time()
    {
        using var scratch = new ScratchFolder();
        var watch = System.Diagnostics.Stopwatch.StartNew();

        var result = Cli.Run(
            "run",
            "--dashboard",
            scratch.Write("p.yaml", "steps: [{hold: {seconds: 2}}]"),
            "--out",
            scratch.PathOf("run"),
            "--json");

        Assert.Equal("completed", (string?)result.Json["status"]);
        Assert.Matches(@"^dashboard: http://127\.0\.0\.1:\d+/\?token=[0-9a-f]{32}\s", result.Error);
        Assert.True(watch.Elapsed.TotalSeconds >= 2);
    }
}
