using System.Text.Json.Nodes;
using Rig.Models.Estimation;
using Rig.Models.Geometry;

namespace Rig.Data.Results;

/// <summary>
/// All that Rig says of a fibre. JSON, CSV, text, reports, tiles and NWB are views of this one list. A new entry goes
/// last, because the list's order is that of the columns of <c>fibres.csv</c>.
/// </summary>
internal static class Quantities
{
    private const string Isolation = "isolation";

    private static readonly List<Quantity> Listed = [];

    public static readonly WordQuantity Kind = Add(new WordQuantity(
        "kind", "kind", unit => FibreText.Name(unit.Estimate.Kind),
        "otolith, canal, other (it responds, but as neither) or unknown."));

    public static readonly FlagQuantity Identified = Add(new FlagQuantity(
        "identified", null, unit => unit.Estimate.Identified,
        "Whether the fibre is an otolith whose vector may be used."));

    public static readonly DirectionQuantity Vector = Add(new DirectionQuantity(
        "vector", "polarization vector (x, y, z)", unit => unit.Estimate.Law?.Vector,
        "The direction of gravity at which the unit fires fastest: x nose, y left ear, z up."));

    public static readonly NumberQuantity P = Add(new NumberQuantity(
        "p_deg", "angle p", "0.00°", 3, unit => Angles(unit)?.PDeg, "The angle p of Loe, Tomko and Werner (1973)."));

    public static readonly NumberQuantity R = Add(new NumberQuantity(
        "r_deg", "angle r", "0.00°", 3, unit => Angles(unit)?.RDeg, "The angle r of Loe, Tomko and Werner (1973)."));

    public static readonly NumberQuantity VectorCone = Add(new NumberQuantity(
        "cone95_deg", "95% cone, statistical", "0.00°", 3, unit => unit.Estimate.Cone95Deg,
        "The half-angle that holds the true vector 95% of the time, counting statistical error only."));

    public static readonly DirectionQuantity Axis = Add(new DirectionQuantity(
        "axis", "axis, by the right hand (x, y, z)", unit => unit.Estimate.Axis,
        "A canal's axis of excitation, by the right hand: x nose, y left ear, z up."));

    public static readonly NumberQuantity AxisCone = Add(VectorCone with
    {
        Key = "axis_cone95_deg",
        Value = unit => unit.Estimate.AxisCone95Deg,
        Meaning = "The half-angle that holds the true axis 95% of the time.",
    });

    public static readonly NumberQuantity Systematic = Add(new NumberQuantity(
        "systematic_deg", "calibration may add", "0.00°", 3, unit => unit.SystematicDeg,
        "What the encoder's calibration may add to the error.")
    { IfUnknown = unit => unit.Estimate.Direction is null ? null : "an unknown amount" });

    public static readonly NumberQuantity Rest = Add(new NumberQuantity(
        "rest_sps", "resting rate", "0.0", 2, unit => unit.Estimate.RestSps,
        "The rate in spikes/s with the head level and still.")
    { Unit = "spikes/s", Heading = "rest", Interval = unit => unit.Estimate.RestCi95, SharpRatio = 2 });

    public static readonly NumberQuantity Cv = Add(new NumberQuantity(
        "cv", "CV", "0.000", 4, unit => unit.Estimate.Cv, "The coefficient of variation of the intervals.")
    { Interval = unit => unit.Estimate.CvCi95, SharpRatio = 2 });

    public static readonly NumberQuantity CvStar = Add(new NumberQuantity(
        "cv_star", "CV*", "0.000", 4, unit => unit.Estimate.CvStar, "The CV normalised to a mean interval of 15 ms.")
    {
        Heading = "CV*",
        Interval = unit => unit.Estimate.CvStarCi95,
        SharpRatio = 2,
        IfUnknown = unit => unit.Estimate.Cv is null ? null : "needs 19 to 200 spikes/s",
    });

    public static readonly WordQuantity Regularity = Add(new WordQuantity(
        "regularity", "regularity", unit => FibreText.Name(unit.Estimate.Regularity),
        "regular, intermediate, irregular or unknown."));

