using Rig.Data.Figures;
using Rig.Data.Figures.Drawing;
using Rig.Data.Results;
using Rig.Models.Estimation;

namespace Rig.Data.Reports;

/// <summary>What the fibre is.</summary>
internal static class FibreSections
{
    public static Section Result(FittedUnit unit, UnitEstimate fitted, Look look)
    {
        var (section, estimate) = (new Section(null), fitted.Estimate);
        var kind = estimate.Kind == FibreKind.Other ? "neither otolith nor canal" : FibreText.OrganOrKind(fitted);
        var direction = unit.IsCanal ? Quantities.Axis : Quantities.Vector;
        (string Name, string? Value)[] tiles =
        [
            ("kind", kind ?? "unknown"),
            (direction.Label!, direction.Text(fitted) ?? "not identified"),
            Quantities.Cone.Tile(fitted),
            .. Quantities.Tiles(fitted),
        ];
        section.Values("tiles", [.. tiles.Select(Capitalised)]);
        var tiled = Quantities.Headlines.Append(Quantities.Organ).Where(quantity => quantity.Text(fitted) is not null);
        var others = Quantities.Labelled.Except(
            [Quantities.Kind, Quantities.Regularity, .. Quantities.OfDirection, .. Quantities.OfIsolation, .. tiled]);
        section.Values("facts", [.. others.Select(one => Capitalised((one.Label!, one.TextOrReason(fitted))))]);
        section.Note("Two numbers in brackets are a 95% interval.");
        section.Warnings(estimate.Warnings);
        if (estimate.Direction is not null)
        {
            section.Add(unit.IsCanal ? "axis" : "vector", VectorFigure.Draw(unit, look));
            section.Add(unit.IsCanal ? "velocity" : "shear", StimulusFigure.Draw(unit, look));
        }

        return section;
    }

    public static Section Isolation(FittedUnit unit, UnitEstimate fitted, Look look)
    {
        var section = new Section("Isolation");
        if (fitted.Estimate.Spikes == 0)
        {
            return section;
        }

        section.Values(
            "tiles", [.. Quantities.OfIsolation.Select(one => Capitalised((one.Label!, one.TextOrReason(fitted))))]);
        if (unit.Recording.Waveforms.Any(slice => slice.Mean.Length > 0))
        {
            section.Add("waveforms", WaveformFigures.Shapes(unit, look));
            section.Add("heights", WaveformFigures.Heights(unit, look));
        }
        else
        {
            section.Note("No waveforms were recorded, so this evidence is from the intervals alone.");
        }

        return section;
    }

    /// <param name="agreement">Null for a single run.</param>
    public static Section EachRun(RunAgreement? agreement)
    {
        var section = new Section("Each run by itself");
        Quantity[] columns = [Quantities.Kind, Quantities.Direction, Quantities.Cone, .. Quantities.Headlines];
        section.Table(
            ["run", "kind", "direction", "cone", .. Quantities.Headlines.Select(one => one.Heading!), "in this result"],
            agreement?.EachRun ?? [],
            each =>
            [
                Path.GetFileName(each.Run),
                .. columns.Select(quantity => quantity.Cell(each.Estimate)),
                agreement!.Agreeing.Runs.Contains(each.Run) ? "yes" : "no: the fibre changed",
            ],
            link: each => Page.AddressIn(each.Run));
        return section;
    }

    public static Section Dynamics(VectorEstimate estimate, Look look)
    {
        var section = new Section("Dynamics");
        if (estimate.Dynamics.Count == 0)
        {
            return section;
        }

        section.Add("dynamics", DynamicsFigure.Wide(estimate, look));
        section.Table(
            FibreText.DynamicsHeadings(estimate),
            estimate.Dynamics,
            response => FibreText.DynamicsRow(response, estimate));
        var stimulus = estimate.Kind == FibreKind.Canal ? "angular velocity" : "force";
        var caveat = FibreText.GainCaveat(estimate) is { } text ? $" The gain is to the motion given; {text}." : "";
        section.Note($"Fitted at the frequencies that the motion can speak for. The lead is over {stimulus}.{caveat}");
        return section;
    }

    private static (string Name, string? Value) Capitalised((string Name, string? Value) item) =>
        (char.ToUpperInvariant(item.Name[0]) + item.Name[1..], item.Value);
}
