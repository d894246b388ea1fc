using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.RunFolders;
using Rig.Models.Responses;

namespace Rig.Data.Results;

/// <summary>What <c>rig response --json</c> prints.</summary>
internal static class ResponseJson
{
    public static JsonObject Of(UnitResponse response, RunStatus? status, bool? simulated) => new()
    {
        ["kind"] = response.Kind.Name(),
        ["reason"] = response.Reason,
        ["status"] = status?.Name(),
        ["simulated"] = simulated,
        ["steps"] = Json.Array(response.Steps, Step),
        ["broadband"] = Json.Array(response.Broadband, BroadbandJson.Of),
        ["warnings"] = Json.Texts(response.Warnings),
    };

    public static JsonArray? Interval(Bounded? number) =>
        number is var (_, low, high) ? [Json.Number(low), Json.Number(high)] : null;

    private static JsonObject Step(StepResponse step)
    {
        var json = new JsonObject
        {
            ["step"] = step.Step.Number,
            ["label"] = step.Step.Label,
            ["hz"] = step.Hz,
            ["cycles"] = step.Cycles,
            ["spikes"] = step.Spikes,
            ["mean_rate_sps"] = Json.Number(step.MeanRateSps),
            ["modulated"] = step.Modulated,
            ["modulation_sps"] = Json.Number(step.ModulationSps.Value),
            ["modulation_ci95_sps"] = Interval(step.ModulationSps),
            ["cut_off"] = step.FiringSwingSps is not null,
        };
        AddTransfer(json, step.Drive, step.Modulated);
        json["felt"] = step.Felt is { } felt ? AddTransfer([], felt, step.Modulated) : null;
        json["histogram_sps"] = Json.Array(step.HistogramSps, rate => Json.Number(rate));
        return json;
    }

    private static JsonObject AddTransfer(JsonObject json, Transfer transfer, bool modulated)
    {
        json["reference"] = new JsonObject
        {
            ["signal"] = transfer.Signal,
            ["direction"] = Json.Vector(transfer.Direction),
            ["amplitude"] = Json.Number(transfer.Amplitude),
            ["unit"] = transfer.Unit,
        };
        json["gain"] = Json.Number(transfer.Gain.Value);
        json["gain_ci95"] = Interval(transfer.Gain);
        json["gain_unit"] = $"spikes/s per {transfer.Unit}";
        json["phase_deg"] = Json.Number(transfer.PhaseDeg.Value);
        json["phase_ci95_deg"] = modulated ? Interval(transfer.PhaseDeg) : null;
        json["excitatory_direction"] = Json.Vector(transfer.Excitation?.Direction);
        json["lead_deg"] = Json.Number(transfer.LeadDeg?.Value);
        json["lead_ci95_deg"] = Interval(transfer.LeadDeg);
        json["firing_gain"] = Json.Number(transfer.FiringGain?.Value);
        json["firing_gain_ci95"] = Interval(transfer.FiringGain);
        json["threshold"] = Json.Number(transfer.Threshold?.Value);
        json["threshold_ci95"] = Interval(transfer.Threshold);
        return json;
    }
}
