using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Engine.Yaml;
using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Engine.Rigs;

/// <summary>Reads each axis's ADC channel and calibration from the <c>encoder</c> of a rig file.</summary>
internal static class CalibrationSection
{
    public static (AdcChannels Channels, EncoderCalibration Calibration) Read(YamlMap encoder, RigLimits limits)
    {
        foreach (var name in (AxisSet.Every - limits.Axes).Names)
        {
            if (encoder[name] is { } stray)
            {
                throw stray.Error(
                    $"the encoder has a {name}, but axes has none. Add `{name}` under axes, or remove it here.");
            }
        }

        var channels = new Dictionary<Axis, int?>();
        var sensors = new Dictionary<Axis, AxisCalibration?>();
        foreach (var axis in limits.Fitted)
        {
            var node = encoder.Section(axis.Name());
            var map = node.Map(
                "channel", "zero", "direction", "scale", "wraps", "lap_counts", "range", "linearity", "residual");
            var channel = map["channel"]?.Whole(0, 7) ?? limits.Axes.SlotOf(axis);
            if (channels.ContainsValue(channel))
            {
                throw node.Error($"two axes read channel {channel}. Give each its own.");
            }

            channels[axis] = channel;
            sensors[axis] = node.Entries?.Any(entry => entry.Name != "channel") == true ? ReadAxis(map, axis) : null;
        }

        return (AdcChannels.Of(channels.GetValueOrDefault), EncoderCalibration.Of(sensors.GetValueOrDefault));
    }

    private static AxisCalibration ReadAxis(YamlMap map, Axis axis)
    {
        var direction = map["direction"]?.Whole(-1, 1) ?? 1;
        if (direction == 0)
        {
            throw map.Required("direction").Error("direction must be 1 or -1.");
        }

        var wraps = axis.Turns() && (map["wraps"]?.Flag() ?? true);
        var zeroCount = map.Required("zero").Number(-65536, 65536);
        return new AxisCalibration(zeroCount, direction, map.Required("scale").Positive(10), wraps)
        {
            Linearity = map["linearity"]?.List().Select(correction => correction.Number(-45, 45)).ToArray() ?? [],
            LapCounts = map["lap_counts"] is { IsEmpty: false } lap ? lap.Whole(2, 65536) : null,
            Residual = map["residual"]?.Number(0, 45),
            Range = map["range"] is { IsEmpty: false } range ? ReadRange(range) : null,
        };
    }

    private static (double Min, double Max) ReadRange(YamlNode node) =>
        node.List() is [var min, var max] && min.Number() < max.Number()
        ? (min.Number(), max.Number())
        : throw node.Error("range must be two numbers, [min, max], the smaller first.");
}
