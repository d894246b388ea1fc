using System.Collections.Immutable;
using Rig.Data.Common;
using Rig.Data.Files;
using Rig.Data.RunFolders;

namespace Rig.Data.Experiments;

/// <summary>
/// A fibre and where its runs are. No data is read until <see cref="Load"/>, so a day can be taken a fibre at a time.
/// </summary>
/// <param name="Folder">Its own, or for loose runs the first run's.</param>
/// <param name="Runs">The run folders, oldest first.</param>
internal sealed record StoredFibre(string Folder, FibreManifest Manifest, Notebook Notebook, IReadOnlyList<string> Runs)
{
    /// <summary>The fibre has no folder of its own, but is made up of runs that were named one by one.</summary>
    public bool IsLoose => Manifest.Number == 0;

    public string Name => Manifest.Unit;

    /// <summary>The condition of its runs, once <see cref="ByCondition"/> has parted them.</summary>
    public string? Condition { get; init; }

    /// <summary>The fibre with all its runs, if this is only a part of it.</summary>
    public StoredFibre? Whole { get; private init; }

    /// <summary>See <see cref="ExperimentFiles.ConditionSuffix"/>.</summary>
    public string FileSuffix { get; private init; } = "";

    /// <summary>Such as "fibre-001" or "fibre-001 (drug)".</summary>
    public string Label => Condition is null ? Name : $"{Name} ({Condition})";

    /// <summary>The condition that each run states, by <see cref="RunKey"/>.</summary>
    private ImmutableDictionary<string, string?> StatedConditions { get; init; } =
        ImmutableDictionary<string, string?>.Empty;

    /// <summary>
    /// The fibres of whatever is named: experiments, fibres and runs. Runs of one subject and unit are one fibre.
    /// A fibre comes once for each of its conditions.
    /// </summary>
    public static List<StoredFibre> Find(params IEnumerable<string> folders)
    {
        List<StoredFibre> fibres = [];
        List<(string Folder, RunManifest Manifest)> loose = [];
        foreach (var folder in folders)
        {
            if (ExperimentFiles.IsExperiment(folder))
            {
                fibres.AddRange(WholeOfExperiment(folder));
            }
            else if (ExperimentFiles.IsFibre(folder))
            {
                fibres.Add(Read(folder));
            }
            else if (File.Exists(folder))
            {
                throw new BadInputException(
                    $"{folder}: this is a file, not a run folder. For another rig's files, see what `rig import` "
                    + "finds in them, or give `rig estimate --spikes F --position F`.");
            }
            else
            {
                loose.Add((folder, RunReader.ReadManifest(folder)));
            }
        }

        var named = fibres.SelectMany(fibre => fibre.Runs).Select(FolderPath.Full).ToHashSet();
        var groups = loose.Where(run => named.Add(FolderPath.Full(run.Folder)))
            .GroupBy(run => Identity(run.Folder, run.Manifest));
        var whole = fibres.DistinctBy(fibre => FolderPath.Full(fibre.Folder)).Concat(groups.Select(OfLooseRuns));
        return [.. whole.SelectMany(fibre => fibre.ByCondition())];
    }

    /// <summary>Each fibre, once for each of its conditions.</summary>
    public static List<StoredFibre> OfExperiment(string folder) =>
        [.. WholeOfExperiment(folder).SelectMany(fibre => fibre.ByCondition())];

    /// <summary>Each fibre once, with the runs of all its conditions.</summary>
    public static List<StoredFibre> WholeOfExperiment(string folder)
    {
        ExperimentManifest.Read(folder);
        var fibres = Reading(folder, () => ExperimentFiles.FibreFolders(folder).ConvertAll(one => Read(one.Folder)));
        return [.. fibres.GroupBy(fibre => fibre.Manifest).Select(copies => FirstOf([.. copies]))];
    }

    public static StoredFibre Read(string folder) => Reading(folder, () =>
    {
        // A run writes its manifest before anything moves, so a folder without one holds no data.
        var runs = ExperimentFiles.RunFolders(folder).Where(run => HasData(run.Folder))
            .Select(run => (run.Folder, Manifest: RunReader.ManifestOrNull(run.Folder)))
            .ToList();
        var manifest = FibreManifest.Read(folder);
        var foreign = ForeignRuns.Find(manifest, runs);
        var notebook = Notebook.Read(folder).WithWarnings(foreign.Values);
        return runs.Where(run => !foreign.ContainsKey(run.Folder)).Aggregate(
            new StoredFibre(folder, manifest, notebook, []), (fibre, run) => fibre.WithRun(run.Folder, run.Manifest));
    });

