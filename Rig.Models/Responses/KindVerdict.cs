using MathNet.Numerics.Distributions;

namespace Rig.Models.Responses;

/// <summary>Names a kind only if the unit responds, that kind fits, and every other kind fits clearly worse.</summary>
internal static class KindVerdict
{
    /// <summary>A difference of χ² that makes one kind 20 times as likely as another.</summary>
    private const double ClearLead = 6;

    /// <summary>
    /// The significance levels for a model's misfit, for its lead over no response, and for a swing of the rate.
    /// </summary>
    private const double MisfitLevel = 0.005, ExplainsLevel = 0.01, ModulatedLevel = 0.001;

    private const double OnePoseDeg = 30;

    public static (ResponseKind Kind, string Reason) Of(IReadOnlyList<SineTrial> trials)
    {
        var evidence = StepEvidence.Of(trials);
        var cv = Math.Sqrt(StepEvidence.TypicalFanoFactor(trials));

        // With no sled, tilt is all that the otoliths feel, and there is no translation to follow.
        var movesSled = trials.Any(trial => trial.MovesSled);
        KindModel[] models = movesSled
            ? [KindModel.Otolith, KindModel.Canal, KindModel.Phasic, KindModel.Tilt, KindModel.Translation]
            : [KindModel.Otolith, KindModel.Canal, KindModel.Phasic];
        var fits = models.Select(model => new KindFit(model, evidence, cv))
            .OrderBy(fit => fit.ChiSquared)
            .ToList();
        var best = fits[0];

        var swingMisfit = evidence.Sum(seen => seen.SwingWeight * Math.Pow(seen.SwingSps.Magnitude, 2));
        var measurements = 3 * evidence.Length - 1;

        // Tolerance that a good fit leaves unused must not add up to hide one step that plainly disagrees.
        var freedom = Math.Max(
            (measurements - best.Parameters) * evidence.Average(seen => seen.NoiseShare), evidence.Length);
        var fitsWell = !IsUnlikely(best.ChiSquared, freedom, MisfitLevel);
        var explained = swingMisfit + BaseMisfit(evidence) - best.ChiSquared;
        var explains = IsUnlikely(explained, Math.Min(best.Parameters, measurements), ExplainsLevel);
        if (!(fitsWell && explains))
        {
            return IsUnlikely(swingMisfit, 2 * evidence.Length, ModulatedLevel)
                ? (ResponseKind.Mixed, "The rate is modulated, but no one signal explains all the steps.")
                : (ResponseKind.None, "The rate does not follow these sines by more than its own noise.");
        }

        var rivals = fits.Where(fit => fit.ChiSquared < best.ChiSquared + ClearLead)
            .Select(fit => fit.Model)
            .ToList();
        if (rivals.Count > 1)
        {
            return (ResponseKind.Mixed, Undecided(rivals));
        }

        return best.Gain < best.Model.MinGain
            ? (ResponseKind.None, "The rate follows these sines too weakly to name the unit by.")
            : (best.Model.Kind, Named(best.Model, fits[1].Model, movesSled, trials));
    }

    private static bool IsUnlikely(double chiSquared, double freedom, double level) =>
        chiSquared > 0 && ChiSquared.CDF(freedom, chiSquared) > 1 - level;

    private static double BaseMisfit(StepEvidence[] evidence)
    {
        var meanSps = evidence.Sum(seen => seen.BaseWeight * seen.BaseSps) / evidence.Sum(seen => seen.BaseWeight);
        return evidence.Sum(seen => seen.BaseWeight * Math.Pow(seen.BaseSps - meanSps, 2));
    }

    private static string Undecided(List<KindModel> rivals) =>
        $"The unit responds, but these steps cannot tell {string.Join(" from ", rivals.Select(rival => rival.Name))}. "
        + $"Run `{(rivals.Contains(KindModel.Canal) ? "identify" : "tilt-translation")}`, or more cycles.";

    private static string Named(KindModel best, KindModel next, bool movesSled, IReadOnlyList<SineTrial> trials)
    {
        var reason = $"The rate follows {best.Follows}. The next best kind, {next.Name}, fits clearly worse.";
        var poses = trials.Select(trial => trial.Cycle[0].GravityG + trial.Cycle[trial.Cycle.Length / 2].GravityG)
            .ToList();
        var onlyYaws = trials.All(trial => SteadyCycles.MainAxis(trial.Sine) == Geometry.Axis.Yaw);
        var sharesOnePose = poses.All(pose => pose.AngleToDeg(poses[0]) < OnePoseDeg);
        var mayBeTilt = best == KindModel.Otolith && !movesSled;
        if (!onlyYaws && sharesOnePose && (best == KindModel.Canal || best == KindModel.Tilt || mayBeTilt))
        {
            reason += " All the sines share one pose, so little but phase tells turning from tilting; "
                + "`identify` tests that directly.";
        }

        return mayBeTilt ? $"{reason} Without a sled, a cell that signals only tilt would look the same." : reason;
    }
}
