using Rig.Data.Importing.Readers;

namespace Rig.Data.Importing.Syncing;

/// <summary>Imported units, still on their own clock, and the runs during which they were recorded, in order.</summary>
/// <param name="Summary">How the units were joined to the runs, as a clause.</param>
/// <param name="IsOfOneRun">One run was named, and not a fibre or an experiment.</param>
internal sealed record JoinedRecording(
    ImportedRecording Recording, IReadOnlyList<SourceRun> Runs, ImportNotes Notes, string Summary, bool IsOfOneRun)
{
    /// <summary>Null unless the sync line joined them.</summary>
    public SyncResult? Sync { get; init; }

    public bool Simulated => Recording.Simulated || Runs.Any(run => run.Manifest.Simulated);
}

/// <summary>How well the sync pulses matched, over all the runs in which they did.</summary>
internal sealed record SyncResult(List<SyncedRun> Runs)
{
    /// <summary>Of the run that matched worst.</summary>
    public double ResidualMs => 1000 * Runs.Max(run => run.ResidualS);

    public double DriftPpm => Runs.MaxBy(run => run.Matched)!.DriftPpm;

    public string Summary => $"{Runs.Sum(run => run.Matched)} of {Runs.Sum(run => run.SentS.Length)} pulses matched "
        + $"in {ImportNotes.Count(Runs.Count, "run")}: offset {Runs[0].OffsetS:0.0000} s, drift {DriftPpm:0.0} ppm, "
        + $"residual {ResidualMs:0.000} ms";
}
