using Rig.Controller.Yaml;
using Rig.Simulation.Devices;

namespace Rig.Controller.Rigs;

/// <summary>Reads the devices of a rig file. Each driver has its own keys.</summary>
internal static class DeviceSections
{
    private const int GrblBaud = 115_200;
    private const int HarpBaud = 1_000_000;
    private static readonly string[] Devices = ["table", "encoder", "discriminator"];
    private static readonly string[] Boards = ["uno", "behavior", "hobgoblin"];

    public static RigFile Read(YamlMap root, RigFile rig)
    {
        rig = ReadTable(root.Section("table"), rig);
        rig = ReadEncoder(root.Section("encoder"), rig);
        rig = ReadDiscriminator(root.Section("discriminator"), rig);
        rig = rig with { StopButtonPin = root["stop_button"]?.Map("pin").Required("pin").Whole(0, 1023) };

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
            var grbl = node.Map("driver", "port", "baud", "pose_file");
            return rig with { Table = new GrblSection(ReadSerial(grbl, GrblBaud), grbl["pose_file"] is { } file ? PathText(file) : null) };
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
                var (board, bits) = (harp["board"]?.OneOf(Boards), harp["bits"]?.Whole(8, 16));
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
                return rig with { Discriminator = new HarpDiscriminatorSection(ReadSerial(harp, HarpBaud), harp["board"]?.OneOf(Boards), harp["input"]?.Whole(0, 7)) };
            case "gpio":
                var gpio = node.Map("driver", "chip", "line", "edge");
                var chip = gpio["chip"] is { } path ? PathText(path) : "/dev/gpiochip0";
                return rig with { Discriminator = new GpioDiscriminatorSection(chip, gpio.Required("line").Whole(0, 1023), gpio["edge"]?.OneOf("rising", "falling") == "falling") };
            default:
                var (map, defaults) = (node.Map("driver", "dead_time", "missed", "false"), rig.Virtual.Discriminator);
                var discriminator = new VirtualDiscriminatorSettings(
                    map["dead_time"]?.Number(0, 0.1) ?? defaults.DeadTimeS, map["missed"]?.Number(0, 1) ?? 0, map["false"]?.Number(0, 1) ?? 0);
                return rig with { Virtual = rig.Virtual with { Discriminator = discriminator } };
        }
    }

    private static SerialSection ReadSerial(YamlMap map, int defaultBaud) => new(PathText(map.Required("port")), map["baud"]?.Whole(300, 12_000_000) ?? defaultBaud);

    private static string PathText(YamlNode node) =>
        node.Text() is { Length: > 0 } path && !path.Any(char.IsControl) ? path : throw node.Error($"{node.Name} must be a path.");
}
