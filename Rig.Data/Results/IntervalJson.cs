using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Models.Intervals;

namespace Rig.Data.Results;

internal static class IntervalJson
{
    public static JsonObject Of(IntervalReport report) => new()
    {
        ["units"] = Json.Array(report.Entries, Entry),
        ["model_ranking"] = Json.Array(report.Standings(), standing => new JsonObject
        {
            ["name"] = standing.Name,
            ["mean_kl_bits"] = Json.Number(standing.MeanKlBits),
            ["mean_delta_aic"] = Json.Number(standing.MeanDeltaAic),
        }),
        ["simulated"] = report.Simulated,
        ["warnings"] = Json.Texts(report.Warnings),
    };

    public static JsonObject? Exwald(ExwaldFit? fit) => fit is null ? null : new()
    {
        ["mu_ms"] = Json.Number(fit.Law.MuMs),
        ["lambda_ms"] = Json.Number(fit.Law.LambdaMs),
        ["tau_ms"] = Json.Number(fit.Law.TauMs),
        ["log_likelihood"] = Json.Number(fit.LogLikelihood),
        ["mu_se_ms"] = Json.Number(fit.StandardErrors.MuMs),
        ["lambda_se_ms"] = Json.Number(fit.StandardErrors.LambdaMs),
        ["tau_se_ms"] = Json.Number(fit.StandardErrors.TauMs),
    };

    private static JsonObject Entry(IntervalEntry entry)
    {
        var (step, analysis) = (entry.Step, entry.Analysis);
        var json = new JsonObject { ["unit"] = entry.Unit };
        if (step is not null)
        {
            json["step"] = step.Number;
            json["label"] = step.Label;
            json["pitch_deg"] = Json.Number(step.To.PitchDeg);
            json["roll_deg"] = Json.Number(step.To.RollDeg);
        }

        json["intervals"] = analysis.Count;
        json["mean_ms"] = Json.Number(analysis.MeanMs);
        json["cv"] = Json.Number(analysis.Cv);
        json["steady_cv"] = Json.Number(entry.PoolsPoses ? null : analysis.Steady?.Cv);
        json["skewness"] = Json.Number(analysis.Skewness);
        json["cv_star"] = Json.Number(analysis.CvStar);
        json["runs_p"] = Json.Number(analysis.RunsP);
        json["resolution_ms"] = Json.Number(analysis.ResolutionMs);
        json["fits_well"] = analysis.Goodness?.Accepted;
        json["ks"] = Json.Number(analysis.Goodness?.Distance);
        json["ks_limit"] = Json.Number(analysis.Goodness?.Limit);
        json["exwald"] = Exwald(analysis.Fit);
        json["models"] = Json.Array(analysis.Laws, Law);
        json["warnings"] = Json.Texts(entry.Cautions.Concat(entry.InputWarnings));
        return json;
    }

    private static JsonObject Law(RankedLaw law) => new()
    {
        ["name"] = law.Name,
        ["kl_bits"] = Json.Number(law.KlBits),
        ["aic"] = Json.Number(law.Aic),
        ["log_likelihood"] = Json.Number(law.LogLikelihood),
        ["parameters"] = new JsonObject(
            law.Parameters.Select(parameter => KeyValuePair.Create(parameter.Name, Json.Number(parameter.Value)))),
    };
}
