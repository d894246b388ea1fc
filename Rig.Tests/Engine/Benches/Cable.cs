using Rig.Drivers.Devices;
using Rig.Drivers.Serial;
using Rig.Simulation;
using Rig.Simulation.Wire;

namespace Rig.Tests.Engine.Benches;

/// <summary>A virtual port that one command after another can open, with a tap on what the host sends.</summary>
internal sealed class Cable(string name, IWireDevice device, VirtualClock clock) : ISerialLink
{
    public VirtualLink Link { get; } = new(name, device, clock) { Mute = true };

    public List<(long TimeUs, byte[] Bytes)> Sent { get; } = [];

    public bool IsOpen { get; private set; }

    /// <summary>The host's next read takes until then.</summary>
    public long HostStallsUntilUs { get; set; }

    /// <summary>Until then, what the board sends is kept back.</summary>
    public long DelayedUntilUs { get; set; }

    public string Name => name;

    public string? Failure => Link.Failure;

    public Cable Open()
    {
        Assert.False(IsOpen, $"{name} was opened twice.");
        while (Link.TryRead(out _))
        {
        }

        (IsOpen, Link.Mute) = Failure is null ? (true, false) : throw new DeviceException($"Serial port {name} does not exist.");
        return this;
    }

    /// <summary>When the host first sent this real-time command, from some moment on.</summary>
    public long FirstSentUs(char command, long fromUs) => Sent.First(sent => sent.TimeUs >= fromUs && sent.Bytes.Contains((byte)command)).TimeUs;

    public bool TryRead(out SerialChunk chunk)
    {
        clock.SleepUntil(HostStallsUntilUs);
        chunk = default;
        return clock.NowUs >= DelayedUntilUs && Link.TryRead(out chunk);
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        Sent.Add((clock.NowUs, bytes.ToArray()));
        Link.Write(bytes);
    }

    public void Dispose() => (IsOpen, Link.Mute) = (false, true);
}
