using Rig.Data.Common;
using Rig.Engine.Yaml;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Simulation.Devices;

namespace Rig.Engine.Rigs;

internal static class RigReader
{
    private static readonly RigLimits Defaults =
        RigLimits.Default with { Sled = new(-0.25, 0.25, 0.25, 1), Yaw = new(-180, 180, 25, 100) };

    /// <summary>With no file named, the virtual rig stands in.</summary>
    public static RigFile Load(string? pathOrName, Registry? registry = null) =>
        Read(pathOrName is null ? BuiltIns.Rigs.Get("virtual") : BuiltIns.Rigs.Find(pathOrName), registry);

    /// <param name="registry">Null for what is built in.</param>
    public static RigFile Read(SourceFile source, Registry? registry = null)
    {
        registry ??= new Registry();
        var root = source.Parse()
            .Map("description", "axes", "safety", "head", "table", "encoder", "discriminator", "stop_button", "unit");
        var limits = ReadLimits(root.Section("axes"));
        var mount = ReadMount(root.Section("head").Map("pitch", "roll", "yaw"));
        var unit = UnitSection.Read(root.Section("unit"), registry.Units);
        var description = root["description"]?.Text().Trim() ?? "";
        var rig = new RigFile(source, description, limits, mount, ReadSafety(root.Section("safety")))
        {
            Virtual = new VirtualRigSettings { Unit = unit.Settings, CreateUnit = unit.Create },
        };
        return DeviceSections.Read(root, rig, registry);
    }

    /// <summary>A rig has pitch and roll unless it says <c>none</c>, and other axes only if it names them.</summary>
    private static RigLimits ReadLimits(YamlNode node)
    {
        var map = node.Map(AxisSet.Every.Names);
        bool IsFitted(Axis axis) => map[axis.Name()] is { } named
            ? !string.Equals(named.Scalar, "none", StringComparison.OrdinalIgnoreCase)
            : AxisSet.Gimbal.Contains(axis);

        var limits = RigLimits.Of(axis => IsFitted(axis) ? ReadAxis(map.Section(axis.Name()), Defaults[axis]) : null);
        return limits.Axes.Count > 0
            ? limits
            : throw node.Error("this rig has no axis at all. Name at least one, such as `yaw: {max_speed: 100}`.");
    }

    private static AxisLimits ReadAxis(YamlNode node, AxisLimits defaults)
    {
        const double Farthest = 36_000;
        if (node.Scalar is { } text)
        {
            throw node.Error(
                $"{node.Name} must be a mapping of limits, such as {{max_speed: {defaults.MaxSpeed}}}, or `none` if "
                + $"the rig lacks that axis, but it is '{Spelling.Excerpt(text)}'.");
        }

        var map = node.Map("min", "max", "max_speed", "max_acceleration");
        var limits = new AxisLimits(
            map["min"]?.Number(-Farthest, Farthest) ?? defaults.Min,
            map["max"]?.Number(-Farthest, Farthest) ?? defaults.Max,
            map["max_speed"]?.Positive(3600) ?? defaults.MaxSpeed,
            map["max_acceleration"]?.Positive(1e6) ?? defaults.MaxAcceleration);
        return limits.Min <= 0 && limits.Max >= 0 && (limits.Min < limits.Max || node.Name != "sled")
            ? limits
            : throw node.Error(
                $"the travel of {node.Name}, from min {limits.Min:G6} to max {limits.Max:G6}, "
                + "must run upward and include 0, where every protocol starts.");
    }

    private static HeadMount ReadMount(YamlMap head)
    {
        double Degrees(string key) => head[key]?.Number(-360, 360) ?? 0;
        return new HeadMount(Degrees("pitch"), Degrees("roll"), Degrees("yaw"));
    }

    private static SafetySettings ReadSafety(YamlNode node)
    {
        var map = node.Map(
            "following_error", "travel_margin", "speed_margin", "speed_window", "stale", "give_up",
            "max_inverted_seconds", "sled_following_error", "sled_travel_margin", "yaw_following_error",
            "yaw_travel_margin");
        var followingDeg = map["following_error"]?.Positive(90) ?? SafetySettings.UsualErrorDeg;
        var marginDeg = map["travel_margin"]?.Number(0, 90) ?? 2;
        return new SafetySettings(
            FollowingError: new Pose(followingDeg, followingDeg, map["sled_following_error"]?.Positive(1) ?? 0.03)
            {
                YawDeg = map["yaw_following_error"]?.Positive(90) ?? followingDeg,
            },
            TravelMargin: new Pose(marginDeg, marginDeg, map["sled_travel_margin"]?.Number(0, 1) ?? 0.01)
            {
                YawDeg = map["yaw_travel_margin"]?.Number(0, 90) ?? marginDeg,
            },
            SpeedMargin: map["speed_margin"]?.Number(0, 10) ?? 0.25,
            SpeedWindowS: map["speed_window"]?.Number(0.02, 5) ?? 0.25,
            StaleS: map["stale"]?.Number(0.01, 5) ?? 0.2,
            MaxInvertedS: map["max_inverted_seconds"]?.Number(0))
        {
            GiveUpS = map["give_up"]?.Positive(60) ?? SafetySettings.DefaultGiveUpS,
        };
    }
}