    public static readonly NumberQuantity Gain = Add(new NumberQuantity(
        "gain", "gain", "0.0", 4, unit => unit.Estimate.MainResponse?.Gain, "The gain at gain_hz, in gain_unit.")
    {
        Heading = "gain",
        Scale = unit => GainScale(unit.Estimate),
        Interval = unit => unit.Estimate.MainResponse?.GainCi95,
        SharpRatio = 2,
        IfUnknown = unit => unit.Estimate is { GainUnit: not null, Spikes: > 0 }
            ? "not given, as this motion leaves the fit too unsure of it"
            : null,
    });

    public static readonly WordQuantity GainUnit = Add(new WordQuantity(
        "gain_unit", null, unit => unit.Estimate.GainUnit, "The unit of gain and dynamics_gain, or empty.")
    { NwbUnknown = "" });

    public static readonly NumberQuantity GainHz = Add(new NumberQuantity(
        "gain_hz", null, "0.###", 4, unit => unit.Estimate.MainResponse?.Hz,
        "The frequency of gain and lead_deg: the nearest to 0.5 Hz that the motion can speak for."));

    public static readonly NumberQuantity Lead = Add(new NumberQuantity(
        "lead_deg", "lead", "0.0°", 1, unit => unit.Estimate.MainResponse?.PhaseDeg,
        "The phase at gain_hz, positive for a lead.")
    { Interval = unit => unit.Estimate.MainResponse?.PhaseCi95Deg });

    public static readonly NumberQuantity F0 = Add(new NumberQuantity(
        "f0", "rate law's f0", "0.0", 2, unit => unit.Estimate.Law?.F0Sps,
        "In spikes/s, of rate = f0 + k * ((1 + shear) / 2)^n.")
    { Unit = "spikes/s", Interval = unit => unit.Estimate.F0Ci95 });

    public static readonly NumberQuantity K = Add(new NumberQuantity(
        "k", "rate law's K", "0.0", 2, unit => unit.Estimate.Law?.KSps, "The rate law's range in spikes/s.")
    { Unit = "spikes/s", Interval = unit => unit.Estimate.KCi95 });

    public static readonly NumberQuantity N = Add(new NumberQuantity(
        "n", "rate law's n", "0.00", 3, unit => unit.Estimate.Law?.N, "The rate law's exponent.")
    { Interval = unit => unit.Estimate.NCi95 });

    /// <summary>People are given the phases, because one lead describes no fibre that adapts.</summary>
    public static readonly NumberQuantity LawLead = Add(new NumberQuantity(
        "lead_s", null, "0.000", 4, unit => unit.Estimate.Law?.LeadS,
        "How far the response leads the shear, in seconds."));

    public static readonly NumberQuantity Spikes = Add(new NumberQuantity(
        "spikes", "spikes", "0", 0, unit => unit.Estimate.Spikes, "How many spikes the estimate was given."));

    public static readonly NumberQuantity LostAt = Add(new NumberQuantity(
        "lost_at_s", "lost at", "0.0", 3, unit => unit.Estimate.LostAtS,
        "When the unit was lost, if it was. Nothing later is in the fit.")
    { Unit = "s" });

    public static readonly WordQuantity CvFrom = Add(new WordQuantity(
        "cv_source", "CV taken from", unit => unit.Estimate.CvSource switch
        {
            CvSource.Rest => "rest",
            CvSource.Fit => "fit",
            CvSource.RestAndFit => "rest and fit",
            _ => null,
        },
        "rest; fit, if there was too little rest; rest and fit, if only CV* is from the fit; or unknown."));

    public static readonly NumberQuantity TuningRatio = Add(new NumberQuantity(
        "tuning_ratio", "tuning ratio", "0.00", 3, unit => unit.Estimate.TuningRatio,
        "An otolith fibre's least gain over its greatest at gain_hz, in the plane of its two directions.")
    { Interval = unit => unit.Estimate.TuningRatioCi95 });

    public static readonly WordQuantity Organ = Add(new WordQuantity(
        "organ", "end organ", unit => FibreText.Name(unit.Organ),
        "The horizontal, anterior or posterior canal, the utricle or the saccule, by its direction; or unknown.")
    { IfUnknown = FibreText.WhyNoOrgan });

    public static readonly FlagQuantity Single = Add(new FlagQuantity(
        "single", "one fibre", unit => unit.Estimate.Isolation?.Single,
        "1 if the spikes are one fibre's, 0 if over 5% of them are not, and NaN if the recording cannot say.")
    { Group = Isolation, MayBeUnknown = true, IfUnknown = unit => unit.Estimate.Spikes > 0 ? "cannot tell" : null });

