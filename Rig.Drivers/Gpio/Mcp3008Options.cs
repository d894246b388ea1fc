using Rig.Drivers.Devices;

namespace Rig.Drivers.Gpio;

/// <summary>Where an MCP3008 is wired: to /dev/spidev<see cref="Bus"/>.<see cref="ChipSelect"/>.</summary>
public sealed record Mcp3008Options
{
    public int Bus { get; init; }

    public int ChipSelect { get; init; }

    public AdcChannels Channels { get; init; } = new();

    internal string Port => $"/dev/spidev{Bus}.{ChipSelect}";
}
