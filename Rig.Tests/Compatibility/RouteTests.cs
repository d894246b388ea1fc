using System.Text.RegularExpressions;
using Rig.Controller.Dashboard;
using Rig.Data.RunFolders;
using Rig.Engine.Live;
using Rig.Engine.Operating;
using Rig.Engine.Running;
using Rig.Tests.Controller.Dashboard;

namespace Rig.Tests.Compatibility;

/// <summary>The dashboard's routes and the keys of its events, as <c>Fixtures/contract</c> lists them.</summary>
public sealed partial class RouteTests : IDisposable
{
    private static readonly string[] Pinned = File.ReadAllLines(Repository.Fixture("contract/routes.txt"));

    private readonly LiveFeed _feed = new();
    private readonly DashboardServer _server;

    public RouteTests() => _server = new DashboardServer(0, new RunControl(), _feed);

    [Fact]
    public async Task Every_route_still_answers()
    {
        using var client = new DashboardClient(_server.Address);
        WatchStoredRun();
        foreach (var line in Pinned)
        {
            var (method, path) = (line.Split(' ')[0], line.Split(' ')[1]);
            using var response = await client.Send(method, path + _server.Address.Query, client.Origin);
            var type = response.Content.Headers.ContentType?.MediaType;
            Assert.Equal(line, $"{method} {path} {(int)response.StatusCode} {type}".TrimEnd());
        }
    }

    [Fact]
    public void Every_route_is_listed()
    {
        var served = Directory.GetFiles(Repository.PathOf("Rig.Controller/Dashboard"), "*.cs")
            .SelectMany(file => RouteLiteral().Matches(File.ReadAllText(file)))
            .Select(match => match.Groups[1].Value)
            .ToHashSet();
        Assert.Contains("/events", served);

        served.ExceptWith(Pinned.Select(line => line.Split(' ')[1]));
        Assert.True(served.Count == 0, $"Add to routes.txt, as METHOD PATH STATUS TYPE: {string.Join(' ', served)}");
    }

    [Fact]
    public async Task Every_key_of_an_event_is_still_there()
    {
        using var client = new DashboardClient(_server.Address);
        WatchStoredRun();

        var state = await client.Until(message => (string?)message["run"]?["state"] == "completed");

        Assert.Empty(File.ReadAllLines(Repository.Fixture("contract/events.txt"))
            .Except(ContractTests.Keys("event", state)));
    }

    public void Dispose() => _server.Dispose();

    [GeneratedRegex("\"(/[\\w./-]*)\"")]
    private static partial Regex RouteLiteral();

    private void WatchStoredRun() =>
        Replay.Play(RunReader.Load(Repository.Fixture("run-format-1")), new(), _feed, pace: null, () => null);
}
