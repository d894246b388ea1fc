using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Models.Geometry;
using Rig.Models.Populations;

namespace Rig.Data.Results;

internal static class PopulationJson
{
    public static JsonObject Of(IEnumerable<PopulationSummary> groups) =>
        new() { ["groups"] = Json.Array(groups, Group) };

    private static JsonObject Group(PopulationSummary group) => new()
    {
        ["group"] = group.Group,
        ["units"] = group.Units.Count,
        ["identified"] = group.Vectors.Count(),
        ["mirrored"] = group.Units.Count(unit => unit.Mirrored),
        ["simulated"] = group.Simulated,
        ["plane_normal"] = Json.Vector(group.Plane?.Normal),
        ["tilt_deg"] = Json.Number(group.Plane?.TiltDeg),
        ["nose_up_deg"] = Json.Number(group.Plane?.NoseUpDeg),
        ["right_up_deg"] = Json.Number(group.Plane?.RightUpDeg),
        ["out_of_plane_deg"] = Json.Number(group.Plane?.RmsDeg),
        ["left"] = group.Left,
        ["right"] = group.Right,
        ["left_fraction"] = Json.Number((double)group.Left / group.Vectors.Count()),
        ["left_right_ratio"] = Json.Number((double)group.Left / group.Right),
        ["exwald_components"] = group.Components is { } components ? Components(components) : null,
        ["members"] = Json.Array(group.Units, Member),
        ["warnings"] = Json.Texts(group.Warnings),
    };

    private static JsonObject Components(ExwaldComponents components) => new()
    {
        ["units"] = components.Units,
        ["mean_log10"] = Json.Vector(components.Mean),
        ["components"] = Json.Array(components.Axes, component => new JsonObject
        {
            ["axis"] = Json.Vector(component.Axis),
            ["variance"] = Json.Number(component.Variance),
            ["share"] = Json.Number(component.Share),
        }),
    };

    private static JsonObject Member(PopulationUnit unit)
    {
        PolarizationAngles? angles = unit.Vector is { } vector ? PolarizationAngles.Of(vector) : null;
        return new()
        {
            ["unit"] = unit.Name,
            ["run"] = unit.Source,
            ["side"] = unit.Side?.ToString().ToLowerInvariant(),
            ["mirrored"] = unit.Mirrored,
            ["simulated"] = unit.Simulated,
            ["kind"] = FibreText.Name(unit.Kind),
            ["identified"] = unit.Vector is not null,
            ["vector"] = Json.Vector(unit.Vector),
            ["p_deg"] = Json.Number(angles?.PDeg),
            ["r_deg"] = Json.Number(angles?.RDeg),
            ["cone95_deg"] = Json.Number(unit.Cone95Deg),
            ["axis"] = Json.Vector(unit.Axis),
            ["axis_cone95_deg"] = Json.Number(unit.AxisCone95Deg),
            ["mean_ms"] = Json.Number(unit.Resting?.MeanMs),
            ["cv"] = Json.Number(unit.Resting?.Cv ?? unit.Cv),
            ["cv_star"] = Json.Number(unit.Resting?.CvStar ?? unit.CvStar),
            ["rest_sps"] = Json.Number(unit.RestSps),
            ["gain"] = Json.Number(unit.MainResponse?.Gain),
            ["gain_unit"] = unit.GainUnit,
            ["gain_hz"] = Json.Number(unit.MainResponse?.Hz),
            ["lead_deg"] = Json.Number(unit.MainResponse?.PhaseDeg),
            ["fits_well"] = unit.Resting?.Goodness?.Accepted,
            ["exwald"] = IntervalJson.Exwald(unit.Resting?.Fit),
            ["warnings"] = Json.Texts(unit.Warnings),
        };
    }
}
