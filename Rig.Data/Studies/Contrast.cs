using Rig.Models.Populations;

namespace Rig.Data.Studies;

/// <summary>Two groups within one condition, or two conditions within one group. A difference is B less A.</summary>
internal sealed record Contrast(string A, string B, string Within, List<StudyRow> RowsA, List<StudyRow> RowsB)
{
    /// <summary>The contrast is between conditions, and so within animals.</summary>
    public bool IsPaired { get; private init; }

    public IEnumerable<StudyRow> Rows => RowsA.Concat(RowsB);

    /// <summary>The rows that decide a fibre's class. A drug that changes CV* must not change the class.</summary>
    public List<StudyRow> RowsThatSetClass => Pairs.Count > 0 ? Pairs.ConvertAll(pair => pair.A) : [.. Rows];

    /// <summary>The fibres that were recorded in only one of the conditions, while others were in both.</summary>
    public IEnumerable<StudyRow> Unpaired => Pairs.Count == 0
        ? []
        : Rows.ExceptBy(Pairs.Select(pair => FibreOf(pair.A)), FibreOf);

    public IEnumerable<StudyRow> RowsThatChangedKind =>
        Pairs.Where(pair => pair.A.CountedAs != pair.B.CountedAs).Select(pair => pair.B);

    /// <summary>Empty between groups, and if no fibre was held through both conditions.</summary>
    private List<(StudyRow A, StudyRow B)> Pairs { get; init; } = [];

    public static IEnumerable<Contrast> All(Study study)
    {
        var ofGroups =
            from condition in study.Conditions
            from pair in PairsOf(study.Groups)
            let a = study.RowsOf[(pair.A, condition)].ToList()
            let b = study.RowsOf[(pair.B, condition)].ToList()
            select new Contrast(pair.A, pair.B, condition, a, b);
        var ofConditions =
            from name in study.Groups
            from pair in PairsOf(study.Conditions)
            let a = study.RowsOf[(name, pair.A)].ToList()
            let b = study.RowsOf[(name, pair.B)].ToList()
            select new Contrast(pair.A, pair.B, name, a, b)
            {
                IsPaired = true,
                Pairs = [.. a.Join(b, FibreOf, FibreOf, (first, second) => (first, second))],
            };
        return ofGroups.Concat(ofConditions).Where(contrast => contrast is { RowsA.Count: > 0, RowsB.Count: > 0 });
    }

    /// <param name="sameKind">A fibre that was called a canal once and an otolith once is left out.</param>
    public Difference Measure(Func<StudyRow, bool> isMember, Func<StudyRow, double?> value, bool sameKind = false)
    {
        var sides = Sides(isMember, row => value(row) is not null, sameKind);
        var (a, b) = (AnimalMeans.Of(sides[0], value), AnimalMeans.Of(sides[1], value));

        // Paired sides list the same animals in the same order, so the change in a mean is the mean change.
        var test = IsPaired
            ? AnimalTest.OfMean([.. b.Animals.Zip(a.Animals, (after, before) => after - before)])
            : AnimalTest.OfDifference(a.Animals, b.Animals);
        var pairedBy = !IsPaired ? null : Pairs.Count > 0 ? "fibre" : "animal";
        return new(test, [a.Animals.Count, b.Animals.Count], [a.Fibres, b.Fibres], pairedBy);
    }

    /// <summary>The rows that count for A, and those that count for B.</summary>
    public List<StudyRow>[] Sides(Func<StudyRow, bool> isMember, Func<StudyRow, bool> hasValue, bool sameKind)
    {
        if (Pairs.Count > 0)
        {
            var pairs = Pairs.FindAll(pair => isMember(pair.A) && hasValue(pair.A) && hasValue(pair.B)
                && (!sameKind || pair.A.CountedAs == pair.B.CountedAs));
            return [pairs.ConvertAll(pair => pair.A), pairs.ConvertAll(pair => pair.B)];
        }

        var sides = Array.ConvertAll([RowsA, RowsB], rows => rows.FindAll(row => isMember(row) && hasValue(row)));
        var inBoth = sides[0].Select(SubjectOf).Intersect(sides[1].Select(SubjectOf)).ToHashSet();
        return IsPaired ? Array.ConvertAll(sides, rows => rows.FindAll(row => inBoth.Contains(SubjectOf(row)))) : sides;
    }

    private static (string, string) FibreOf(StudyRow row) => row.Fibre;

    private static string SubjectOf(StudyRow row) => row.Animal.Subject;

    private static IEnumerable<(string A, string B)> PairsOf(List<string> names) =>
        names.SelectMany((first, index) => names.Skip(index + 1).Select(second => (first, second)));
}
