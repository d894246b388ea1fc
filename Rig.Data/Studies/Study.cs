using System.Diagnostics;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Results;
using Rig.Models.Estimation;

namespace Rig.Data.Studies;

/// <summary>What was left out of a study, or out of a part of it.</summary>
/// <param name="Fibre">Null for a whole animal.</param>
/// <param name="From">Such as "everything".</param>
internal sealed record Omission(string Subject, StoredFibre? Fibre, string From, string Reason);

/// <summary>The fibres of many animals, made comparable, with the comparisons between them.</summary>
/// <param name="Animals">In the order of their groups.</param>
/// <param name="Rows">In the order of their animals.</param>
/// <param name="Hz">The one frequency of every gain and phase.</param>
internal sealed record Study(List<Animal> Animals, List<StudyRow> Rows, double Hz)
{
    public const string All = "all", Unknown = "unknown", NoCondition = "(none)", Everything = "everything";

    public static readonly FibreKind[] Kinds = [FibreKind.Canal, FibreKind.Otolith];

    private static readonly string[] KindOrder = ["canal", "otolith", "other", Unknown];
    private static readonly string[] RegularityOrder = ["regular", "intermediate", "irregular", Unknown];

    public List<string> Groups => [.. Animals.Select(animal => animal.Group).Distinct()];

    /// <summary>
    /// A control, sham or baseline comes first. The rest are in the order in which most fibres met them.
    /// </summary>
    public List<string> Conditions { get; } =
    [
        .. Rows.GroupBy(row => row.Fibre)
            .SelectMany(fibre => fibre.Select((row, i) => (row.Condition, Lateness: 2 * i + 1 - fibre.Count())))
            .GroupBy(row => row.Condition, row => row.Lateness)
            .OrderBy(same => (!IsReference(same.Key), same.Average()))
            .Select(same => same.Key),
    ];

    /// <summary>The rows of each group in each condition.</summary>
    public ILookup<(string Group, string Condition), StudyRow> RowsOf { get; } =
        Rows.ToLookup(row => (row.Animal.Group, row.Condition));

    public bool Simulated => Rows[0].Result.Findings.Simulated;

    public int Fibres => Rows.DistinctBy(row => row.Fibre).Count();

    public List<Comparison> Comparisons { get; private init; } = [];

    /// <summary>How many comparisons have a p.</summary>
    public int Tests => Comparisons.Count(comparison => comparison.Test.P is not null);

    public List<Omission> Omissions { get; private init; } = [];

    /// <summary>What the user must know before the numbers are used.</summary>
    public List<string> Warnings { get; private init; } = [];

    /// <summary>Fits the fibres that their days have not fitted yet.</summary>
    /// <param name="hz">Null for the frequency nearest to 0.5 Hz that suits nearly all the fibres.</param>
    /// <param name="tell">Is told of the progress.</param>
    public static Study Of(IEnumerable<string> folders, string? groupsPath, double? hz, Action<string> tell)
    {
        var (warnings, omissions) = (new List<string>(), new List<Omission>());
        var animals = Animal.Find(folders, warnings.Add);
        if (groupsPath is not null)
        {
            var subjects = animals.ConvertAll(animal => animal.Subject);
            var groups = GroupTable.Read(groupsPath, subjects, warnings.Add);
            var order = groups.Values.Distinct().OrderBy(name => !IsReference(name)).ToList();
            animals = [.. animals.Select(animal => animal with { Group = groups[animal.Subject] })
                .OrderBy(animal => order.IndexOf(animal.Group))];
            omissions.AddRange(groups.Keys.Except(subjects).Select(subject => new Omission(
                subject, null, Everything, "It is in the table of groups, but no experiment that was given has it.")));
        }

        var fitted = Fit(animals, omissions, tell);
        Animal.RefuseMixture(fitted.Select(row => (row.Result.Fibre.Folder, row.Result.Findings.Simulated)));
        if (fitted.Count == 0)
        {
            throw new BadInputException("These experiments have no fibre that has a run and is not excluded.");
        }

        return Of(fitted, hz, omissions, warnings);
    }

