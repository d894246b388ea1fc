using System.Text.Json.Nodes;
using Rig.Data.Experiments;
using Rig.Models.Estimation;
using Rig.Models.Intervals;
using Rig.Models.Populations;

namespace Rig.Data.Results;

/// <summary>The results of a fibre's runs, without the recording or the model, and so small enough to store.</summary>
/// <param name="Resting">The intervals while the fibre was held still; null if it never was.</param>
internal sealed record Findings(UnitEstimate Fitted, IntervalAnalysis? Resting, bool Simulated)
{
    /// <summary>Whether the rate follows the motion; null if there was no motion, or too few spikes to tell.</summary>
    public bool? Responds { get; init; }

    /// <summary>The gain at every frequency, or bounds on it, from which a study takes its one frequency.</summary>
    public IReadOnlyList<GainCurve> Gains { get; init; } = [];
}

/// <summary>A fibre, with its notes and its findings.</summary>
internal sealed record FibreResult(StoredFibre Fibre, Findings Findings)
{
    public Notebook Notebook => Fibre.Notebook;

    public UnitEstimate Fitted => Findings.Fitted;

    public bool Lost => Notebook.Lost || Estimate.LostAtS is not null;

    /// <summary>The fibre as a member of a population.</summary>
    public PopulationUnit Unit => new(Fibre.Label, Estimate.Law?.Vector)
    {
        Side = Labyrinth.SideOf(Fibre.Manifest.Side),
        Simulated = Findings.Simulated,
        Kind = Estimate.Kind,
        Organ = Fitted.Organ,
        Cone95Deg = Estimate.Cone95Deg,
        Axis = Estimate.Axis,
        AxisCone95Deg = Estimate.AxisCone95Deg,
        Resting = Findings.Resting,
        RestSps = Estimate.RestSps,
        Cv = Estimate.Cv,
        CvStar = Estimate.CvStar,
        Dynamics = Estimate.Dynamics,
        MainResponse = Estimate.MainResponse,
        GainUnit = Estimate.GainUnit,
        Source = Fibre.Folder,
        Warnings = Estimate.Warnings,
    };

    /// <summary>Such as "regular left utricle"; null if nothing is known.</summary>
    public string? Kind => FibreText.Join(" ", Quantities.Regularity.Text(Fitted), FibreText.OrganOrKind(Fitted));

    private VectorEstimate Estimate => Fitted.Estimate;

    /// <summary>A result with only what is known before the fibre's spikes are read.</summary>
    public static FibreResult Unfitted(StoredFibre fibre) =>
        new(fibre, new Findings(UnitEstimate.Of(null), null, fibre.Manifest.Simulated));

    /// <summary>The fibre is fitted only if its folder holds no findings that are still valid.</summary>
    public static FibreResult Of(StoredFibre fibre) => new FibreAnalysis(fibre).Result();

    /// <summary>Such as "regular otolith, (0.100, 0.900, 0.300), cone 1.20°, rest 80.0 spikes/s".</summary>
    public string Brief()
    {
        var direction = Quantities.Direction.Text(Fitted) is { } known
            ? $"{known}, cone {Quantities.Cone.Text(Fitted)}"
            : Fibre.Runs.Count == 0 ? "no runs" : "no direction";
        var headlines =
            Quantities.Headlines.Select(one => one.Text(Fitted) is { } text ? $"{one.Heading} {text}" : null);
        string?[] marks = [Lost ? "lost" : null, Notebook.Excluded ? "excluded" : null];
        var condition = Fibre.Condition is { } name ? $"condition {name}" : null;
        return FibreText.Join(", ", [Kind, direction, .. marks, .. headlines, condition])!;
    }

    /// <summary>
    /// A row of the day's table, under the names of its columns. The direction is as recorded, never mirrored.
    /// </summary>
    public JsonObject ToJson() => FibreTable.Columns(this);
}
