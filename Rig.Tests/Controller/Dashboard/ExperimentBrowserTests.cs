using System.Collections.Concurrent;
using System.Net;
using Microsoft.Playwright;
using Rig.Controller.Dashboard;
using Rig.Data.Experiments;
using Rig.Engine.Experimenting;
using Rig.Engine.Operating;
using Rig.Tests.Engine.Experimenting;

namespace Rig.Tests.Controller.Dashboard;

public sealed class ExperimentBrowserTests : IDisposable
{
    private const float PatienceMs = 120_000;

    private readonly ScratchFolder _scratch = new();

    [Fact]
    public async Task Every_order_is_a_route_that_needs_the_token_and_the_pages_own_origin()
    {
        using var day = new OpenDay(_scratch.PathOf("day"));
        using var server = new DashboardServer(0, day.Control, day.Feed, OrderReader.Verbs);
        using var client = new DashboardClient(server.Address);

        foreach (var verb in OrderReader.Verbs)
        {
            var route = $"/{verb}{server.Address.Query}";
            Assert.Equal(HttpStatusCode.Forbidden, (await client.Send("POST", route, "http://127.0.0.1:1")).StatusCode);
            Assert.Equal(HttpStatusCode.Forbidden, (await client.Send("POST", $"/{verb}", client.Origin)).StatusCode);
            Assert.Equal(HttpStatusCode.MethodNotAllowed, (await client.Send("GET", route, client.Origin)).StatusCode);
        }

        Assert.Empty(day.Feed.Day!.Queue().First);
        await client.Command("next");
        Assert.Equal(["fibre", "run characterise"], day.Feed.Day!.Queue().First);
        Assert.Equal(
            HttpStatusCode.BadRequest,
            (await client.Send("POST", $"/depth{server.Address.Query}", client.Origin)).StatusCode);
    }

    [Fact(Explicit = true)]
    public async Task In_chromium_a_whole_fibre_takes_only_the_keyboard_at_a_desk_and_on_a_phone()
    {
        Needs.Linux();
        var folder = _scratch.PathOf("day");
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = Needs.Program("chromium"), Args = BrowserTests.Flags, Timeout = PatienceMs });
        var page = await browser.NewPageAsync();
        var complaints = new ConcurrentQueue<string>();
        page.SetDefaultTimeout(PatienceMs);
        page.PageError += (_, error) => complaints.Enqueue(error);
        var unit = _scratch.Write("rig.yaml", "unit: {kind: otolith, like: macaque-regular}");
        using var rig = RigProcess.Driven(
            "experiment", folder, "--rig", unit, "--seed", "1", "--pace", "4", "--dashboard", "0");
        var address = DashboardClient.AddressOf(rig);
        await page.GotoAsync(address.ToString());
        await Shows(page, "#protocol", "no fibre yet");

        await AskFromAnotherOrigin(browser, address);
        await TakeAFibre(page, "fibre-001", 1920, 1080);
        await TakeAFibre(page, "fibre-002", 390, 844);
        await page.Keyboard.PressAsync("f");
        await Shows(page, "#rows", "fibre-003");
        await Photograph(page, "hunting-phone");
        await page.SetViewportSizeAsync(1920, 1080);
        await Photograph(page, "hunting");
        await StopOffLevelAndLoseRig(page, rig);

        var fibres = StoredFibre.OfExperiment(folder);
        Assert.Equal(3, fibres.Count);
        Assert.All(
            fibres[..2], fibre =>
                Assert.Equal(
                    ("next level <b>", 1250, 1), (fibre.Notebook.Text, fibre.Notebook.DepthUm, fibre.Runs.Count)));
        Assert.Empty(complaints);
    }

    [Theory(Explicit = true)]
    [InlineData("turntable", "pitch: none, roll: none", false)]
    [InlineData("four-axes", "sled: {}", true)]
    public async Task In_chromium_the_page_shows_the_axes_that_the_rig_has(string name, string axes, bool showsPitch)
    {
        Needs.Linux();
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = Needs.Program("chromium"), Args = BrowserTests.Flags, Timeout = PatienceMs });
        var page = await browser.NewPageAsync(new() { ViewportSize = new() { Width = 1600, Height = 1000 } });
        using var rig = RigProcess.Driven(
            "run",
            _scratch.Write("p.yaml", "steps: [{move: {yaw: -120, speed: 25}}, {hold: {seconds: 600}}]"),
            "--rig", _scratch.Write("r.yaml", $"axes: {{{axes}, yaw: {{}}}}\nunit: {{kind: canal}}"),
            "--out", _scratch.PathOf("run"), "--pace", "2", "--dashboard", "0");

        await page.GotoAsync(DashboardClient.AddressOf(rig).ToString());
        await Shows(page, "#yaw", "120.");
        await Photograph(page, name);

        Assert.Equal((true, showsPitch), (await page.IsVisibleAsync("#yaw"), await page.IsVisibleAsync("#pitch")));
    }

    public void Dispose() => _scratch.Dispose();

    /// <summary>The other page is served by this test, and is even given the token.</summary>
    private static async Task AskFromAnotherOrigin(IBrowser browser, Uri address)
    {
        using var other = new DashboardServer(0, new RunControl(), new());
        var page = await browser.NewPageAsync(new() { BypassCSP = true });
        await page.GotoAsync(new Uri(other.Address, "/clicks.js").ToString());
        var route = new Uri(address, $"/next{address.Query}").ToString();
        var response = await page.RunAndWaitForResponseAsync(
            () =>
                page.EvaluateAsync(
                    "url => fetch(url, {method: 'POST', mode: 'no-cors'}).then(() => 0, () => 0)", route),
                route);
        Assert.Equal(403, response.Status);
        await page.CloseAsync();
    }

    private static async Task TakeAFibre(IPage page, string name, int width, int height)
    {
        await page.SetViewportSizeAsync(width, height);
        await page.Keyboard.PressAsync("n");
        await Shows(page, "#protocol", name);
        await page.Keyboard.TypeAsync("d1250\ntnext level <b>\n");
        await Shows(page, "#step", "characterise: completed");
        await Shows(page, "#fibre", "otolith");
        await Shows(page, "#protocol", "1250 µm");
        await Photograph(page, name);
        Assert.True(
            await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"),
            "The page scrolls sideways.");
    }

    private static async Task StopOffLevelAndLoseRig(IPage page, RigProcess rig)
    {
        await page.Keyboard.TypeAsync("rtwo-sweeps\n");
        await Assertions.Expect(page.Locator("#pitch"))
            .ToHaveTextAsync(new System.Text.RegularExpressions.Regex(@"^\d\d"), new() { Timeout = PatienceMs });
        await page.Keyboard.PressAsync("Escape");
        await Shows(page, "#alarm", "NOT LEVEL");
        rig.Signal(RigProcess.SigTerm);
        await Shows(page, "#gone", "cannot see or stop it now");
        await Photograph(page, "gone");
        Assert.Equal((false, false), (await page.IsVisibleAsync("#alarm"), await page.IsVisibleAsync("#stop")));
        Assert.Equal(130, rig.WaitForExit().ExitCode);
    }

    /// <summary>For a person to look at, if RIG_SCREENSHOTS names a folder.</summary>
    private static async Task Photograph(IPage page, string name)
    {
        if (Environment.GetEnvironmentVariable("RIG_SCREENSHOTS") is { } folder)
        {
            await page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}.png"), FullPage = true });
        }
    }

    private static Task Shows(IPage page, string selector, string text) =>
        Assertions.Expect(page.Locator(selector)).ToContainTextAsync(text, new() { Timeout = PatienceMs });
}
