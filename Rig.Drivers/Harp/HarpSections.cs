using Rig.Drivers.Devices;
using Rig.Drivers.Sections;

namespace Rig.Drivers.Harp;

/// <summary><c>encoder: {driver: harp}</c>.</summary>
internal sealed record HarpEncoderSection(HarpProfile? Board, int? Bits) : EncoderSection
{
    public static readonly string[] Keys = ["port", "baud", "board", "bits"];

    public static HarpEncoderSection Read(ISettings keys) =>
        new(HarpSections.ReadBoard(keys), keys["bits"]?.Whole(8, 16)) { Serial = HarpSections.ReadSerial(keys) };

    public override IEncoder Open(DeviceContext context) => HarpSections.OpenBoard(Serial!, context);
}

/// <summary><c>discriminator: {driver: harp}</c>.</summary>
internal sealed record HarpDiscriminatorSection(HarpProfile? Board, int? Input) : DiscriminatorSection
{
    public static readonly string[] Keys = ["port", "baud", "board", "input"];

    public static HarpDiscriminatorSection Read(ISettings keys) =>
        new(HarpSections.ReadBoard(keys), keys["input"]?.Whole(0, 7)) { Serial = HarpSections.ReadSerial(keys) };

    public override IDiscriminator Open(DeviceContext context) => HarpSections.OpenBoard(Serial!, context);

    internal override string? Conflict(DeviceSection other) =>
        other is HarpEncoderSection { Board: { } board } && Serial!.IsSamePort(other.Serial)
            && (Board ?? board) != board
            ? "the encoder and the discriminator share a port, but name different boards. Correct one of them."
            : null;
}

/// <summary>One board may be the encoder, the discriminator or both.</summary>
internal static class HarpSections
{
    public static SerialSection ReadSerial(ISettings keys) => SerialSection.Read(keys, HarpDevice.BaudRate);

    public static HarpProfile? ReadBoard(ISettings keys) => keys["board"] is { } board
        ? Enum.Parse<HarpProfile>(board.OneOf("uno", "behavior", "hobgoblin"), ignoreCase: true)
        : null;

    public static HarpDevice OpenBoard(SerialSection serial, DeviceContext context)
    {
        var onPort = context.Sections.Where(section => serial.IsSamePort(section.Serial)).ToList();
        var encoder = onPort.OfType<HarpEncoderSection>().FirstOrDefault();
        var discriminator = onPort.OfType<HarpDiscriminatorSection>().FirstOrDefault();
        var options = new HarpOptions
        {
            Encoder = encoder is not null,
            Discriminator = discriminator is not null,
            Channels = encoder?.Channels ?? new AdcChannels(),
            Bits = encoder?.Bits,
            SpikeInput = discriminator?.Input,
            HoldsTable = context.Sections.OfType<TableSection>().All(table => table.TakesCommands),
            Profile = encoder?.Board ?? discriminator?.Board,
        };
        var link = context.Port(serial);
        return context.Shared($"harp {link.Name}", () => HarpDevice.Open(link, context.Clock, options));
    }
}
