using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.RunFolders;
using Rig.Models.Estimation;

namespace Rig.Data.Results;

/// <summary>Which of a fibre's runs in one condition may be pooled. Runs across a change never are.</summary>
/// <param name="EachRun">The estimate of each run by itself, by its folder. Empty for a fibre of one run.</param>
/// <param name="Agreeing">The fibre with only the runs that its result is made from.</param>
/// <param name="Warning">Says how the fibre changed; null if it did not.</param>
internal sealed record RunAgreement(
    IReadOnlyList<(string Run, UnitEstimate Estimate)> EachRun, StoredFibre Agreeing, string? Warning)
{
    private const string Opening = "The fibre changed ";

    public static bool IsWarning(string warning) => warning.StartsWith(Opening, StringComparison.Ordinal);

    public static RunAgreement Of(StoredFibre fibre)
    {
        if (fibre.Runs.Count < 2)
        {
            return new([], fibre, null);
        }

        List<(string Run, UnitEstimate Estimate)> eachRun = [];
        List<List<(string Run, UnitEstimate Estimate)>> groups = [[]];
        List<string> changes = [];
        FittedRun? best = null;
        foreach (var folder in fibre.Runs)
        {
            var recording = fibre.Only([folder]).Load().Recording;
            var run = new FittedRun(FolderPath.Name(folder), recording, VectorEstimator.Estimate(recording));
            if (best is not null && FibreChange.Between(best, run) is [_, ..] differences)
            {
                changes.Add($"between {best.Name} and {run.Name}: {string.Join(", and ", differences)}");
                groups.Add([]);
                best = null;
            }

            // Only the best-measured run of a group is kept to compare with, so two runs are in memory at most.
            best = best is null || IsBetterMeasured(run.Estimate, best.Estimate) ? run : best;
            eachRun.Add((folder, UnitEstimate.Of(run.Estimate)));
            groups[^1].Add(eachRun[^1]);
        }

        // Of the best-measured groups, the last is the fibre as the experimenter left it.
        var kept = groups.OrderBy(group => group.Max(run => Rank(run.Estimate.Estimate))).Last()
            .ConvertAll(run => run.Run);
        var orders = groups.Skip(1).SelectMany((group, index) => group.Select(run =>
            $"`for {fibre.Manifest.Number} run {ExperimentFiles.RunNumber(run.Run)} condition "
            + $"NAME{(index > 0 ? index + 1 : null)}`"));
        var way = fibre.IsLoose ? "--condition" : string.Join(" and ", orders);
        return new(eachRun, fibre.Only(kept), changes.Count == 0 ? null : Describe(changes, kept, way));
    }

    /// <summary>The runs that agree, pooled, with the warning if there is one.</summary>
    public LoadedRun Load()
    {
        var pooled = Agreeing.Load();
        return Warning is null ? pooled : pooled with { Warnings = [Warning, .. pooled.Warnings] };
    }

    private static string Describe(List<string> changes, List<string> kept, string way) =>
        $"{Opening}{string.Join("; and ", changes)}. These runs are not pooled, and this result is "
        + $"of {string.Join(" and ", kept.Select(FolderPath.Name))} alone. If you caused the change, name each "
        + $"run's condition, as with {way}.";

    private static bool IsBetterMeasured(VectorEstimate run, VectorEstimate other) =>
        (Rank(run), -run.DirectionCone95Deg, run.Spikes)
        .CompareTo((Rank(other), -other.DirectionCone95Deg, other.Spikes)) > 0;

    private static int Rank(VectorEstimate run) =>
        run.Direction is not null ? 3 : run.Kind is not null ? 2 : run.RestSps is not null ? 1 : 0;
}
