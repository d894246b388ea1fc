using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Drivers.Devices;
using Rig.Drivers.Serial;

namespace Rig.Engine.Setup.Diagnosing;

/// <summary>What was learnt of one device.</summary>
/// <param name="Info">Null if it would not open.</param>
internal sealed record DeviceReport(string Role, DeviceInfo? Info)
{
    public List<string> Lines { get; } = [];

    public JsonObject Figures { get; } = [];

    /// <summary>Adds a figure for programs, and the line that gives it to people.</summary>
    public void Add(string key, JsonNode? figure, string line)
    {
        Figures[key] = figure;
        Lines.Add(line);
    }
}

/// <summary>What <c>rig doctor</c> found.</summary>
internal sealed class Diagnosis(string rigName, IReadOnlyList<SerialPortName> otherPorts)
{
    public List<DeviceReport> Devices { get; } = [];

    /// <summary>What must be fixed before a run.</summary>
    public List<string> Problems { get; } = [];

    public List<string> Advice { get; } = [];

    private bool Simulated => Devices.Any(device => device.Info is { Simulated: true });

    public DeviceReport Add(string role, DeviceInfo? info)
    {
        Devices.Add(new DeviceReport(role, info));
        return Devices[^1];
    }

    /// <summary>One board may be two devices, and its troubles are told once.</summary>
    public void Note(bool mustFix, string text)
    {
        var list = mustFix ? Problems : Advice;
        if (!list.Contains(text))
        {
            list.Add(text);
        }
    }

    private static JsonObject ToJson(DeviceReport device)
    {
        var json = device.Figures.DeepClone().AsObject();
        (json["opened"], json["driver"], json["port"], json["identity"]) =
            (device.Info is not null, device.Info?.Driver, device.Info?.Port, device.Info?.Identity);
        return json;
    }

    public void WriteText(TextWriter output)
    {
        output.WriteLine($"{(Simulated ? "SIMULATED rig" : "rig")} {rigName}");
        foreach (var (device, info) in Devices.Select(device => (device, device.Info)))
        {
            output.WriteLine($"{device.Role.Replace('_', ' '),-14} {(info is null ? "could not be opened" : Spelling.Printable(info.Identity))}{(info?.Port is { } port ? $" on {port}" : "")}");
            device.Lines.ForEach(line => output.WriteLine($"{"",-14} {line}"));
        }

        var others =
            otherPorts.Select(port => port.StablePath is null ? port.Path : $"{port.StablePath} ({port.Path})");
        output.WriteLine(
            $"{"other ports",-14} {(otherPorts.Count == 0 ? "none" : $"not opened: {string.Join(", ", others)}")}");
        output.WriteLine($"Nothing was moved. {Problems.Count switch { 0 => "Nothing needs fixing.", 1 => "One thing must be fixed.", var count => $"{count} things must be fixed." }}");
    }

    public JsonObject ToJson() => new()
    {
        ["rig"] = rigName,
        ["ok"] = Problems.Count == 0,
        ["simulated"] = Simulated,
        ["devices"] = new JsonObject(Devices.Select(device => KeyValuePair.Create(device.Role, (JsonNode?)ToJson(device)))),
        ["other_ports"] = Json.Texts(otherPorts.Select(port => port.StablePath ?? port.Path)),
        ["problems"] = Json.Texts(Problems),
        ["advice"] = Json.Texts(Advice),
    };
}
