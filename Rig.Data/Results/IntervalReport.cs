using Rig.Models.Intervals;
using Rig.Models.Recordings;

namespace Rig.Data.Results;

/// <summary>One unit of a file, or one step of a run.</summary>
internal sealed record IntervalEntry(string Unit, StepSpan? Step, IntervalAnalysis Analysis)
{
    private const string Pooled =
        "The head is never still for long, so these are the intervals of every pose. Their CV is not the resting one.";

    private const double DifferentRatio = 1.1;

    /// <summary>What an import dropped or doubted in this unit. It was said when the files were read.</summary>
    public IReadOnlyList<string> InputWarnings { get; init; } = [];

    /// <summary>The head moved, and the trace has no still stretch to take in place of the whole.</summary>
    public bool PoolsPoses { get; init; }

    public IEnumerable<string> Cautions =>
        (PoolsPoses ? Pooled : Difference) is { } first ? Analysis.Warnings.Prepend(first) : Analysis.Warnings;

    /// <summary>What follows the unit's name.</summary>
    public string Where => Step is null ? "" : $", step {Step.Number}";

    public string Title => Unit + Where;

    private string? Difference => Analysis is { Cv: { } raw, Steady: { } steady } && raw > DifferentRatio * steady.Cv
        ? $"The raw CV is {raw:0.000}. Rig's other commands would give {steady.Cv:0.000}, as they leave out slow drift"
            + (steady.LeftOut == 0 ? "." : $" and the intervals next to missed or false spikes: here {steady.LeftOut}.")
        : null;
}

/// <summary>All that <c>rig intervals</c> found.</summary>
/// <param name="Simulated">Null for a file, which does not say.</param>
/// <param name="Warnings">Those that bear on the whole input.</param>
internal sealed record IntervalReport(
    IReadOnlyList<IntervalEntry> Entries, bool? Simulated, IReadOnlyList<string> Warnings)
{
    /// <summary>Empty unless laws were ranked.</summary>
    public IReadOnlyList<LawStanding> Standings() =>
        Entries.Any(entry => entry.Analysis.Laws.Count > 0)
            ? LawRanking.Overall(Entries.Select(entry => entry.Analysis))
            : [];
}
