using Rig.Engine.Yaml;
using Rig.Simulation.Devices;
using Rig.Simulation.Units;

namespace Rig.Engine.Rigs;

/// <summary>Reads the keys of the devices whose driver is <c>virtual</c>, and of the virtual unit.</summary>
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
        var map = node.Map("driver", "noise", "nonlinearity");
        var noiseCounts = map["noise"]?.Number(0, 100) ?? settings.Encoder.NoiseCounts;
        var nonlinearity = map["nonlinearity"]?.Number(0, 0.1) ?? settings.Encoder.Nonlinearity;
        return settings with { Encoder = new VirtualEncoderSettings(noiseCounts, nonlinearity) };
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

    public static VirtualRigSettings WithUnit(
        VirtualRigSettings settings, YamlNode node, Readers<Func<int, IVirtualUnit>> added)
    {
        var kind = node.Peek("kind")?.OneOf([.. UnitSettings.KeysByKind.Keys, .. added.Names]);
        if (kind is null || !added.Has(kind))
        {
            return settings with { Unit = UnitSection.Read(node) };
        }

        var (create, map) = added.Read(kind, node, "kind", "lost_at");
        var lostAtS = map["lost_at"]?.Number(0) ?? double.PositiveInfinity;
        return settings with { Unit = new UnitSettings { Kind = kind, LostAtS = lostAtS }, CreateUnit = create };
    }
}