    public static readonly NumberQuantity FalseFraction = Add(new NumberQuantity(
        "false_fraction", "false", "0.0%", 4, unit => unit.Estimate.Isolation?.FalseFraction,
        "The share of the spikes that are noise or another cell's, by their intervals or their waveforms.")
    { Group = Isolation, Interval = unit => unit.Estimate.Isolation?.FalseFractionCi95, SharpRatio = 2 });

    public static readonly NumberQuantity MissedFraction = Add(new NumberQuantity(
        "missed_fraction", "missed", "0.0%", 4, unit => unit.Estimate.Isolation?.MissedFraction,
        "The share of the fibre's spikes that were missed, by their heights or a regular fibre's doubled intervals.")
    { Group = Isolation });

    public static readonly NumberQuantity Snr = Add(new NumberQuantity(
        "snr", "SNR", "0.0", 2, unit => unit.Estimate.Isolation?.Snr,
        "The spikes' mean peak over the standard deviation of the noise. It needs waveforms.")
    { Group = Isolation });

    public static readonly NumberQuantity ShapeDrift = Add(new NumberQuantity(
        "shape_drift", "shape drift", "0%", 4, unit => unit.Estimate.Isolation?.ShapeDrift,
        "The most that the mean waveform came to differ from its first, as a share of its size, with height set aside.")
    { Group = Isolation });

    public static IReadOnlyList<Quantity> All => Listed;

    /// <summary>The evidence that the spikes are one fibre's.</summary>
    public static IEnumerable<Quantity> OfIsolation => All.Where(quantity => quantity.Group == Isolation);

    /// <summary>The quantities that people read, and not only programs.</summary>
    public static IEnumerable<Quantity> Labelled => All.Where(quantity => quantity.Label is not null);

    /// <summary>The quantities that follow the kind and the direction in tiles, tables and notices.</summary>
    public static IEnumerable<Quantity> Headlines => All.Where(quantity => quantity.Heading is not null);

    /// <summary>The vector or the axis, for the views that give both one place.</summary>
    public static DirectionQuantity Direction { get; } =
        Vector with { Key = "", Value = unit => unit.Estimate.Direction };

    /// <summary>The cone about <see cref="Direction"/>.</summary>
    public static NumberQuantity Cone { get; } = VectorCone with { Value = unit => unit.Estimate.DirectionCone95Deg };

    /// <summary>The entries that <see cref="Direction"/> and <see cref="Cone"/> stand for.</summary>
    public static Quantity[] OfDirection => [Identified, Vector, VectorCone, Axis, AxisCone];

    /// <summary>The tiles that follow the kind and the direction. CV* shares the tile of its class.</summary>
    public static IEnumerable<(string Name, string? Value)> Tiles(UnitEstimate unit) =>
    [
        (CvStar.Text(unit) is { } cvStar ? $"regularity, CV* {cvStar}" : "regularity", Regularity.Text(unit)),
        .. Headlines.Except([CvStar]).Select(quantity => quantity.Tile(unit)),
    ];

    /// <summary>Every quantity, added to a JSON object.</summary>
    public static JsonObject AddTo(JsonObject json, UnitEstimate unit)
    {
        foreach (var quantity in All)
        {
            var holder = quantity.Group is { } group ? json[group] ??= new JsonObject() : json;
            foreach (var (key, value) in quantity.Members(unit))
            {
                holder[key] = value;
            }
        }

        return json;
    }

    /// <summary>A canal's gain is about a hundredth of an otolith's, in their units.</summary>
    public static string GainFormat(VectorEstimate estimate) => estimate.Kind == FibreKind.Canal ? "0.000" : "0.0";

    private static (string Unit, string Short, string Format) GainScale(VectorEstimate estimate)
    {
        var caveat = estimate.Direction is null ? ", to the motion given" : "";
        var at = $"at {estimate.MainResponse?.Hz:0.###} Hz{caveat}";
        var per = estimate.Kind == FibreKind.Canal ? "(°/s)" : "g";
        return ($"{estimate.GainUnit} {at}", $"/{per} {at}", GainFormat(estimate));
    }

    private static PolarizationAngles? Angles(UnitEstimate unit) =>
        unit.Estimate.Law is { } law ? PolarizationAngles.Of(law.Vector) : null;

    private static T Add<T>(T quantity) where T : Quantity
    {
        Listed.Add(quantity);
        return quantity;
    }
}
