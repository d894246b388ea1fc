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
internal sealed class DoctorReport(string rigName, IReadOnlyList<SerialPortName> otherPorts)
{
    public List<DeviceReport> Devices { get; } = [];

    public IReadOnlyList<string> SoundInputs { get; set; } = [];

    /// <summary>Whether the computer is kept awake, in words. Null in virtual time.</summary>
    public string? Sleep { get; set; }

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
        json["opened"] = device.Info is not null;
        json["driver"] = device.Info?.Driver;
        json["port"] = device.Info?.Port;
        json["identity"] = device.Info?.Identity;
        return json;
    }

    public void WriteText(TextWriter output)
    {
        output.WriteLine($"{(Simulated ? "SIMULATED rig" : "rig")} {rigName}");
        void Write(string heading, string text) => output.WriteLine($"{heading,-14} {text}");

        foreach (var device in Devices)
        {
            var identity = device.Info is null ? "could not be opened" : Spelling.Printable(device.Info.Identity);
            Write(device.Role.Replace('_', ' '), device.Info?.Port is { } port ? $"{identity} on {port}" : identity);
            device.Lines.ForEach(line => Write("", line));
        }

        var others = otherPorts.Select(port => port.StablePath is { } stable ? $"{stable} ({port.Path})" : port.Path);
        Write("other ports", otherPorts.Count == 0 ? "none" : $"not opened: {string.Join(", ", others)}");
        var inputs = SoundInputs.Select(name => $"'{Spelling.Printable(name)}'");
        Write("sound inputs", string.Join(", ", inputs.DefaultIfEmpty("none")));
        if (Sleep is not null)
        {
            Write("this computer", Sleep);
        }

        var verdict = Problems.Count switch
        {
            0 => "Nothing needs fixing.",
            1 => "One thing must be fixed.",
            var count => $"{count} things must be fixed.",
        };
        output.WriteLine($"Nothing was moved. {verdict}");
    }

    public JsonObject ToJson() => new()
    {
        ["rig"] = rigName,
        ["ok"] = Problems.Count == 0,
        ["simulated"] = Simulated,
        ["devices"] = new JsonObject(
            Devices.Select(device => KeyValuePair.Create(device.Role, (JsonNode?)ToJson(device)))),
        ["other_ports"] = Json.Texts(otherPorts.Select(port => port.StablePath ?? port.Path)),
        ["sound_inputs"] = Json.Texts(SoundInputs),
        ["problems"] = Json.Texts(Problems),
        ["advice"] = Json.Texts(Advice),
    };
}
