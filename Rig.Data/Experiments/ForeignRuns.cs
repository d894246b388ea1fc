using Rig.Data.Common;
using Rig.Data.RunFolders;

namespace Rig.Data.Experiments;

/// <summary>
/// Finds the runs in a fibre's folder that were copied in from another fibre. Names cannot tell, because every day has
/// a <c>fibre-001</c>. A run that shows no sign of another fibre is taken for the fibre's own.
/// </summary>
internal static class ForeignRuns
{
    /// <summary>No fibre is held for longer.</summary>
    private static readonly TimeSpan LongestHeld = TimeSpan.FromHours(12);

    /// <summary>A warning for each such run, by its folder.</summary>
    public static Dictionary<string, string> Find(
        FibreManifest fibre, IEnumerable<(string Folder, RunManifest? Manifest)> inFolder)
    {
        var runs = inFolder.Where(run => run.Manifest is not null).Select(run => (run.Folder, Manifest: run.Manifest!))
            .ToList();
        var first = runs.Select(run => run.Manifest).FirstOrDefault(run => IsPlainlyOwn(fibre, run));
        var warnings = runs.Where(run => IsForeign(fibre, run.Manifest, first)).ToDictionary(
            run => run.Folder,
            run => $"{Path.GetFileName(run.Folder)} was left out, because it is a run of another fibre: "
                + $"{Spelling.Printable(run.Manifest.Unit ?? "one with no name")}, recorded at "
                + $"{run.Manifest.StartTime:yyyy-MM-dd HH:mm:ss}. Move it out of this fibre's folder.");
        foreach (var (index, again) in runs.Index().Where(run => run.Item.Manifest.Source is not null))
        {
            var rivals = runs.Where((other, i) => i < index || other.Manifest.Source is null);
            if (rivals.FirstOrDefault(other => IsMadeFrom(other.Manifest, again.Manifest)).Folder is { } original)
            {
                var name = Path.GetFileName(original);
                warnings.TryAdd(again.Folder, $"{Path.GetFileName(again.Folder)} was left out, because it is the same "
                    + $"recording as {name}. To use it instead, move {name} out of this folder and give it that name.");
            }
        }

        return warnings;
    }

    /// <summary>Spikes that were found afresh in a run's trace must not be counted beside the run's own.</summary>
    private static bool IsMadeFrom(RunManifest original, RunManifest import) =>
        import.Source?.Position?.Sha256 is { Length: > 0 } sha256 && original.StartTime == import.StartTime
        && original.Summary(FileNames.Position)?.Sha256 == sha256;

    /// <param name="own">A run that is plainly the fibre's own, if there is one.</param>
    private static bool IsForeign(FibreManifest fibre, RunManifest run, RunManifest? own)
    {
        if (run.Fibre is { } identity)
        {
            return identity != fibre.Identity;
        }

        if (run.Source is not null)
        {
            // An import makes each fibre with one run, of the same name and time. Spikes that were found afresh in a
            // run keep the name of that run's fibre.
            return (own?.Source is not null && !IsPlainlyOwn(fibre, run))
                || (run.Unit is { } unit && ExperimentFiles.IsFibreName(unit) && !IsNamedFor(fibre, run));
        }

        // Rig 1.0 recorded only the fibre's name. It gave all the runs of a fibre one seed, which shows a run to be the
        // fibre's own even if the computer's clock had been set back.
        return run.Unit is { } name && ExperimentFiles.IsFibreName(name) && !IsPlainlyOwn(fibre, run)
            && (!IsNamedFor(fibre, run) || (own is null ? run.StartTime < fibre.StartTime : run.Seed != own.Seed));
    }

    private static bool IsPlainlyOwn(FibreManifest fibre, RunManifest run) =>
        run.Fibre is { } identity ? identity == fibre.Identity
        : run.Source is not null ? run.Unit == fibre.Unit && run.StartTime == fibre.StartTime
        : IsNamedFor(fibre, run) && run.StartTime >= fibre.StartTime.AddSeconds(-1)
            && run.StartTime <= fibre.StartTime + LongestHeld;

    private static bool IsNamedFor(FibreManifest fibre, RunManifest run) =>
        run.Unit == fibre.Unit || run.Unit == ExperimentFiles.FibreName(fibre.Number);
}
