using System.Text.Json.Nodes;
using Rig.Models.Geometry;

namespace Rig.Controller;

/// <summary>JSON values as the contract wants them: null for what is unknown or infinite.</summary>
internal static class Json
{
    public static JsonNode? Number(double? value) => value is { } number && double.IsFinite(number) ? JsonValue.Create(number) : null;

    public static JsonArray? Vector(Vec3? vector) => vector is { } v ? Array(v.ToArray(), x => Number(x)) : null;

    public static JsonArray Texts(IEnumerable<string> texts) => Array(texts, text => JsonValue.Create(text));

    public static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => [.. items.Select(convert)];
}
