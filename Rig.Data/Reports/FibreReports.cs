using Rig.Data.Experiments;
using Rig.Data.Files;
using Rig.Data.Results;
using Rig.Data.RunFolders;

namespace Rig.Data.Reports;

/// <summary>The reports of a fibre and of its runs.</summary>
internal static class FibreReports
{
    /// <summary>Draws only what is missing or out of date. A new note is put into the page as it stands.</summary>
    public static void Refresh(FibreAnalysis analysis, Action<string> warn)
    {
        var fibre = analysis.Fibre;
        if (!TryReplaceNotes(analysis))
        {
            Write(analysis, warn);
        }

        foreach (var run in fibre.Runs.Where(run => !File.Exists(PageOf(run))).Select(RunReader.Load))
        {
            var isWholeFibre =
                fibre.Runs.Count == 1 && analysis.Pooled.Recording.Motion.StartS == run.Recording.Motion.StartS;
            RunReport.WriteOrWarn(run, isWholeFibre ? analysis.Estimate : RunEstimate.Of(run), tell: _ => { }, warn);
        }
    }

    public static void Write(FibreAnalysis analysis, Action<string> warn) =>
        RunReport.WriteOrWarn(analysis.Pooled, analysis.Estimate, tell: _ => { }, warn, analysis.LastingFingerprint());

    private static string PageOf(string folder) => Path.Combine(folder, ExperimentFiles.Report);

    /// <summary>False unless the page was drawn from the runs as they are now.</summary>
    private static bool TryReplaceNotes(FibreAnalysis analysis)
    {
        var path = PageOf(analysis.Fibre.Folder);
        var page = analysis.Fingerprint is not null && File.Exists(path) ? File.ReadAllText(path) : "";
        var changed = FactSections.Notes(analysis.Fibre.Notebook.Text, analysis.Fingerprint).ReplaceIn(page);
        if (changed is not null && changed != page)
        {
            AtomicFile.Write(path, changed);
        }

        return changed is not null;
    }
}
