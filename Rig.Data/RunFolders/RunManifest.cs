using System.Text.Json.Nodes;
using Rig.Data.Files;
using Rig.Models.Geometry;

namespace Rig.Data.RunFolders;

/// <summary>How a run ended.</summary>
public enum RunStatus
{
    /// <summary>It was never closed: it is under way, or its program was killed.</summary>
    Running,

    /// <summary>The protocol ran to its end.</summary>
    Completed,

    /// <summary>Someone stopped it.</summary>
    Aborted,

    /// <summary>The safety monitor, a device or the disk stopped it.</summary>
    Faulted,
}

internal sealed record DataFileSummary(string Name, long Rows, string Sha256)
{
    public static DataFileSummary OfText(string name, string text, int headerLines) =>
        new(name, text.AsSpan().Count('\n') - headerLines, Sha256Hex.Of(text));
}

/// <summary>Tells a fibre from every other, of its own day or another.</summary>
internal sealed record FibreIdentity(int Number, DateTimeOffset StartTime);

/// <summary>What <c>run.json</c> says of a run.</summary>
internal sealed record RunManifest
{
    public const int CurrentFormat = 1;

    public RunStatus Status { get; init; }

    /// <summary>Why the run was aborted or faulted, as a stable word.</summary>
    public string? Cause { get; init; }

    /// <summary>The same, for people.</summary>
    public string? Reason { get; init; }

    public bool Simulated { get; init; }

    public DateTimeOffset StartTime { get; init; }

    public string Version { get; init; } = "";

    public string Protocol { get; init; } = "";

    public int Seed { get; init; }

    public string? Subject { get; init; }

    public string? Unit { get; init; }

    /// <summary>Null outside an experiment, for an imported run, and for one that Rig 1.0 recorded.</summary>
    public FibreIdentity? Fibre { get; init; }

    /// <summary><c>left</c> or <c>right</c>: the nerve that was recorded.</summary>
    public string? Side { get; init; }

    /// <summary>The animal's Latin name.</summary>
    public string? Species { get; init; }

    public string? Note { get; init; }

    /// <summary>As it was given at the time. A fibre's notes may correct it.</summary>
    public string? Condition { get; init; }

    /// <summary>Null until the run is closed.</summary>
    public double? DurationS { get; init; }

    /// <summary>How long the rest in <c>rest.csv</c> lasted; 0 if there was none.</summary>
    public double RestBeforeS { get; init; }

    /// <summary>The 99th percentile from a spike to its being synced to disk; null in virtual time.</summary>
    public double? SyncP99S { get; init; }

    public HeadMount Mount { get; init; } = HeadMount.Aligned;

    public JsonObject? Devices { get; init; }

    public JsonObject? Calibration { get; init; }

    /// <summary>Until the run is closed, only the files of its <see cref="Prelude"/>.</summary>
    public IReadOnlyList<DataFileSummary> Files { get; init; } = [];

    /// <summary>The axes that the rig had, or that an imported trace gave.</summary>
    public AxisSet Axes { get; init; } = AxisSet.Gimbal;

    /// <summary>What the encoder's calibration may add to the vector's error; null if unknown.</summary>
    public double? SystematicDeg { get; init; }

    /// <summary>Null for a run that Rig recorded itself.</summary>
    public RunSource? Source { get; init; }

    /// <summary>What a virtual unit really was.</summary>
    public JsonObject? Truth { get; init; }

    public DataFileSummary? Summary(string fileName) => Files.FirstOrDefault(file => file.Name == fileName);
}
