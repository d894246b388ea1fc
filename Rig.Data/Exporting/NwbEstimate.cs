using PureHDF;
using Rig.Data.Results;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using static Rig.Data.Exporting.NwbObjects;

namespace Rig.Data.Exporting;

/// <summary>A unit's estimate, as columns of the one row of the units table.</summary>
internal static class NwbEstimate
{
    public static NwbTable AddTo(NwbTable table, UnitEstimate unit)
    {
        var estimate = unit.Estimate;
        table.Texts("kind", "otolith, canal, other (it responds, but as neither) or unknown.", FibreText.Name(estimate.Kind) ?? "unknown");
        AddDirection(table, unit);
        AddDischarge(table, estimate);
        AddLaw(table, estimate);
        AddDynamics(table, estimate);
        return table
            .Numbers("lost_at_s", "When the unit was lost, if it was. Nothing later is in the fit.", estimate.LostAtS)
            .Texts("warnings", "What to know of the run and the estimate, one warning a line.", string.Join('\n', estimate.Warnings));
    }

    private static void AddDirection(NwbTable table, UnitEstimate unit)
    {
        var estimate = unit.Estimate;
        PolarizationAngles? angles = estimate.Law is { } law ? PolarizationAngles.Of(law.Vector) : null;
        table
            .Flags("identified", "Whether the fibre is an otolith whose vector may be used.", estimate.Identified)
            .Column("polarization_vector", "The direction of gravity at which the unit fires fastest: x nose, y left ear, z up.", Triple(estimate.Law?.Vector))
            .Numbers("p_deg", "The angle p of Loe, Tomko and Werner (1973).", angles?.PDeg)
            .Numbers("r_deg", "The angle r of Loe, Tomko and Werner (1973).", angles?.RDeg)
            .Numbers("cone95_deg", "The half-angle that holds the true vector 95% of the time, counting statistical error only.", estimate.Cone95Deg)
            .Column("axis", "A canal's axis of excitation, by the right hand: x nose, y left ear, z up.", Triple(estimate.Axis))
            .Numbers("axis_cone95_deg", "The half-angle that holds the true axis 95% of the time.", estimate.AxisCone95Deg)
            .Numbers("systematic_deg", "What the encoder's calibration may add to the error.", unit.SystematicDeg);
    }

    private static void AddDischarge(NwbTable table, VectorEstimate estimate) => table
        .Numbers("rest_sps", "The rate in spikes/s with the head level and still.", estimate.RestSps)
        .Numbers("cv", "The coefficient of variation of the intervals.", estimate.Cv)
        .Numbers("cv_star", "The CV normalised to a mean interval of 15 ms.", estimate.CvStar)
        .Texts("regularity", "regular, intermediate, irregular or unknown.", FibreText.Name(estimate.Regularity) ?? "unknown");

    private static void AddLaw(NwbTable table, VectorEstimate estimate) => table
        .Numbers("f0", "In spikes/s, of rate = f0 + k * ((1 + shear) / 2)^n.", estimate.Law?.F0Sps)
        .Numbers("k", "The rate law's range in spikes/s.", estimate.Law?.KSps)
        .Numbers("n", "The rate law's exponent.", estimate.Law?.N)
        .Column("f0_ci95", "The 95% interval of f0: low, high.", Pairs([estimate.F0Ci95]))
        .Column("k_ci95", "The 95% interval of k: low, high.", Pairs([estimate.KCi95]))
        .Column("n_ci95", "The 95% interval of n: low, high.", Pairs([estimate.NCi95]))
        .Numbers("lead_s", "How far the response leads the shear, in seconds.", estimate.Law?.LeadS);

    private static void AddDynamics(NwbTable table, VectorEstimate estimate)
    {
        var responses = estimate.Dynamics;
        table.Texts("gain_unit", "The unit of dynamics_gain, or empty.", estimate.GainUnit ?? "");
        Add("hz", "The frequencies that the motion can speak for.", Rows([.. responses.Select(one => one.Hz)], 1));
        Add("gain", "The gain at each frequency.", Rows([.. responses.Select(one => one.Gain)], 1));
        Add("gain_ci95", "Its 95% interval: low, high.", Pairs(responses.Select(one => (Range95?)one.GainCi95)));
        Add("phase_deg", "The phase at each frequency, positive for a lead.", Rows([.. responses.Select(one => one.PhaseDeg)], 1));
        Add("phase_ci95_deg", "Its 95% interval: low, high.", Pairs(responses.Select(one => (Range95?)one.PhaseCi95Deg)));

        void Add(string name, string meaning, H5Dataset data) => table.Ragged($"dynamics_{name}", meaning, data, responses.Count);
    }

    private static H5Dataset Triple(Vec3? vector) => Rows(vector?.ToArray() ?? [double.NaN, double.NaN, double.NaN], 3);

    private static H5Dataset Pairs(IEnumerable<Range95?> ranges) =>
        Rows([.. ranges.SelectMany(range => new[] { range?.Low ?? double.NaN, range?.High ?? double.NaN })], 2);
}
