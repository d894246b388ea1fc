using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Models.Responses;

namespace Rig.Data.Results;

/// <summary>One entry of <c>broadband</c>, in what <c>rig response --json</c> prints.</summary>
internal static class BroadbandJson
{
    public static JsonObject Of(BroadbandResponse response)
    {
        var (stretch, unit) = (response.Stretch, response.Sense.SignalUnit());
        JsonArray Each(Func<BroadbandPoint, JsonNode?> value) => Json.Array(response.Points, value);
        JsonArray? Phases(BroadbandPoint point, Bounded phaseDeg) =>
            point.IsCoherent ? ResponseJson.Interval(phaseDeg) : null;
        var excitation = response.Excitation;
        return new JsonObject
        {
            ["step"] = stretch.Step?.Number,
            ["label"] = stretch.Label,
            ["start_s"] = Json.Number(stretch.StartS),
            ["end_s"] = Json.Number(stretch.EndS),
            ["seconds"] = Json.Number(response.Seconds),
            ["repeats"] = response.Repeats,
            ["spikes"] = response.Spikes,
            ["mean_rate_sps"] = Json.Number(response.MeanRateSps),
            ["reference"] = new JsonObject
            {
                ["signal"] = response.Sense.Signal(),
                ["direction"] = Json.Vector(response.Direction),
                ["preferred"] = response.IsPreferredDirection,
                ["rms"] = Json.Number(response.Rms),
                ["unit"] = unit,
            },
            ["band_hz"] = new JsonArray(Json.Number(response.BandHz.Low), Json.Number(response.BandHz.High)),
            ["resolution_hz"] = Json.Number(response.ResolutionHz),
            ["trusted_to_hz"] = Json.Number(response.TrustedToHz),
            ["coherent"] = response.IsCoherent,
            ["excitatory_direction"] = Json.Vector(excitation?.Direction),
            ["information_bits_per_s"] = Json.Number(response.BitsPerS.Value),
            ["information_bits_per_s_ci95"] = ResponseJson.Interval(response.BitsPerS),
            ["information_bits_per_spike"] = Json.Number(response.BitsPerSpike.Value),
            ["information_bits_per_spike_ci95"] = ResponseJson.Interval(response.BitsPerSpike),
            ["hz"] = Each(point => point.Hz),
            ["gain"] = Each(point => Json.Number(point.Gain.Value)),
            ["gain_ci95"] = Each(point => ResponseJson.Interval(point.Gain)),
            ["gain_unit"] = $"spikes/s per {unit}",
            ["phase_deg"] = Each(point => Json.Number(point.PhaseDeg.Value)),
            ["phase_ci95_deg"] = Each(point => Phases(point, point.PhaseDeg)),
            ["lead_deg"] = excitation is { } known
                ? Each(point => Json.Number(known.LeadDeg(point.PhaseDeg).Value))
                : null,
            ["coherence"] = Each(point => Json.Number(point.Coherence.Value)),
            ["coherence_ci95"] = Each(point => ResponseJson.Interval(point.Coherence)),
            ["chance_coherence"] = Json.Number(response.ChanceCoherence),
            ["repeat_coherence"] = response.Repeats > 1 ? Each(point => Json.Number(point.RepeatCoherence)) : null,
        };
    }
}
