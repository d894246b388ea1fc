using System.Text.Json.Nodes;
using Rig.Data.Common;

namespace Rig.Controller.Dashboard;

/// <summary>An item of one of the page's lists.</summary>
internal static class Line
{
    /// <param name="level"><c>plain</c>, <c>good</c>, <c>doubt</c> or <c>bad</c>, which gives its colour.</param>
    public static JsonObject Of(string name, string level, string text) =>
        new() { ["name"] = name, ["level"] = level, ["text"] = Spelling.Printable(text) };
}
