using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Importing.Text;
using Rig.Data.Results;
using Rig.Data.RunFolders;

namespace Rig.Data.Studies;

/// <summary>One subject of a study.</summary>
/// <param name="Fibres">Each fibre, once for each of its conditions.</param>
internal sealed record Animal(string Subject, List<StoredFibre> Fibres)
{
    public string Group { get; init; } = Study.All;

    /// <summary>The animals of some experiments. Runs may be named too, since one imported unit is a run.</summary>
    public static List<Animal> Find(IEnumerable<string> folders, Action<string> warn)
    {
        var byIsRun = folders.ToLookup(folder => File.Exists(Path.Combine(folder, FileNames.Manifest)));
        List<Source> sources =
        [
            .. byIsRun[false].SelectMany(folder => OfExperiment(folder, warn)),
            .. StoredFibre.Find(byIsRun[true])
                .GroupBy(fibre => SubjectOf(fibre) ?? throw new BadInputException(
                    $"{fibre.Folder}: this run names no subject, so its animal is unknown. Import it with --subject."))
                .Select(same => new Source(same.Key, same.First().Folder, [.. same])),
        ];
        RefuseMixture(sources.SelectMany(source => source.Fibres, (source, fibre) =>
            (source.Folder, fibre.Manifest.Simulated)));
        var copies = sources.Where(source => source.Fibres is [{ Runs.Count: > 0, IsLoose: false }, ..])
            .GroupBy(source => StoredFindings.Fingerprint(source.Fibres[0]))
            .FirstOrDefault(same => same.Key is not null && same.Count() > 1);
        var animals = sources.GroupBy(source => source.Subject, StringComparer.OrdinalIgnoreCase)
            .Select(same => Join([.. same], warn)).ToList();
        return copies?.ToList() is [var original, var copy, ..]
            ? throw new BadInputException(
                $"{copy.Folder} is a copy of {original.Folder}, so one subject is given twice. Give only one of them.")
            : animals;
    }

    public static void RefuseMixture(IEnumerable<(string Folder, bool Simulated)> sources)
    {
        if (sources.DistinctBy(source => source.Simulated).OrderBy(source => source.Simulated).ToList()
            is [var real, var simulated])
        {
            throw new BadInputException(
                $"{simulated.Folder} is simulated and {real.Folder} is real, and a study never mixes the two. "
                + "Give only one sort.");
        }
    }

    /// <summary>An import has one condition, so an animal may have an import for each, and no other repeat.</summary>
    private static Animal Join(List<Source> sources, Action<string> warn)
    {
        var (subject, fibres) = (sources[0].Subject, sources.SelectMany(source => source.Fibres).ToList());
        var conditions = sources.SelectMany(source => source.Fibres.Select(fibre => fibre.Condition).Distinct());
        if (sources is [var one, var again, ..])
        {
            if (conditions.CountBy(name => name ?? "").Any(same => same.Key == "" || same.Value > 1)
                || !sources.TrueForAll(source => source.Fibres.Count > 0 && source.Fibres.TrueForAll(IsImported)))
            {
                throw new BadInputException(
                    $"The subject '{subject}' is given twice, by {one.Folder} and by {again.Folder}, and would count "
                    + "as two animals. Give each animal once. Only imports of different conditions may share one.");
            }

            warn($"'{subject}' has an import for each condition. Units of one name are taken for one fibre.");
        }

        return fibres.GroupBy(fibre => (fibre.Name, fibre.Condition)).FirstOrDefault(same => same.Count() > 1)
            ?.ToList() is [var first, var second, ..]
            ? throw new BadInputException(
                $"The unit '{first.Name}' of the subject '{subject}' is given twice, by {first.Folder} and by "
                + $"{second.Folder}. Give only one of them.")
            : new(subject, fibres);
    }

    private static IEnumerable<Source> OfExperiment(string folder, Action<string> warn)
    {
        if (!ExperimentFiles.IsExperiment(folder))
        {
            var problem = File.Exists(folder) ? "this is a file"
                : Directory.Exists(folder) ? $"this holds no {ExperimentFiles.Manifest}"
                : "there is no such folder";
            throw new BadInputException(
                $"{folder}: {problem}. Name each animal's folder, as `rig experiment` or `rig import` made it.");
        }

        var fibres = StoredFibre.OfExperiment(folder);
        var subject = Named(ExperimentManifest.Read(folder).Subject)
            ?? fibres.Select(SubjectOf).OfType<string>().FirstOrDefault();
        if (subject is null)
        {
            subject = LabelColumn.Clean(FolderPath.Name(folder));
            warn($"{folder} names no subject, so it is taken for one animal, '{subject}'.");
        }

        // A fibre's folder that was moved in from another day still names its own animal.
        return fibres.GroupBy(fibre => SubjectOf(fibre) ?? subject)
            .Select(same => new Source(same.Key, folder, [.. same]))
            .DefaultIfEmpty(new(subject, folder, []));
    }

    private static bool IsImported(StoredFibre fibre) =>
        fibre.Runs.All(run => RunReader.ManifestOrNull(run)?.Source is not null);

    private static string? SubjectOf(StoredFibre fibre) => Named(fibre.Manifest.Subject);

    private static string? Named(string? subject) =>
        LabelColumn.Clean(subject ?? "") is { Length: > 0 } name ? name : null;

    /// <summary>The fibres that one experiment, or all the runs that were named, have of one subject.</summary>
    private sealed record Source(string Subject, string Folder, List<StoredFibre> Fibres);
}
