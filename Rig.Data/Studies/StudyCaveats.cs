using Rig.Data.Experiments;
using Rig.Data.Results;

namespace Rig.Data.Studies;

/// <summary>All that a study has left out of some of its numbers, and all that should give its reader pause.</summary>
internal static class StudyCaveats
{
    public static IEnumerable<Omission> Omissions(Study study)
    {
        foreach (var row in study.Rows)
        {
            if (row.GainNote is { } note)
            {
                yield return Of(row, "the gains", note);
            }

            if (row.Responded is null)
            {
                yield return Of(row, "the share that responded", "Its recording could not have shown a response.");
            }

            if (Outcome.Rest.Value(row) is null)
            {
                yield return Of(row, "the resting rates", "It never rested, and its fit leaves its rest open.");
            }

            if (Outcome.CvStar.Value(row) is null)
            {
                yield return Of(
                    row,
                    "CV* and the classes of regularity",
                    row.Estimate.Cv is null ? "It has too few intervals." : "CV* needs 19 to 200 spikes/s.");
            }
        }

        foreach (var contrast in Contrast.All(study))
        {
            var pairs = $"the pairs of {contrast.A} and {contrast.B}";
            foreach (var row in contrast.Unpaired)
            {
                yield return Of(row, pairs, "It was recorded in only one of the two.");
            }

            foreach (var row in contrast.RowsThatChangedKind)
            {
                yield return Of(row, $"gain and lead in {pairs}", "Its kind differs between the two.");
            }
        }
    }

    public static IEnumerable<string> Warnings(Study study)
    {
        foreach (var omission in study.Omissions.Where(omission => omission.Fibre is null))
        {
            yield return $"The animal '{omission.Subject}' is left out. {omission.Reason}";
        }

        foreach (var same in study.Rows.Where(row => row.GainNote is not null).GroupBy(row => row.GainNote))
        {
            yield return $"No gain is compared for {Counted(same)}. For each: {same.Key}";
        }

        if (study.Rows.FindAll(row => row is { GainNote: null, Curve.IsBound: true }) is [_, ..] bounded)
        {
            yield return $"The gain is only an upper bound for {Counted(bounded)}, so their means are too high.";
        }

        if (study.Rows.FindAll(row => row.Estimate.Warnings.Any(RunAgreement.IsWarning)) is [_, ..] changed)
        {
            yield return $"The fibre changed between its runs in {Counted(changed)}, so only some runs are used. "
                + "If you caused the change, name each run's condition.";
        }

        if (study.Rows.FindAll(row => row.Estimate.Isolation?.Single == false) is [_, ..] mixed)
        {
            yield return $"The spikes are not all one fibre's in {Counted(mixed)}, which are still compared. "
                + "See the column `single` of fibres.csv, and exclude them with `rig correct`.";
        }

        if (study.Rows.FindAll(row => row.Estimate.Warnings.Count > 0) is [_, ..] warned)
        {
            yield return $"There are warnings for {Counted(warned)}. They are in fibres.csv and methods.md.";
        }

        foreach (var warning in Conditions.WarningsOfAlike(study.Conditions, "`rig correct`"))
        {
            yield return warning;
        }

        if (study.Conditions.Count > 1 && study.Rows.FindAll(row => row.Condition == Study.NoCondition) is [_, ..] bare)
        {
            yield return $"No condition was named for {Counted(bare)}, which are compared as {Study.NoCondition}. "
                + "If you forgot to name it, use `rig correct`.";
        }

        var sizes = study.Animals.CountBy(animal => animal.Group).ToList();
        foreach (var (group, _) in sizes.Where(size => size.Value == 1 && sizes.Exists(other => other.Value > 1)))
        {
            yield return $"The group '{group}' has only one animal. Check its spelling in the table of groups.";
        }

        if (study.Comparisons.Count == 0)
        {
            yield return study.Groups.Count == 1
                ? "Nothing is compared, since there is one group and no animal has two conditions. Give --groups."
                : "Nothing is compared, since no two groups share a condition and no animal has two.";
        }

        string Counted(IEnumerable<StudyRow> rows) =>
            $"{rows.Count()} of {FibreText.Count(study.Rows.Count, "row")}" + study.ByGroup(rows);
    }

    private static Omission Of(StudyRow row, string from, string reason) =>
        new(row.Animal.Subject, row.Result.Fibre, from, reason);
}
