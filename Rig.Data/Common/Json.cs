using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Rig.Models.Estimation;
using Rig.Models.Geometry;

namespace Rig.Data.Common;

/// <summary>JSON values as the contract wants them: null for what is unknown or infinite.</summary>
internal static class Json
{
    private static readonly JsonSerializerOptions OneLine =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
    private static readonly JsonSerializerOptions Indented = new(OneLine) { WriteIndented = true, NewLine = "\n" };

    public static JsonNode? Number(double? value) =>
        value is { } number && double.IsFinite(number) ? JsonValue.Create(number) : null;

    /// <summary>Adding zero turns a rounded −0 into 0.</summary>
    public static JsonNode? Rounded(double? value, int decimals) =>
        Number(value is { } number ? Math.Round(number, decimals) + 0.0 : null);

    public static JsonArray? Vector(Vec3? vector) => vector is { } v ? Array(v.ToArray(), x => Number(x)) : null;

    public static JsonArray? Pair(Range95? range) => range is var (low, high) ? [Number(low), Number(high)] : null;

    public static JsonObject Pose(Pose pose)
    {
        var json = new JsonObject();
        foreach (var axis in pose.AxesToName())
        {
            json[axis.Key()] = Number(pose[axis]);
        }

        return json;
    }

    public static Pose? ReadPose(JsonNode? json) =>
        AxisSet.Gimbal.All(axis => (double?)json?[axis.Key()] is not null)
            ? Models.Geometry.Pose.Of(axis => (double?)json![axis.Key()] ?? 0)
            : null;

    /// <summary>The plain values that a virtual unit gives as its truth.</summary>
    public static JsonNode? Value(object? value) => value switch
    {
        null => null,
        string text => text,
        bool flag => flag,
        int whole => whole,
        double number => Number(number),
        Vec3 vector => Vector(vector),
        IEnumerable<KeyValuePair<string, object?>> map =>
            new JsonObject(map.Select(pair => KeyValuePair.Create(pair.Key, Value(pair.Value)))),
        System.Collections.IEnumerable items => Array(items.Cast<object?>(), Value),
        _ => value.ToString(),
    };

    public static string Format(JsonNode json, bool indented) =>
        json.ToJsonString(indented ? Indented : OneLine);

    public static JsonArray Texts(IEnumerable<string> texts) => Array(texts, text => JsonValue.Create(text));

    public static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => [.. items.Select(convert)];
}
