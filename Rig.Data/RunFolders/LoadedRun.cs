using Rig.Models.Recordings;

namespace Rig.Data.RunFolders;

/// <summary>A stretch of a run in which spikes or positions were lost.</summary>
internal readonly record struct RecordedGap(string Stream, double StartS, double EndS, long? Lost)
{
    /// <summary>From when the gaps in the spikes run unbroken to an end; null if none reaches it.</summary>
    public static double? UnheardFromS(IEnumerable<RecordedGap> inOrder, double endS) => inOrder.Reverse()
        .Where(gap => gap.Stream == "spikes")
        .Aggregate((double?)null, (fromS, gap) =>
            (fromS ?? endS) is var timeS && gap.StartS < timeS && gap.EndS > timeS - 0.001 ? gap.StartS : fromS);
}

/// <summary>A warning or a fault that was raised during a run.</summary>
internal sealed record RecordedNotice(double TimeS, string Cause, string Message);

/// <summary>A note that the experimenter made during a run.</summary>
internal sealed record RecordedNote(double TimeS, string Text);

/// <summary>A run folder, read; or all of a fibre's, pooled.</summary>
/// <param name="Warnings">
/// What the reader should know: that the run is incomplete, say, or that a file has changed.
/// </param>
internal sealed record LoadedRun(
    string Folder,
    RunManifest Manifest,
    UnitRecording Recording,
    IReadOnlyList<RecordedGap> Gaps,
    IReadOnlyList<string> Warnings)
{
    public IReadOnlyList<RecordedNotice> Notices { get; init; } = [];

    public IReadOnlyList<RecordedNote> Notes { get; init; } = [];

    /// <summary>At some time, the spikes were taken by levels that the user had set.</summary>
    public bool HasWindowByHand { get; init; }

    /// <summary>The runs that were pooled; null for a single run folder.</summary>
    public IReadOnlyList<RunPart>? Parts { get; init; }

    /// <summary>The unit's name if the run was given one, or else the folder's.</summary>
    public string Name =>
        Manifest.Unit ?? Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(Folder)));
}
