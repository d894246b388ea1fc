using Rig.Engine.Yaml;
using Rig.Simulation.Devices;

namespace Rig.Engine.Rigs;

/// <summary>Reads the keys of the devices whose driver is <c>virtual</c>.</summary>
internal static class VirtualSections
{
    public static VirtualRigSettings WithServo(VirtualRigSettings settings, YamlNode node)
    {
        var map = node.Map("driver", "lag", "static_error");
        var lagS = map["lag"]?.Number(0, 10) ?? settings.Servo.LagS;
        var staticErrorDeg = map["static_error"]?.Number(0, 45) ?? settings.Servo.StaticErrorDeg;
        return settings with { Servo = new ServoSettings(lagS, staticErrorDeg) };
    }

    public static VirtualRigSettings WithEncoder(VirtualRigSettings settings, YamlNode node)
    {
        var map = node.Map("driver", "noise", "nonlinearity", "bits");
        var noiseCounts = map["noise"]?.Number(0, 100) ?? settings.Encoder.NoiseCounts;
        var nonlinearity = map["nonlinearity"]?.Number(0, 0.1) ?? settings.Encoder.Nonlinearity;
        var bits = map["bits"]?.Whole(8, 20) ?? settings.Encoder.Bits;
        var encoder = new VirtualEncoderSettings(noiseCounts, nonlinearity) { Bits = bits, LapCounts = 1 << bits };
        return settings with { Encoder = encoder };
    }

    public static VirtualRigSettings WithDiscriminator(VirtualRigSettings settings, YamlNode node)
    {
        var map = node.Map("driver", "dead_time", "missed", "false");
        var discriminator = new VirtualDiscriminatorSettings(
            map["dead_time"]?.Number(0, 0.1) ?? settings.Discriminator.DeadTimeS,
            map["missed"]?.Number(0, 1) ?? 0,
            map["false"]?.Number(0, 1) ?? 0);
        return settings with { Discriminator = discriminator };
    }
}