    public StoredFibre WithRun(string run) => WithRun(run, RunReader.ManifestOrNull(run));

    public string? ConditionOf(string run) =>
        ExperimentFiles.RunNumber(run) is { } number && Notebook.Corrections.TryGetValue(number, out var corrected)
            ? corrected
            : StatedConditions.GetValueOrDefault(RunKey(run));

    /// <summary>A part for each condition, in the order in which they began. With no runs there is one.</summary>
    public List<StoredFibre> ByCondition() => Runs.Count == 0 ? [this] :
    [
        .. Runs.GroupBy(ConditionOf).Select((runs, index) =>
            Only(runs) with { Condition = runs.Key, FileSuffix = ExperimentFiles.ConditionSuffix(index) }),
    ];

    /// <summary>The part of the fibre that some of its runs make up.</summary>
    public StoredFibre Only(IEnumerable<string> runs) =>
        this with { Runs = [.. runs], Whole = Whole ?? this, Folder = IsLoose ? runs.First() : Folder };

    /// <summary>
    /// The run just before one of this part's runs, if it belongs to another part. The fibre was still adapted to that
    /// run's motion.
    /// </summary>
    public string? OtherRunBefore(string run) =>
        !IsLoose && Whole?.Runs.TakeWhile(other => other != run).LastOrDefault() is { } before && !Runs.Contains(before)
            ? before
            : null;

    /// <summary>
    /// All the runs as one, on one clock, with the motion between them. A single loose run is just itself.
    /// </summary>
    public LoadedRun Load() => IsLoose && Runs is [var only] && RunReader.Load(only) is var run
        ? run with
        {
            Manifest = run.Manifest with { Condition = Condition },
            Warnings = [.. run.Warnings, .. Notebook.Warnings],
        }
        : Pooling.Pool(this);

    private StoredFibre WithRun(string run, RunManifest? manifest) => this with
    {
        Runs = [.. Runs, run],
        StatedConditions = StatedConditions.SetItem(RunKey(run), manifest?.Condition),
    };

    /// <summary>A run keeps its name when its fibre's folder moves.</summary>
    private string RunKey(string run) => IsLoose ? run : Path.GetFileName(run);

    /// <summary>A folder such as <c>fibre-001-backup</c> is not another fibre.</summary>
    private static StoredFibre FirstOf(List<StoredFibre> copies)
    {
        var first = copies[0];
        var warnings = copies.Skip(1)
            .Select(copy => $"{Path.GetFileName(copy.Folder)} is a copy of this fibre, and was left out.");
        return first with { Notebook = first.Notebook.WithWarnings(warnings) };
    }

    private static bool HasData(string run)
    {
        const int HeaderBytes = 100;
        return File.Exists(Path.Combine(run, FileNames.Manifest))
            || new FileInfo(Path.Combine(run, FileNames.Spikes)) is { Exists: true, Length: > HeaderBytes };
    }

    /// <summary>
    /// Every experiment has a fibre-001, so runs from inside one are told apart by their fibre's folder,
    /// or by the fibre that they name if they have been copied out of it. There, a run and its import are kept apart.
    /// </summary>
    private static (string? Place, string? Subject, string? Unit, string? Side, bool Simulated) Identity(
        string folder, RunManifest run)
    {
        var place = run.Fibre is { } fibre && fibre != FibreManifest.Around(folder)?.Identity
            ? $"{fibre.Number} {fibre.StartTime.UtcTicks} {run.Source is null}"
            : ExperimentFiles.FibreAround(folder) ?? (run.Unit is null ? FolderPath.Full(folder) : null);
        return (place, run.Subject, run.Unit, run.Side, run.Simulated);
    }

    private static StoredFibre OfLooseRuns(IEnumerable<(string Folder, RunManifest Manifest)> group)
    {
        var runs = group.OrderBy(run => run.Manifest.StartTime).ToList();
        var (folder, first) = runs[0];
        var manifest = new FibreManifest(0, first.Unit ?? FolderPath.Name(folder), first.StartTime, first.Simulated)
        {
            Subject = first.Subject,
            Side = first.Side,
            Species = first.Species,
        };
        var notebook = ExperimentFiles.FibreAround(folder) is { } fibre
            ? Reading(fibre, () => Notebook.Read(fibre))
            : new Notebook { Notes = [.. runs.Select(run => run.Manifest.Note).OfType<string>().Distinct()] };
        return runs.Aggregate(
            new StoredFibre(folder, manifest, notebook, []), (all, run) => all.WithRun(run.Folder, run.Manifest));
    }

    private static T Reading<T>(string folder, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            throw new BadInputException($"{folder}: cannot read the folder. {error.Message}");
        }
    }
}
