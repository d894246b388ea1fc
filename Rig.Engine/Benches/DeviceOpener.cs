using Rig.Data.Common;
using Rig.Drivers.Devices;
using Rig.Drivers.Gpio;
using Rig.Drivers.Grbl;
using Rig.Drivers.Harp;
using Rig.Drivers.Serial;
using Rig.Engine.Rigs;

namespace Rig.Engine.Benches;

/// <summary>
/// Opens the real devices that a rig file names, and no others. Each is null if it is virtual. Nothing is polled here,
/// so no watchdog is armed while a slow board boots.
/// </summary>
internal sealed class DeviceOpener(RigFile rig, Computer computer) : IDisposable
{
    private readonly Dictionary<string, ISerialLink> _links = [];
    private readonly List<IDisposable> _opened = [];
    private HarpDevice? _sharedBoard;

    /// <summary>A handshake can take seconds, and a wrong port should not have to wait for it. The boards also boot side by side.</summary>
    public void OpenPorts()
    {
        foreach (var serial in rig.SerialSections)
        {
            Link(serial);
        }
    }

    public GrblTable? Table()
    {
        if (rig.Table?.Serial is not { } serial)
        {
            return null;
        }

        var link = Link(serial);
        return rig.SerialSections.Count(serial.IsSamePort) == 1
            ? Own(GrblTable.Open(link, computer.Clock, rig.Limits))
            : throw new BadInputException($"{rig.Source.Name}: the table and a Harp board are both on {serial.Port}. They are separate boards: give each its own port.");
    }

    public IEncoder? Encoder() => rig.Encoder switch
    {
        HarpEncoderSection when rig.HasOneBoard => SharedBoard(),
        HarpEncoderSection harp => Board(harp, null),
        Mcp3008Section spi => Own(Mcp3008Encoder.Open(new Mcp3008Options { Bus = spi.SpiBus, ChipSelect = spi.ChipSelect, Channels = spi.Channels }, computer.Clock)),
        _ => null,
    };

    public IDiscriminator? Discriminator() => rig.Discriminator switch
    {
        HarpDiscriminatorSection when rig.HasOneBoard => SharedBoard(),
        HarpDiscriminatorSection harp => Board(null, harp),
        GpioDiscriminatorSection gpio => Own(GpioDiscriminator.Open(gpio.Pin, computer.Clock)),
        _ => null,
    };

    public IStopButton? StopButton() => rig.StopButton is { } pin ? Own(computer.OpenStopButton(pin)) : null;

    /// <summary>The caller now owns what has been opened.</summary>
    public void HandOver() => _opened.Clear();

    /// <summary>Devices close before their ports, so that they can sign off.</summary>
    public void Dispose()
    {
        _opened.Reverse();
        _opened.ForEach(opened => opened.Dispose());
        _opened.Clear();
    }

    private HarpDevice SharedBoard() => _sharedBoard ??= Board((HarpEncoderSection)rig.Encoder!, (HarpDiscriminatorSection)rig.Discriminator!);

    private HarpDevice Board(HarpEncoderSection? encoder, HarpDiscriminatorSection? discriminator) => Own(HarpDevice.Open(
        Link(encoder?.Serial ?? discriminator!.Serial),
        computer.Clock,
        new HarpOptions
        {
            Encoder = encoder is not null,
            Discriminator = discriminator is not null,
            Channels = encoder?.Channels ?? new AdcChannels(),
            Bits = encoder?.Bits,
            SpikeInput = discriminator?.Input,
            Profile = encoder?.Board ?? discriminator?.Board,
        }));

    private ISerialLink Link(SerialSection serial)
    {
        var device = SerialPorts.Resolve(serial.Port);
        return _links.TryGetValue(device, out var link) ? link : _links[device] = Own(computer.OpenPort(serial));
    }

    private T Own<T>(T opened)
        where T : IDisposable
    {
        _opened.Add(opened);
        return opened;
    }
}
