using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Recordings;

namespace Rig.Data.RunFolders;

/// <summary>A step as its <c>step_start</c> event holds it.</summary>
internal static class StepJson
{
    private static readonly string[] Kinds = ["move", "hold", "sine", "seek", "custom", "noise", "play"];

    public static string Name(this StepKind kind) => Kinds[(int)kind];

    public static JsonObject Write(StepSpan step)
    {
        var json = new JsonObject
        {
            ["step"] = step.Number,
            ["kind"] = step.Kind.Name(),
            ["label"] = step.Label,
            ["fit"] = step.Fit,
            ["from"] = Json.Pose(step.From),
            ["to"] = Json.Pose(step.To),
        };
        if (step.Sine is { } sine)
        {
            json["sine"] = new JsonObject
            {
                ["amplitude"] = Json.Pose(sine.Amplitude),
                ["hz"] = sine.Hz,
                ["cycles"] = sine.Cycles,
            };
        }

        if (step.Noise is { } noise)
        {
            json["noise"] = new JsonObject
            {
                ["rms"] = new JsonObject(AxisSet.Where(axis => noise.Amplitude[axis] != 0)
                    .Select(axis => KeyValuePair.Create(axis.Name(), (JsonNode?)noise.Amplitude[axis]))),
                ["from_hz"] = noise.FromHz,
                ["to_hz"] = noise.ToHz,
                ["seconds"] = noise.Seconds,
                ["times"] = noise.Times,
                ["seed"] = noise.Seed,
                ["ease_s"] = noise.EaseS,
            };
        }

        return json;
    }

    /// <summary>
    /// Throws <see cref="FormatException"/> or <see cref="InvalidOperationException"/> for a damaged event.
    /// </summary>
    public static StepSpan Read(JsonNode json, double startS)
    {
        var kind = (StepKind)Array.IndexOf(Kinds, (string?)json["kind"]);
        var sine = json["sine"] is { } shape
            ? new SineShape(
                Json.ReadPose(shape["amplitude"]) ?? default, (double?)shape["hz"] ?? 0, (int?)shape["cycles"] ?? 0)
            : null;
        if (kind < 0 || (kind == StepKind.Sine) != (sine is { Hz: > 0 and < 1e6, Cycles: > 0 }))
        {
            throw new FormatException("The step's kind is unknown, or its sine is not whole.");
        }

        return new StepSpan(
            (int?)json["step"] ?? 0,
            kind,
            (string?)json["label"],
            (bool?)json["fit"] ?? true,
            startS,
            double.PositiveInfinity,
            Json.ReadPose(json["from"]) ?? default,
            Json.ReadPose(json["to"]) ?? default,
            kind == StepKind.Sine ? sine : null)
        {
            Noise = kind == StepKind.Noise ? ReadNoise(json["noise"]) : null,
        };
    }

    private static NoiseShape ReadNoise(JsonNode? json)
    {
        double Number(string key) => (double?)json?[key] is >= 0 and < 1e10 and var value
            ? value
            : throw new FormatException($"The step's noise has no {key}.");
        var rms = Pose.Of(axis => (double?)json?["rms"]?[axis.Name()] ?? 0);
        var (times, seed) = ((int)Number("times"), (int)Number("seed"));
        return new(rms, Number("from_hz"), Number("to_hz"), Number("seconds"), times, seed, Number("ease_s"));
    }
}
