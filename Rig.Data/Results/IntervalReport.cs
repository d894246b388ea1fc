using Rig.Models.Intervals;
using Rig.Models.Recordings;

namespace Rig.Data.Results;

/// <summary>One unit of a file, or one step of a run.</summary>
internal sealed record IntervalEntry(string Unit, StepSpan? Step, IntervalAnalysis Analysis)
{
    public string Title => Step is null ? Unit : $"{Unit}, step {Step.Number}";
}

/// <summary>All that <c>rig intervals</c> found.</summary>
/// <param name="Simulated">Null for a file, which does not say.</param>
/// <param name="Warnings">Those that bear on the whole input.</param>
internal sealed record IntervalReport(IReadOnlyList<IntervalEntry> Entries, bool? Simulated, IReadOnlyList<string> Warnings)
{
    /// <summary>Empty unless laws were ranked.</summary>
    public IReadOnlyList<LawStanding> Standings() =>
        Entries.Any(entry => entry.Analysis.Laws.Count > 0) ? LawRanking.Overall(Entries.Select(entry => entry.Analysis)) : [];
}
