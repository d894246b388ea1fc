using Rig.Data.Common;
using Rig.Data.Results;
using Rig.Engine.Live;
using Rig.Models.Estimation;

namespace Rig.Controller.Terminal;

/// <summary>The words that the plain lines and the live panel share.</summary>
internal static class StatusText
{
    public static string Heading(RunHeading heading) =>
        $"{(heading.IsReplay ? "REPLAY of " : "")}{(heading.Simulated ? "SIMULATED run" : "run")} of {Spelling.Printable(heading.Protocol)}, in {Spelling.Printable(heading.Folder)}";

    public static string Line(Notice notice) =>
        $"{notice.TimeS,7:F1} s  {(notice.Kind == NoticeKind.Warning ? "warning: " : "")}{Spelling.Printable(notice.Text)}";

    public static string Firing(LiveFeed feed)
    {
        var firing = RecentFiring.Of(feed.Recording?.Spikes, feed.Frame.TimeS);
        return $"{firing.RateSps:F0} spikes/s, CV {firing.Cv?.ToString("F3") ?? "unknown"}";
    }

    /// <summary>The kind, once it is known, and the direction.</summary>
    public static string Fibre(VectorEstimate? estimate) =>
        estimate?.Kind is null
            ? EstimateText.Brief(estimate)
            : $"{FibreText.Title(estimate)}, {EstimateText.Brief(estimate)}";

    public static string Line(LiveFeed feed)
    {
        var frame = feed.Frame;
        return $"{frame.TimeS,7:F1} s  {frame.State}, step {frame.StepNumber}/{feed.Heading.StepCount}, {100 * frame.Progress:F0}%; {frame.Pose.Describe()}; {Firing(feed)}; {Fibre(feed.Estimate)}";
    }
}
