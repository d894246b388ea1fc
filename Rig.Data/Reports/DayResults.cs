using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Files;
using Rig.Data.Results;

namespace Rig.Data.Reports;

/// <summary>
/// An experiment's <c>fibres.csv</c> and <c>report.html</c>. Both can be made again from the runs and the notes.
/// </summary>
internal static class DayResults
{
    private const int MaxRows = 1000;

    /// <summary>
    /// Fits every fibre, and writes the table and all the reports. Returns the path of the day's report.
    /// </summary>
    public static string Write(string folder, Action<string> warn)
    {
        var fibres = StoredFibre.OfExperiment(folder).ConvertAll(fibre =>
        {
            var analysis = new FibreAnalysis(fibre);
            FibreReports.Write(analysis, warn);
            return analysis.Result();
        });
        foreach (var conditions in fibres.GroupBy(fibre => fibre.Fibre.Folder))
        {
            FibreReports.RemoveSpare(conditions.Key, conditions.Count());
        }

        Notebook.WarningsOfDay(folder).ToList().ForEach(warn);
        WriteTable(folder, fibres);
        return WriteReport(folder, fibres);
    }

    /// <summary>The fibre and its runs under the day's folder, which may have been renamed meanwhile.</summary>
    /// <returns>The fibre as it is if it has been moved out of the day, and null if it has been deleted.</returns>
    public static StoredFibre? Under(string day, StoredFibre fibre)
    {
        var folder = Path.Combine(day, Path.GetFileName(fibre.Folder));
        var runs = fibre.Runs.Select(run => Path.Combine(folder, Path.GetFileName(run)));
        return Directory.Exists(folder) ? fibre with { Folder = folder, Runs = [.. runs] }
            : Directory.Exists(fibre.Folder) ? fibre
            : null;
    }

    public static void WriteTable(string folder, IEnumerable<FibreResult> fibres)
    {
        var path = Path.Combine(folder, ExperimentFiles.Table);
        try
        {
            AtomicFile.Write(path, FibreTable.Csv(fibres));
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            throw new IOException(
                $"{path}: cannot write the table. {error.Message} Close it if a spreadsheet has it open.", error);
        }
    }

    public static string WriteReport(string folder, IReadOnlyList<FibreResult> fibres)
    {
        var manifest = ExperimentManifest.Read(folder);
        var table = new Section("Fibres");
        table.Table(
            FibreTable.Headings[..^1],
            fibres,
            fibre => FibreTable.Row(fibre)[..^1],
            MaxRows,
            link: ReportOf,
            remark: fibre => FibreTable.Row(fibre)[^1]);
        table.Note(
            "Directions are as recorded. Rest is in spikes/s, gain in spikes/s per g or per deg/s, and depth in µm.");
        var notes = new Section("Notes on the day");
        notes.Table(["Note"], Notebook.Read(folder).Notes, note => [note], MaxRows);
        notes.Warnings(Notebook.WarningsOfDay(folder));

        var count = FibreText.Count(fibres.DistinctBy(fibre => fibre.Fibre.Folder).Count(), "fibre");
        var subtitle = FibreText.Join(", ", manifest.Subject, count, $"{manifest.StartTime:yyyy-MM-dd}")!;

        // The figures of one nerve agree with its table. Only two nerves need a mirror to be pooled.
        var hasBothSides = fibres.Select(fibre => fibre.Unit.Side).Distinct().Count() > 1;
        Section[] sections = [table, notes, .. PopulationReport.Sections(Population.Of(fibres, hasBothSides).Groups)];
        var title = FibreText.Label(FolderPath.Name(folder), "Experiment");
        return new Page(title, subtitle, manifest.Simulated, sections) { LiesWithData = true }
            .Save(folder, ExperimentFiles.Report, PopulationReport.FigureStems);
    }

    private static string? ReportOf(FibreResult fibre) =>
        fibre.Fibre.Runs.Count == 0 ? null : Page.AddressIn(fibre.Fibre.Folder, FibreReports.FileName(fibre.Fibre));
}
