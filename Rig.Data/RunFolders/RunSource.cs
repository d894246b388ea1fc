using System.Text.Json.Nodes;
using Rig.Data.Common;

namespace Rig.Data.RunFolders;

/// <summary>A file that a run was imported from.</summary>
internal sealed record FileIdentity(string Name, string Sha256)
{
    public static FileIdentity? FromJson(JsonNode? json) =>
        json is null ? null : new((string?)json["name"] ?? "", (string?)json["sha256"] ?? "");

    public JsonObject ToJson() => new() { ["name"] = Name, ["sha256"] = Sha256 };
}

/// <summary>Where an imported run came from, and what was learnt on the way.</summary>
/// <param name="Position">Null if there was no trace.</param>
internal sealed record RunSource(FileIdentity? Spikes, FileIdentity? Position)
{
    /// <summary>The time, on the trace's own clock, that became the run's 0.</summary>
    public double TimeOriginS { get; init; }

    public bool HasYaw { get; init; }

    /// <summary>
    /// Poses further apart than this are not joined. A slowly sampled trace needs more than Rig's own.
    /// </summary>
    public double MaxGapS { get; init; } = PositionRow.MaxGapS;

    /// <summary>The channels, units and corrections that were used.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public string? NoFitReason { get; init; }

    public static RunSource FromJson(JsonNode json) =>
        new(FileIdentity.FromJson(json["spikes"]), FileIdentity.FromJson(json["position"]))
        {
            TimeOriginS = (double?)json["time_origin_s"] ?? 0,
            HasYaw = (bool?)json["yaw"] ?? false,
            MaxGapS = (double?)json["max_gap_s"] ?? PositionRow.MaxGapS,
            Notes = Texts(json["notes"]),
            Warnings = Texts(json["warnings"]),
            NoFitReason = (string?)json["no_fit_reason"] is { } reason ? Spelling.Printable(reason) : null,
        };

    public JsonObject ToJson() => new()
    {
        ["spikes"] = Spikes?.ToJson(),
        ["position"] = Position?.ToJson(),
        ["time_origin_s"] = TimeOriginS,
        ["yaw"] = HasYaw,
        ["max_gap_s"] = MaxGapS,
        ["notes"] = Json.Texts(Notes),
        ["warnings"] = Json.Texts(Warnings),
        ["no_fit_reason"] = NoFitReason,
    };

    private static string[] Texts(JsonNode? json) =>
        [.. (json?.AsArray() ?? []).Select(text => Spelling.Printable((string?)text ?? ""))];
}
