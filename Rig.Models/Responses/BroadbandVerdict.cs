using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>Names a kind by the sense that the rate is coherent with, where no sines name one.</summary>
internal static class BroadbandVerdict
{
    /// <summary>A sense with this many times the other's mean coherence is the one that the unit follows.</summary>
    private const double ClearRatio = 1.5;

    /// <summary>Null if nothing was measured.</summary>
    public static (ResponseKind Kind, string Reason)? Of(List<BroadbandResponse> responses)
    {
        var coherent = responses.FindAll(response => response.IsCoherent);
        if (coherent.Count == 0)
        {
            return responses.Count == 0
                ? null
                : (ResponseKind.None, "The rate is no more coherent with this motion than chance would make it.");
        }

        List<Sense> followed = [.. coherent.GroupBy(response => response.Stretch).SelectMany(Followed).Distinct()];
        return followed switch
        {
            [Sense.Turn] => (ResponseKind.Canal, "The rate is coherent with angular velocity."),
            [Sense.Force] => (ResponseKind.Otolith, "The rate is coherent with what the otoliths feel. A cell that "
                + "signals only tilt or only translation may look the same."),
            _ => (ResponseKind.Mixed, "The rate is coherent with this motion, but coherence does not tell whether it "
                + "follows turning or force. `rig estimate` or the `identify` protocol can."),
        };
    }

    /// <summary>The sense that clearly leads in one stretch, or none. A tilt moves both senses alike.</summary>
    private static IEnumerable<Sense> Followed(IEnumerable<BroadbandResponse> stretch)
    {
        var best = stretch.MaxBy(response => response.BitsPerS.Value)!;
        var leads = stretch.Where(other => other.Sense != best.Sense).All(other =>
            best.BitsPerS.Low > other.BitsPerS.High && MeanCoherence(best) > ClearRatio * MeanCoherence(other));
        return leads ? [best.Sense] : [];
    }

    private static double MeanCoherence(BroadbandResponse response) =>
        response.Points.Average(point => point.Coherence.Value);
}
