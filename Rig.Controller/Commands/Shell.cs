using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Rig.Controller.Commands;

/// <summary>A command's way to its user: results on <see cref="Out"/>, progress and warnings on <see cref="Error"/>.</summary>
/// <param name="Interactive">Someone is at a terminal, and can be asked.</param>
internal sealed record Shell(TextReader In, TextWriter Out, TextWriter Error, bool Interactive)
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public void Warn(string warning) => Error.WriteLine($"warning: {warning}");

    public void WriteJson(JsonObject result) => Out.WriteLine(result.ToJsonString(Indented));
}
