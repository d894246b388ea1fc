using Rig.Drivers.Gpio;
using Rig.Drivers.Grbl;
using Rig.Drivers.Harp;
using Rig.Engine.Yaml;
using Rig.Models.Geometry;
using Rig.Simulation.Devices;

namespace Rig.Engine.Rigs;

/// <summary>Reads the devices of a rig file. Each driver has its own keys.</summary>
internal static class DeviceSections
{
    private const int HarpBaud = HarpDevice.BaudRate;
    private static readonly string[] Devices = ["table", "encoder", "discriminator"];
    private static readonly string[] Boards = ["uno", "behavior", "hobgoblin"];

    public static RigFile Read(YamlMap root, RigFile rig)
    {
        rig = ReadTable(root.Section("table"), rig);
        rig = ReadEncoder(root.Section("encoder"), rig);
        rig = ReadDiscriminator(root.Section("discriminator"), rig);
        rig = rig with { StopButton = root["stop_button"] is { } button ? ReadPin(button.Map("chip", "pin"), "pin") : null };
        if (rig is { HasOneBoard: true, Encoder: HarpEncoderSection encoder, Discriminator: HarpDiscriminatorSection spikes }
            && encoder.Board is not null && spikes.Board is not null && encoder.Board != spikes.Board)
        {
            throw root.Section("discriminator").Error("the encoder and the discriminator share a port, but name different boards. Correct one of them.");
        }

        // A forgotten device must not quietly become a virtual one.
        if (!rig.IsAllVirtual && Devices.FirstOrDefault(device => DriverKey(root.Section(device)) is null) is { } unnamed)
        {
            throw root.Section(unnamed).Error($"this file names a real device, so it must name all three. Give {unnamed} a driver, even if that is 'virtual'.");
        }

        return rig;
    }

    private static YamlNode? DriverKey(YamlNode section) => section.Entries?.FirstOrDefault(entry => entry.Name == "driver");

    private static string Driver(YamlNode section, params string[] real)
    {
        if (DriverKey(section) is null && section.Entries?.FirstOrDefault(entry => entry.Name == "port") is { } port)
        {
            throw port.Error($"{section.Name} has a port but no 'driver'. Add `driver: {real[0]}`.");
        }

        return DriverKey(section)?.OneOf(["virtual", .. real]) ?? "virtual";
    }

    private static RigFile ReadTable(YamlNode node, RigFile rig)
    {
        if (Driver(node, "grbl") == "grbl")
        {
            var grbl = node.Map("driver", "port", "baud", "pose_file", "reversed");
            var reversed = grbl["reversed"]?.List().Select(axis => Enum.Parse<Axis>(axis.OneOf("pitch", "roll", "sled"), ignoreCase: true)).ToList();
            return rig with { Table = new GrblSection(ReadSerial(grbl, GrblTable.Baud), grbl["pose_file"] is { } file ? PathText(file) : null, reversed ?? []) };
        }

        var (map, defaults) = (node.Map("driver", "lag", "static_error"), rig.Virtual.Servo);
        var servo = new ServoSettings(map["lag"]?.Number(0, 10) ?? defaults.LagS, map["static_error"]?.Number(0, 45) ?? defaults.StaticErrorDeg);
        return rig with { Virtual = rig.Virtual with { Servo = servo } };
    }

    private static RigFile ReadEncoder(YamlNode node, RigFile rig)
    {
        switch (Driver(node, "harp", "mcp3008"))
        {
            case "harp":
                var harp = node.Map("driver", "port", "baud", "board", "bits", "pitch", "roll", "sled");
                var (channels, calibration) = CalibrationSection.Read(harp, rig.Limits);
                var (board, bits) = (ReadBoard(harp), harp["bits"]?.Whole(8, 16));
                return rig with { Encoder = new HarpEncoderSection(ReadSerial(harp, HarpBaud), board, bits, channels, calibration) };
            case "mcp3008":
                var spi = node.Map("driver", "bus", "chip_select", "pitch", "roll", "sled");
                (channels, calibration) = CalibrationSection.Read(spi, rig.Limits);
                return rig with { Encoder = new Mcp3008Section(spi["bus"]?.Whole(0, 15) ?? 0, spi["chip_select"]?.Whole(0, 15) ?? 0, channels, calibration) };
            default:
                var (map, defaults) = (node.Map("driver", "noise", "nonlinearity"), rig.Virtual.Encoder);
                var encoder = new VirtualEncoderSettings(map["noise"]?.Number(0, 100) ?? defaults.NoiseCounts, map["nonlinearity"]?.Number(0, 0.1) ?? defaults.Nonlinearity);
                return rig with { Virtual = rig.Virtual with { Encoder = encoder } };
        }
    }

    private static RigFile ReadDiscriminator(YamlNode node, RigFile rig)
    {
        switch (Driver(node, "harp", "gpio"))
        {
            case "harp":
                var harp = node.Map("driver", "port", "baud", "board", "input");
                return rig with { Discriminator = new HarpDiscriminatorSection(ReadSerial(harp, HarpBaud), ReadBoard(harp), harp["input"]?.Whole(0, 7)) };
            case "gpio":
                return rig with { Discriminator = new GpioDiscriminatorSection(ReadPin(node.Map("driver", "chip", "line"), "line")) };
            default:
                var (map, defaults) = (node.Map("driver", "dead_time", "missed", "false"), rig.Virtual.Discriminator);
                var discriminator = new VirtualDiscriminatorSettings(
                    map["dead_time"]?.Number(0, 0.1) ?? defaults.DeadTimeS, map["missed"]?.Number(0, 1) ?? 0, map["false"]?.Number(0, 1) ?? 0);
                return rig with { Virtual = rig.Virtual with { Discriminator = discriminator } };
        }
    }

    private static HarpProfile? ReadBoard(YamlMap map) => map["board"] is { } board ? Enum.Parse<HarpProfile>(board.OneOf(Boards), ignoreCase: true) : null;

    private static GpioPin ReadPin(YamlMap map, string key) => new(map.Required(key).Whole(0, 1023), map["chip"] is { } chip ? PathText(chip) : GpioPin.DefaultChip);

    private static SerialSection ReadSerial(YamlMap map, int defaultBaud) => new(PathText(map.Required("port")), map["baud"]?.Whole(300, 12_000_000) ?? defaultBaud);

    private static string PathText(YamlNode node) =>
        node.Text() is { Length: > 0 } path && !path.Any(char.IsControl) ? path : throw node.Error($"{node.Name} must be a path.");
}
