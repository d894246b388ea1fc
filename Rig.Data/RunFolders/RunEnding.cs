namespace Rig.Data.RunFolders;

/// <param name="Cause">A stable word for scripts; null for a completed run.</param>
/// <param name="Reason">The same, for people.</param>
internal sealed record RunEnding(RunStatus Status, double TimeS, string? Cause = null, string? Reason = null)
{
    public static RunEnding Faulted(double timeS, string cause, string reason) =>
        new(RunStatus.Faulted, timeS, cause, reason);
}
