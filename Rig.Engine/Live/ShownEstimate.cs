using Rig.Models.Estimation;

namespace Rig.Engine.Live;

/// <summary>The estimate as a live display gives it.</summary>
internal static class ShownEstimate
{
    /// <summary>
    /// Advice on more motion waits for the run's end, since the protocol may yet give it. With an external table only
    /// the operator can, and is told at once.
    /// </summary>
    public static VectorEstimate? Of(LiveFeed feed)
    {
        // The frame is read first: once it says that the run has ended, the estimate is the final one.
        var hasEnded = feed.Frame.State is "completed" or "aborted" or "faulted";
        var estimate = feed.Estimate;
        if (hasEnded || feed.Heading.HasExternalTable || estimate is not { Advice: { } advice })
        {
            return estimate;
        }

        var findings = estimate.Warnings
            .Select(warning => warning.Replace(advice, "", StringComparison.Ordinal).TrimEnd());
        return estimate with { Advice = null, Warnings = [.. findings] };
    }
}
