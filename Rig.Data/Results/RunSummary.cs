using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.RunFolders;
using Rig.Models.Geometry;

namespace Rig.Data.Results;

/// <summary>What a run, or its replay, ends by saying.</summary>
internal sealed record RunSummary(LoadedRun Run, RunEnding Ending, UnitEstimate Unit)
{
    public static Vec3? TrueVector(RunManifest manifest) =>
        manifest.Truth?["vector"] is JsonArray and [JsonValue x, JsonValue y, JsonValue z] && x.TryGetValue(out double a) && y.TryGetValue(out double b) && z.TryGetValue(out double c)
            ? new Vec3(a, b, c)
            : null;

    private double? ErrorDeg => TrueVector(Run.Manifest) is { } truth ? Unit.Estimate.Law?.Vector.AngleToDeg(truth) : null;

    public void WriteText(TextWriter output, Action<string> warn)
    {
        var simulated = Run.Manifest.Simulated ? "SIMULATED " : "";
        output.WriteLine($"{simulated}run {Ending.Status.Name()} after {Ending.TimeS:0.0} s: {Run.Folder}");
        EstimateText.Write(Unit, output, warn);
        if (TrueVector(Run.Manifest) is { } truth)
        {
            output.WriteLine($"truth     {EstimateText.Format(truth)}{(ErrorDeg is { } error ? $"   error {error:0.00}°" : "")}   seed {Run.Manifest.Seed}");
        }
    }

    public JsonObject ToJson() => new()
    {
        ["run"] = Run.Folder,
        ["status"] = Ending.Status.Name(),
        ["cause"] = Ending.Cause,
        ["reason"] = Ending.Reason,
        ["simulated"] = Run.Manifest.Simulated,
        ["duration_s"] = Json.Number(Ending.TimeS),
        ["seed"] = Run.Manifest.Seed,
        ["estimate"] = Unit.ToJson(),
        ["truth"] = Run.Manifest.Truth?.DeepClone(),
        ["error_deg"] = Json.Number(ErrorDeg),
    };
}
