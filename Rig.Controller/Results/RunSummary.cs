using System.Text.Json.Nodes;
using Rig.Controller.Commands;
using Rig.Controller.Recording;
using Rig.Models.Geometry;

namespace Rig.Controller.Results;

/// <summary>What a run, or its replay, ends by saying.</summary>
internal sealed record RunSummary(LoadedRun Run, RunEnding Ending, UnitEstimate Unit)
{
    public static Vec3? TrueVector(RunManifest manifest) =>
        manifest.Truth?["vector"] is JsonArray and [JsonValue x, JsonValue y, JsonValue z] && x.TryGetValue(out double a) && y.TryGetValue(out double b) && z.TryGetValue(out double c)
            ? new Vec3(a, b, c)
            : null;

    private double? ErrorDeg => TrueVector(Run.Manifest) is { } truth ? Unit.Estimate.Law?.Vector.AngleToDeg(truth) : null;

    public void Write(Shell shell, bool json)
    {
        if (json)
        {
            shell.WriteJson(ToJson());
            return;
        }

        var simulated = Run.Manifest.Simulated ? "SIMULATED " : "";
        shell.Out.WriteLine($"{simulated}run {Ending.Status.Name()} after {Ending.TimeS:0.0} s: {Run.Folder}");
        EstimateText.Write(Unit, shell.Out, shell.Warn);
        if (TrueVector(Run.Manifest) is { } truth)
        {
            shell.Out.WriteLine($"truth     {EstimateText.Format(truth)}{(ErrorDeg is { } error ? $"   error {error:0.00}°" : "")}   seed {Run.Manifest.Seed}");
        }
    }

    private JsonObject ToJson() => new()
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
