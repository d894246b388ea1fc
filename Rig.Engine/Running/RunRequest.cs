using Rig.Engine.Protocols;
using Rig.Engine.Rigs;
using Rig.Models.Geometry;

namespace Rig.Engine.Running;

/// <summary>What <c>rig run</c> was asked to do.</summary>
internal sealed record RunRequest(Protocol Protocol, RigFile Rig, int Seed)
{
    /// <summary>Null for a new folder under <c>runs</c>.</summary>
    public string? Folder { get; init; }

    /// <summary>Virtual seconds to each second of wall time; null to go flat out, and on real devices.</summary>
    public double? Pace { get; init; }

    public bool Confirmed { get; init; }

    /// <summary>Where the operator says the table is, turns included.</summary>
    public Pose? StatedPose { get; init; }

    public string? Subject { get; init; }

    public string? Unit { get; init; }

    public string? Side { get; init; }

    public string? Note { get; init; }
}
