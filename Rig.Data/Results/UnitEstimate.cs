using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.RunFolders;
using Rig.Models.Classic;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Results;

/// <summary>A named unit's estimate, with all that its reader should be warned of.</summary>
internal sealed record UnitEstimate(string? Unit, VectorEstimate Estimate, double? SystematicDeg = null)
{
    /// <summary>What an import dropped or doubted. It was said when the files were read, and the JSON keeps it.</summary>
    public IReadOnlyList<string> InputWarnings { get; init; } = [];

    public ClassicAnalyses Classic { get; init; } = ClassicAnalyses.None;

    public static UnitEstimate Of(string? unit, UnitRecording recording)
    {
        var estimate = VectorEstimator.Estimate(recording);
        return new UnitEstimate(unit, estimate) { Classic = ClassicAnalyses.Of(recording, estimate) };
    }

    public JsonObject ToJson()
    {
        var law = Estimate.Law;
        var angles = law is null ? (PolarizationAngles?)null : PolarizationAngles.Of(law.Vector);
        var json = new JsonObject
        {
            ["unit"] = Unit,
            ["identified"] = Estimate.Identified,
            ["vector"] = Json.Vector(law?.Vector),
            ["p_deg"] = Json.Number(angles?.PDeg),
            ["r_deg"] = Json.Number(angles?.RDeg),
            ["cone95_deg"] = Json.Number(Estimate.Cone95Deg),
            ["systematic_deg"] = Json.Number(SystematicDeg),
            ["f0"] = Json.Number(law?.F0Sps),
            ["k"] = Json.Number(law?.KSps),
            ["n"] = Json.Number(law?.N),
            ["lead_s"] = Json.Number(law?.LeadS),
            ["spikes"] = Estimate.Spikes,
            ["warnings"] = Json.Texts(Estimate.Warnings.Concat(InputWarnings)),
        };
        ClassicText.AddTo(json, Classic, Estimate);
        return json;
    }
}

internal static class RunEstimate
{
    /// <summary>A run's estimate is always made from its folder, so that it is the same at the run's end and ever after.</summary>
    public static UnitEstimate Of(LoadedRun run)
    {
        var unit = UnitEstimate.Of(run.Manifest.Unit, run.Recording);
        return unit with { Estimate = unit.Estimate with { Warnings = [.. unit.Estimate.Warnings, .. run.Warnings] }, SystematicDeg = run.Manifest.SystematicDeg };
    }
}
