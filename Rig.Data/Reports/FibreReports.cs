using Rig.Data.Experiments;
using Rig.Data.Files;
using Rig.Data.Results;
using Rig.Data.RunFolders;

namespace Rig.Data.Reports;

/// <summary>The reports of a fibre, one for each of its conditions, and those of its runs.</summary>
internal static class FibreReports
{
    /// <summary>The name of the report of a fibre in one condition, within the fibre's folder.</summary>
    public static string FileName(StoredFibre fibre) => ExperimentFiles.ReportWith(fibre.FileSuffix);

    /// <summary>Draws only what is missing or out of date. Corrections are put into the page as it stands.</summary>
    public static void Refresh(FibreAnalysis analysis, Action<string> warn)
    {
        var fibre = analysis.Fibre;
        if (!TryReplaceNotes(analysis))
        {
            Write(analysis, warn);
        }

        var undrawn = fibre.Runs.Where(run => !File.Exists(Path.Combine(run, ExperimentFiles.Report)));
        foreach (var run in undrawn.Select(RunReader.Load))
        {
            var isWholeFibre =
                fibre.Runs.Count == 1 && analysis.Pooled.Recording.Motion.StartS == run.Recording.Motion.StartS;

            // A run's page is drawn once, so the condition, which can be corrected, is left to the fibre's page.
            var bare = run with { Manifest = run.Manifest with { Condition = null } };
            RunReport.WriteOrWarn(bare, isWholeFibre ? analysis.Estimate : RunEstimate.Of(run), tell: _ => { }, warn);
        }
    }

    public static void Write(FibreAnalysis analysis, Action<string> warn) =>
        RunReport.WriteOrWarn(analysis.Pooled, analysis.Estimate, tell: _ => { }, warn, analysis);

    /// <summary>Removes the reports and fits of the conditions that a correction has merged into others.</summary>
    public static void RemoveSpare(string fibreFolder, int conditions)
    {
        for (var index = conditions; ; index++)
        {
            var suffix = ExperimentFiles.ConditionSuffix(index);
            string[] names = [ExperimentFiles.ReportWith(suffix), StoredFindings.FileName(suffix)];
            var spare = names.Select(name => Path.Combine(fibreFolder, name)).Where(File.Exists).ToList();
            if (spare.Count == 0)
            {
                return;
            }

            spare.ForEach(File.Delete);
            RunReport.RemoveFigures(fibreFolder, suffix);
        }
    }

    /// <summary>False unless the page was drawn from the runs as they are now.</summary>
    private static bool TryReplaceNotes(FibreAnalysis analysis)
    {
        var path = Path.Combine(analysis.Fibre.Folder, FileName(analysis.Fibre));
        var page = analysis.Fingerprint is not null && File.Exists(path) ? File.ReadAllText(path) : "";
        var changed = FactSections.Notes(analysis.Fibre, analysis.Fingerprint).ReplaceIn(page) is { } noted
            ? FactSections.Status(analysis.Fibre, analysis.Fingerprint).ReplaceIn(noted)
            : null;
        if (changed is not null && changed != page)
        {
            AtomicFile.Write(path, changed);
        }

        return changed is not null;
    }
}