    /// <param name="fitted">Rows that have only their animal and their result.</param>
    public static Study Of(List<StudyRow> fitted, double? hz, List<Omission> omissions, List<string> warnings)
    {
        var commonHz = StudyRows.CommonHz(fitted.ConvertAll(row => row.Result));
        var rows = StudyRows.Of(fitted, hz ?? commonHz);
        var curves = rows.Select(row => row.Curve).Where(curve => curve is { IsBound: false }).ToList();
        if (curves.Count > 0 && curves.TrueForAll(curve => curve!.At(hz ?? commonHz) is null))
        {
            throw new BadInputException(
                $"--hz {hz}: no fibre's motion can speak for that frequency. Leave it out to use {commonHz} Hz.");
        }

        var study = new Study([.. rows.Select(row => row.Animal).Distinct()], rows, hz ?? commonHz);
        study = study with { Comparisons = Comparison.All(study) };
        study = study with { Omissions = [.. omissions, .. StudyCaveats.Omissions(study)] };
        return study with { Warnings = [.. warnings, .. StudyCaveats.Warnings(study)] };
    }

    /// <summary>What follows a count of rows, such as " (1 control, 4 treated)". Empty if there is one group.</summary>
    public string ByGroup(IEnumerable<StudyRow> rows) => Groups.Count == 1
        ? ""
        : $" ({string.Join(", ", rows.CountBy(row => row.Animal.Group).Select(n => $"{n.Value} {n.Key}"))})";

    /// <summary>Each kind and regularity that some rows have, and "all" wherever it joins several.</summary>
    public static IEnumerable<(string Kind, string Regularity)> Classes(IReadOnlyCollection<StudyRow> rows)
    {
        var kinds = Array.FindAll(KindOrder, kind => rows.Any(row => row.IsIn(kind, All)));
        var ofKinds = kinds.SelectMany(kind =>
        {
            var classes = Array.FindAll(RegularityOrder, regularity => rows.Any(row => row.IsIn(kind, regularity)));
            return (classes.Length > 1 ? classes.Append(All) : classes).Select(regularity => (kind, regularity));
        });
        return kinds.Length > 1 ? ofKinds.Append((All, All)) : ofKinds;
    }

    private static bool IsReference(string name) => name.ToLowerInvariant() is "control" or "sham" or "baseline";

    private static List<StudyRow> Fit(List<Animal> animals, List<Omission> omissions, Action<string> tell)
    {
        var (rows, sinceTold) = (new List<StudyRow>(), Stopwatch.StartNew());
        foreach (var (index, animal) in animals.Index())
        {
            var before = rows.Count;
            foreach (var (done, fibre) in animal.Fibres.Index())
            {
                if (done == 0 || sinceTold.Elapsed.TotalSeconds > 2)
                {
                    tell($"animal {index + 1} of {animals.Count}, {animal.Subject}: "
                        + (done == 0 ? "" : $"{done} of ") + FibreText.Count(animal.Fibres.Count, "row"));
                    sinceTold.Restart();
                }

                if (WhyLeftOut(fibre) is { } reason)
                {
                    omissions.Add(new(animal.Subject, fibre, Everything, reason));
                }
                else
                {
                    rows.Add(new(animal, FibreResult.Of(fibre)));
                }
            }

            if (rows.Count == before)
            {
                omissions.Add(new(animal.Subject, null, Everything, "It has no fibre that can be used."));
            }
        }

        return rows;
    }

    private static string? WhyLeftOut(StoredFibre fibre) =>
        fibre.Notebook is { Excluded: true, Text: var note }
            ? $"The experimenter excluded it, {(note is null ? "and left no note." : $"with the note \"{note}\".")}"
        : fibre.Runs.Count == 0 ? "It has no runs."
        : null;
}
