namespace Rig.Models.Estimation;

/// <summary>Decides whether a fit fixes a direction, and says why not.</summary>
internal static class Verdict
{
    public const double WidestConeDeg = 30;

    /// <summary>Chance gives an untuned unit a χ² of modulation this large less than once in 10,000 fits.</summary>
    public const double TunedChiSquare = 28;

    /// <summary>Data that leave the cone wider than this are also too thin to test the law.</summary>
    private const double RoughConeDeg = 10;

    public static VectorEstimate Unidentified(int spikes, string reason) => new(null, null, spikes, [reason]);

    /// <param name="misfit">How the law fails to describe the unit, if it does.</param>
    public static VectorEstimate Of(LawFit fit, int spikes, string? misfit)
    {
        var warnings = Obstacles(fit);
        var identified = warnings.Count == 0;
        if (identified && fit.ConeDeg > RoughConeDeg)
        {
            warnings.Add("The cone is wide, so the direction is rough. Record for longer, or add larger tilts about both axes.");
        }

        if (misfit is not null)
        {
            warnings.Add($"The shear-force law does not describe this unit: {misfit}.");
        }

        return new VectorEstimate(identified ? fit.Law : null, identified ? fit.ConeDeg : null, spikes, warnings) { Fit = fit, LawRejected = misfit is not null };
    }

    private static List<string> Obstacles(LawFit fit)
    {
        if (fit.Poses.IsStill)
        {
            return ["There was no motion: the head kept one pose, which cannot fix a direction. Tilt it about both axes."];
        }

        var reasons = new List<string>();
        if (fit.Poses.IsPlanar)
        {
            reasons.Add("The poses all lie in one plane, so the vector cannot be told from its mirror image in that plane. Add tilts about the other axis.");
        }

        if (!fit.Tuned)
        {
            reasons.Add("The unit is untuned: its rate does not follow tilt over these poses.");
        }

        if (reasons.Count == 0 && fit.ConeDeg > WidestConeDeg)
        {
            reasons.Add(fit.Rivals.Count > 0
                ? $"Two directions {fit.Rivals[0].Vector.AngleToDeg(fit.Law.Vector):F0}° apart fit about equally well, as mirror images do. Add larger tilts about both axes."
                : $"The 95% cone is wider than {WidestConeDeg:F0}°, too wide to name a direction. Record for longer, or add larger tilts about both axes.");
        }

        return reasons;
    }
}
