using Rig.Data.Common;
using Rig.Data.Figures;
using Rig.Data.Figures.Drawing;
using Rig.Data.Results;
using Rig.Models.Estimation;
using Rig.Models.Populations;

namespace Rig.Data.Reports;

/// <summary>
/// A population's page. Its names differ from those of a run's report, so the two can share a folder.
/// </summary>
internal static class PopulationReport
{
    private const int MaxGroups = 50;
    private const int MaxUnits = 1000;

    public static string[] FigureStems =>
    [
        "population-sphere", "population-regularity", "population-map", "population-axes", "population-otolith",
        "population-canal",
    ];

    public static IEnumerable<Section> Sections(IReadOnlyList<PopulationSummary> groups) =>
        groups.Take(MaxGroups).Select((group, index) => Describe(group, index + 1));

    /// <summary>Returns the page's path.</summary>
    public static string Write(Population population, string folder)
    {
        var groups = population.Groups;
        if (FolderPath.IsUnusable(folder))
        {
            throw new BadInputException(
                $"--report '{folder}' is not a folder. Name one for the page and its figures; it is made if need be.");
        }

        Section[] sections = [.. Sections(groups), Units(population)];
        var subtitle = FibreText.Count(groups.Sum(group => group.Units.Count), "unit");
        var page = new Page("Population", subtitle, groups.All(group => group.Simulated), sections);
        return page.Save(folder, "population.html", FigureStems);
    }

    private static Section Describe(PopulationSummary group, int number)
    {
        var name = group.Group == "all" ? "All units" : FibreText.Label(group.Group, "Group");
        var section = new Section(name + (group.Simulated ? " (SIMULATED)" : ""));
        var look = Look.Paper with { Simulated = group.Simulated };
        var (plane, axes) = (group.OrganPlane, group.Units.Count(unit => unit.Axis is not null));
        section.Values(
            "tiles",
            ("Units with a vector", $"{group.Vectors.Count()} of {group.Units.Count}"),
            ("Units with a canal's axis", axes > 0 ? $"{axes} of {group.Units.Count}" : null),
            (group.Units.Any(unit => unit.Mirrored) ? "Vectors toward : away from the recorded ear"
                : "Vectors to the left : right", $"{group.Left} : {group.Right}"),
            ("Plane normal", plane is not null ? EstimateText.Format(plane.Normal)
                : group.MixesOrgans ? null : "unknown"),
            ("Tilt of the plane", plane is null ? null : PopulationText.Slopes(plane.NoseUpDeg, plane.RightUpDeg)),
            ("Out of plane, RMS", plane is null ? null : $"{plane.RmsDeg:0.0}°"));
        if (group.Units.Count(unit => unit.Mirrored) is > 0 and var mirrored)
        {
            section.Paragraph($"The directions of {FibreText.Count(mirrored, "fibre")} from the right nerve are "
                + "mirrored in this section's counts, planes and figures, as if from the left. A vector has its y "
                + "negated, and a canal's axis its x and z.");
        }
        else if (group.Units.Any(unit => unit.Side == NerveSide.Right))
        {
            section.Note("Directions are as recorded in the right nerve. They are not mirrored to the left.");
        }

        AddOrgans(section, group);
        (string Name, Figure? Figure)[] figures =
        [
            ("map", PopulationFigures.VectorMap(group, look)),
            ("axes", PopulationFigures.AxisMap(group, look)),
            ("otolith", RegularityDynamicsFigure.Draw(group, FibreKind.Otolith, look)),
            ("canal", RegularityDynamicsFigure.Draw(group, FibreKind.Canal, look)),
            ("sphere", PopulationFigures.Sphere(group, look)),
            ("regularity", PopulationFigures.Regularity(group, look)),
        ];
        foreach (var (stem, figure) in figures.Where(one => one.Figure is not null))
        {
            section.Add($"population-{stem}-{number}", figure!);
        }

        section.Table(
            ["Principal component", "Loadings on log10 (μ, λ, τ)", "Share of the variance"],
            [.. (group.Components?.Axes ?? []).Index()],
            ((int Index, ExwaldComponent Item) axis) =>
                [$"{axis.Index + 1}", EstimateText.Format(axis.Item.Axis), $"{axis.Item.Share:0.0%}"]);
        section.Warnings(
            group.Units.SelectMany(unit => unit.Warnings.Select(warning => FibreText.About(unit.Name, warning))));
        return section;
    }

    private static void AddOrgans(Section section, PopulationSummary group)
    {
        var organs = group.Organs.ToList();
        section.Table(PopulationText.OrganHeadings, organs, PopulationText.OrganRow);
        var unnamed = group.Units.Where(unit => unit.Organ is null && (unit.Vector ?? unit.Axis) is not null).ToList();
        if (group.MixesOrgans && unnamed.Count > 0)
        {
            var sideless = unnamed.Count(unit => unit.Side is null) is > 0 and var count
                ? $" No --side was given for {count} of them."
                : "";
            section.Note($"The organ is left open for {FibreText.Count(unnamed.Count, "fibre")} with a direction, "
                + $"which no plane includes.{sideless}");
        }

        var ofOrgans = organs.SelectMany(
            organ => organ.Warnings.Select(warning => FibreText.About(FibreText.FullName(organ.Organ), warning)));
        section.Warnings([.. group.Warnings.Except(group.MixesOrgans ? group.PlaneWarnings : []), .. ofOrgans]);
    }

    private static Section Units(Population population)
    {
        var (section, units) = (new Section("Units"), population.Groups.SelectMany(group => group.Units).ToList());
        section.NoteRest(population.Groups.Count, MaxGroups, "groups");
        var headings = PopulationText.Headings(units);
        void AddColumns(Func<string[], string[]> pick) =>
            section.Table(pick(headings), units, unit => pick(PopulationText.Row(unit, population)), MaxUnits);
        if (Array.IndexOf(headings, PopulationText.FirstOfDischarge) is not (> 0 and var split))
        {
            AddColumns(cells => cells[..headings.Length]);
            return section;
        }

        // One table of all these columns would be wider than a sheet of paper.
        section.Subheading("Direction");
        AddColumns(cells => [.. cells[..split], cells[^1]]);
        section.Subheading("Discharge");
        AddColumns(cells => [cells[0], .. cells[split..^1]]);
        return section;
    }
}
