using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Rig.Data.Common;
using Rig.Engine.Live;
using Rig.Engine.Operating;

namespace Rig.Controller.Dashboard;

/// <summary>
/// Answers the browser. The page itself is no secret; the run's data needs the token, and a command also the page's own
/// origin.
/// </summary>
internal sealed class Routes(
    string token, RunControl control, LiveFeed feed, IReadOnlyList<string> verbs, Broadcast broadcast)
    : IHttpApplication<HttpContext>
{
    /// <summary>Inline styles are for the reports, which inherit this policy when the page opens them.</summary>
    private const string ContentPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; img-src data:; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    /// <summary>A report's address has the token as a folder, so that its links to other reports keep it.</summary>
    private const string Reports = "reports";

    private static readonly Dictionary<string, string> Types = new()
    {
        [".html"] = "text/html",
        [".css"] = "text/css",
        [".js"] = "text/javascript",
    };

    private static readonly string[] Assets = typeof(Routes).Assembly.GetManifestResourceNames();

    private readonly ReportPages _reports = new(feed);

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public void DisposeContext(HttpContext context, Exception? exception)
    {
    }

    public Task ProcessRequestAsync(HttpContext context)
    {
        var (request, response, path) = (context.Request, context.Response, context.Request.Path.Value ?? "");
        response.Headers.ContentSecurityPolicy = ContentPolicy;
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers["Referrer-Policy"] = "same-origin";
        if (Refusal(request, path) is var (status, reason))
        {
            response.StatusCode = status;
            return Send(response, "text/plain", $"{reason}\n");
        }

        if (IsOrder(path))
        {
            return OrderAsync(request, response, path[1..]);
        }

        return AssetAt(path) is { } asset
            ? Send(response, Types[Path.GetExtension(asset)], Embedded.Read(typeof(Routes), asset))
            : ReportAt(path) is var (_, report) ? SendReport(response, report)
            : StreamAsync(response, context.RequestAborted);
    }

    private static string? AssetAt(string path) =>
        Array.Find(Assets, name => name == (path == "/" ? "assets/dashboard.html" : $"assets{path}"));

    private static (string Token, string Path)? ReportAt(string path) =>
        path.Split('/', 4) is ["", Reports, var given, var report] ? (given, report) : null;

    private static Task Send(HttpResponse response, string type, string text)
    {
        response.ContentType = $"{type}; charset=utf-8";
        return response.WriteAsync(text);
    }

    private Task SendReport(HttpResponse response, string path)
    {
        if (_reports.Read(path) is { } html)
        {
            return Send(response, "text/html", html);
        }

        response.StatusCode = StatusCodes.Status404NotFound;
        return Send(response, "text/plain", "There is no such report yet. One is drawn a few seconds after its run.\n");
    }

    private (int Status, string Reason)? Refusal(HttpRequest request, string path)
    {
        var isCommand = IsOrder(path);
        var (isFile, report) = (AssetAt(path) is not null, ReportAt(path));
        var method = isCommand ? "POST" : "GET";
        return !IsAddressedHere(request)
            ? (403, "The dashboard answers only to 127.0.0.1 and localhost. From another computer, use an SSH tunnel.")
            : !isCommand && !isFile && report is null && path != "/events" ? (404, "There is no such page.")
            : request.Method != method ? (405, $"Use {method}.")
            : !isFile && !IsToken(report?.Token ?? request.Query["token"].ToString())
                ? (403, "The token is missing, or is another run's. Use the address that this run printed.")
            : isCommand && !IsFromOwnPage(request) ? (403, "Commands are taken only from the dashboard's own origin.")
            : null;
    }

    /// <summary>Another site's name can be made to resolve here. An SSH tunnel may change the port.</summary>
    private static bool IsAddressedHere(HttpRequest request) =>
        request.Host.Host.ToLowerInvariant() is "127.0.0.1" or "localhost" or "[::1]";

    private static bool IsFromOwnPage(HttpRequest request) =>
        string.Equals(request.Headers.Origin, $"http://{request.Host.Value}", StringComparison.OrdinalIgnoreCase);

    private bool IsOrder(string path) => path is ['/', .. var verb] && verbs.Contains(verb);

    /// <summary>The body is the rest of the line.</summary>
    private async Task OrderAsync(HttpRequest request, HttpResponse response, string verb)
    {
        using var body = new StreamReader(request.Body);
        var refusal = control.Submit($"{verb} {await body.ReadToEndAsync()}", "dashboard");
        response.StatusCode = refusal is null ? StatusCodes.Status204NoContent : StatusCodes.Status400BadRequest;

        // If this order began a fibre, the page must learn that now, or its next note would go to the last fibre.
        response.Headers["Rig-Fibre"] = $"{feed.Day?.FibreAtHand()}";
        if (refusal is not null)
        {
            await Send(response, "text/plain", $"{refusal}\n");
        }
    }

    private bool IsToken(string given) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given), Encoding.UTF8.GetBytes(token));

    private async Task StreamAsync(HttpResponse response, CancellationToken leaving)
    {
        response.ContentType = "text/event-stream";
        try
        {
            await broadcast.ReadAsync(message => response.Body.WriteAsync(message.Event, leaving).AsTask(), leaving);
        }
        catch (OperationCanceledException)
        {
            // The browser has gone.
        }
    }
}
