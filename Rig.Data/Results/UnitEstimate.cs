using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Rig.Data.Common;
using Rig.Data.RunFolders;
using Rig.Models.Classic;
using Rig.Models.Estimation;
using Rig.Models.Populations;
using Rig.Models.Recordings;

namespace Rig.Data.Results;

/// <summary>A named unit's estimate, with all that its reader should be warned of.</summary>
internal sealed record UnitEstimate(string? Unit, VectorEstimate Estimate, double? SystematicDeg = null)
{
    /// <summary>
    /// What an import dropped or doubted. It was said when the files were read, and the JSON keeps it.
    /// </summary>
    public IReadOnlyList<string> InputWarnings { get; init; } = [];

    /// <summary>Not stored with a fibre's findings.</summary>
    [JsonIgnore]
    public ClassicAnalyses Classic { get; init; } = ClassicAnalyses.None;

    /// <summary>The ear that the fibre comes from; null if its side was not stated.</summary>
    public Labyrinth? Labyrinth { get; init; }

    public EndOrgan? Organ => Labyrinth?.OrganOf(Estimate);

    /// <summary>An estimate by itself, such as a live one. Null gives a unit of which nothing is known.</summary>
    public static UnitEstimate Of(VectorEstimate? estimate) => new(null, estimate ?? new(null, null, 0, []));

    public static UnitEstimate Of(string? unit, UnitRecording recording)
    {
        var estimate = VectorEstimator.Estimate(recording);
        return new UnitEstimate(unit, estimate) { Classic = ClassicAnalyses.Of(recording, estimate) };
    }

    public JsonObject ToJson()
    {
        var json = Quantities.AddTo(new JsonObject { ["unit"] = Unit }, this);
        json["dynamics"] = Json.Array(Estimate.Dynamics, Response);
        json["warnings"] = Json.Texts(Estimate.Warnings.Concat(InputWarnings));
        ClassicJson.AddTo(json, Classic, Estimate);
        return json;
    }

    private static JsonObject Response(FrequencyResponse response) => new()
    {
        ["hz"] = Json.Number(response.Hz),
        ["gain"] = Json.Number(response.Gain),
        ["gain_ci95"] = Json.Pair(response.GainCi95),
        ["phase_deg"] = Json.Number(response.PhaseDeg),
        ["phase_ci95_deg"] = Json.Pair(response.PhaseCi95Deg),
    };
}

internal static class RunEstimate
{
    private const string WindowWarning = "The window was set by hand, and may have missed the fibre or let in another "
        + "cell. Give `window auto`, or find the spikes again in the stored trace with `rig import --voltage RUN`.";

    /// <summary>
    /// A run's estimate is always made from its folder, so that it is the same at the run's end and ever after.
    /// </summary>
    public static UnitEstimate Of(LoadedRun run)
    {
        var unit = UnitEstimate.Of(run.Manifest.Unit, run.Recording);
        string[] window = run.HasWindowByHand && HasOtherCells(unit.Estimate) ? [WindowWarning] : [];
        var estimate = unit.Estimate with { Warnings = [.. unit.Estimate.Warnings, .. window, .. run.Warnings] };
        var labyrinth = Labyrinth.Of(run.Manifest.Side, run.Manifest.Species);
        return unit with { Estimate = estimate, SystematicDeg = run.Manifest.SystematicDeg, Labyrinth = labyrinth };
    }

    private static bool HasOtherCells(VectorEstimate estimate) => estimate.Isolation?.Single == false
        || (estimate.LostAtS is { } timeS
            && estimate.Warnings.Any(text => text.StartsWith(Verdict.Replaced(timeS), StringComparison.Ordinal)));
}
