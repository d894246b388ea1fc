using Rig.Engine.Safety;

namespace Rig.Engine.Looping;

/// <summary>Something that belongs in the log of a run under way.</summary>
/// <param name="Cause">A stable word for scripts. Null for what only <c>rig.log</c> should have.</param>
internal sealed record RigEvent(string? Cause, string Message)
{
    public Exception? Error { get; init; }

    /// <summary>The stall that has just ended.</summary>
    public Stall? Stall { get; init; }
}
